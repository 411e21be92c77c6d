import { expect, test } from "bun:test";
import { attempt, root, scratch } from "../support/project.js";
import { isFull } from "../support/tiers.js";
import { COMPILERS } from "../support/toolchains.js";

test.each(isFull ? ["5.9", "newest"] : ["newest"])(
  "in TypeScript %s, a snapshot has plain collections, and all else keeps its type",
  (version) => {
    using folder = scratch({
      "tsconfig.json": JSON.stringify({
        extends: `${root}/tsconfig.json`,
        compilerOptions: { typeRoots: [`${root}/node_modules`] },
        include: [`${import.meta.dir}/snapshot.types.ts`],
      }),
    });
    expect(attempt(folder.path, ...COMPILERS[version]().tsc)).toMatchObject({ exitCode: 0, output: "" });
  },
  120_000,
);

import { describe, expect, test } from "bun:test";
import { readdirSync, rmSync } from "node:fs";
import fc from "fast-check";
import { parseJsonc, setJsonc } from "../../internal/cli/jsonc.js";
import { version } from "../../package.json";
import { holds, until } from "../support/helpers.js";
import { attempt, launch, root, scratch } from "../support/project.js";

const cli = (folder, ...args) => attempt(folder.path, "bun", `${root}/cli.ts`, ...args);

test("--help and --version answer, and a wrong call gets a message and a non-zero exit", () => {
  using folder = scratch();
  expect(cli(folder, "--version")).toMatchObject({ exitCode: 0, output: `${version}\n` });
  expect(cli(folder, "init", "--help")).toMatchObject({ exitCode: 0, output: expect.stringContaining("Usage:") });
  const wrong = {
    "": "no command",
    make: "unknown command make",
    "init --watch": "unknown option --watch",
    "init app": "init does not take app",
    init: "no package.json here",
    pages: "pages is not a folder",
  };
  for (const [args, message] of Object.entries(wrong)) {
    const { exitCode, output } = cli(folder, ...args.split(" ").filter(Boolean));
    expect([exitCode > 0, output]).toEqual([true, expect.stringContaining(message)]);
  }
  expect(readdirSync(folder.path)).toEqual([]);
});

describe("init", () => {
  test("keeps the user's files and scripts, says what it did, and is safe to run twice", async () => {
    using folder = scratch({ "package.json": '{\n\t"scripts": {\n\t\t"start": "mine"\n\t}\n}\n', "app.tsx": "mine" });
    const { output } = cli(folder, "init");
    for (const line of ["created  index.html", "kept     app.tsx", "your start script", "bun run dev"])
      expect(output).toContain(line);
    const contents = () => Promise.all(readdirSync(folder.path).sort().map(folder.read));
    const first = await contents();
    expect([first[0], first[2]]).toEqual([
      "mine",
      expect.stringContaining('"start": "mine",\n\t\t"dev": "bun --hot server.ts",\n'),
    ]);
    expect(cli(folder, "init").output).not.toMatch(/^(created|set) /m);
    expect(await contents()).toEqual(first);
  });

  test("names a classic JSX option in the tsconfig, and leaves it there", async () => {
    using folder = scratch({
      "package.json": '{ "scripts": { "reactNamespace": "mine" } }',
      "tsconfig.json": '{ "compilerOptions": { "jsxFactory": "h" } }',
    });
    expect(cli(folder, "init").output.match(/^to do .*/gm)).toEqual([
      "to do    tsconfig.json: remove jsxFactory, which TypeScript refuses beside react-jsx",
    ]);
    expect(await folder.read("tsconfig.json")).toContain('"jsxFactory": "h"');
  });

  test.each([
    [
      "a byte-order mark, CRLF, comments and trailing commas",
      '\uFEFF{\r\n  // "jsx": café\r\n  "compilerOptions": {\r\n    "jsx": "preserve", /* why */\r\n    "paths": { "@/*": ["./*"], },\r\n  },\r\n}\r\n',
      '\uFEFF{\r\n  // "jsx": café\r\n  "compilerOptions": {\r\n    "jsx": "react-jsx", /* why */\r\n    "paths": { "@/*": ["./*"], },\r\n    "jsxImportSource": "signalbox",\r\n  },\r\n}\r\n',
    ],
    [
      "extends and a last comment",
      '{\n  "extends": "./base.json" // voilà\n}',
      '{\n  "extends": "./base.json", // voilà\n  "compilerOptions": {\n    "jsx": "react-jsx",\n    "jsxImportSource": "signalbox"\n  }\n}',
    ],
  ])("sets the JSX options in a tsconfig with %s", async (_, before, after) => {
    using folder = scratch({ "package.json": "{}", "tsconfig.json": before });
    expect(cli(folder, "init").exitCode).toBe(0);
    expect(await folder.read("tsconfig.json")).toBe(after);
  });

  test.each(['{ "compilerOptions": ', '{ "compilerOptions": [] }', "[]", Buffer.from("\uFEFF{}", "utf16le")])(
    "changes nothing if the tsconfig is unreadable (%#)",
    (text) => {
      using folder = scratch({ "package.json": "{}", "tsconfig.json": text });
      expect(cli(folder, "init")).toMatchObject({
        exitCode: 1,
        output: expect.stringMatching(/tsconfig\.json.*Nothing was changed/),
      });
      expect(readdirSync(folder.path)).toHaveLength(2);
    },
  );

  test("setting one value leaves every other, and every comment", () => {
    const object = fc.dictionary(fc.constantFrom("a", "b", "//", '"'), fc.jsonValue({ maxDepth: 2 }));
    holds(
      fc.property(object, fc.option(object), fc.constantFrom(0, 2, "\t"), (outer, section, indent) => {
        const text = `${JSON.stringify({ ...outer, ...(section && { section }) }, null, indent).replaceAll("\n", " // }\n")} /* end */`;
        const edited = setJsonc(text, ["section", "a"], "new");
        expect(parseJsonc(edited)).toEqual(JSON.parse(JSON.stringify({ ...outer, section: { ...section, a: "new" } })));
        if (!section?.a) expect(edited.split("// }").length).toBe(text.split("// }").length);
      }),
    );
  });
});

describe("pages", () => {
  test("writes lazy imports and patterns, and never over a file of the user's", async () => {
    using folder = scratch({
      "src/views/users/[id].tsx": "",
      "src/views/_layout.tsx": "",
      "src/views/_part.tsx": "",
      "pages/index.tsx": "",
      "pages.gen.ts": "mine",
    });
    expect(cli(folder, "pages", "src/views/").output).toBe("Wrote src/views.gen.ts\n");
    const text = await folder.read("src/views.gen.ts");
    expect(text).toContain('interface Pages {\n    "/users/:id": true;\n  }');
    expect(text.match(/import\(.*\)/g)).toEqual(['import("./views/_layout.js")', 'import("./views/users/[id].js")']);
    expect([cli(folder, "pages").exitCode, await folder.read("pages.gen.ts")]).toEqual([1, "mine"]);
  });

  test("--watch follows added and deleted pages, and outlives a clash", async () => {
    using folder = scratch({ "pages/index.tsx": "" });
    using watcher = await launch(folder.path, ["bun", `${root}/cli.ts`, "pages", "--watch"], { ready: /Watching/ });
    const has = async (text) => (await folder.read("pages.gen.ts")).includes(text);
    folder.write("pages/a/b.tsx", "");
    await until(() => has("a/b.js"));
    folder.write("pages/a.b.tsx", "");
    await until(() => watcher.output.includes("are both for /a/b"));
    rmSync(`${folder.path}/pages/a`, { recursive: true });
    await until(() => has("a.b.js"));
    expect(await has("a/b.js")).toBe(false);
  }, 60_000);
});

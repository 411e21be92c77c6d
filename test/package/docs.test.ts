import { expect, test } from "bun:test";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { compilerOptions } from "../../tsconfig.json";
import { attempt, root, run, scratch } from "../support/project.js";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(`${root}/docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const text = (page) => readFileSync(join(root, page), "utf8");
const blocks = (page) =>
  [...text(page).matchAll(/^```(tsx?)\n([\s\S]*?)^```/gm)].map(([, kind, code]) => ({ kind, code }));

/** A project in which signalbox, and what the docs import beside it, are installed. */
function project(files) {
  const tsconfig = JSON.stringify({ compilerOptions: { ...compilerOptions, noUnusedLocals: false } });
  const folder = scratch({ ...files, "tsconfig.json": tsconfig, "node_modules/.keep": "" });
  symlinkSync(root, `${folder.path}/node_modules/signalbox`);
  for (const name of ["bun-types", "htm", "@happy-dom"])
    symlinkSync(`${root}/node_modules/${name}`, `${folder.path}/node_modules/${name}`);
  return folder;
}

test("every TypeScript block type-checks", () => {
  const files = pages.flatMap((page) =>
    blocks(page).map(({ kind, code }, index) => [`${page.replace("docs/", "")}-${index}.${kind}`, code]),
  );
  expect(files.length).toBeGreaterThan(20);
  using folder = project({ ...Object.fromEntries(files), "pages/index.tsx": "export default () => null;" });
  run(folder.path, "bun", `${root}/cli.ts`, "pages");
  // The generated module narrows `href` to its own pages, which the other blocks know nothing of.
  folder.write("pages.gen.ts", readFileSync(`${folder.path}/pages.gen.ts`, "utf8").replace('"/": true;', ""));
  expect(attempt(folder.path, "tsc").output).toBe("");
}, 120_000);

test("the guide to testing, the recipes and the saved store run", () => {
  const [preload, example] = blocks("docs/testing.md");
  const others = [...blocks("docs/recipes.md"), blocks("docs/state.md")[0]];
  using folder = project({
    "bunfig.toml": /```toml\n([^`]*)/.exec(text("docs/testing.md"))[1],
    "preload.ts": preload.code,
    "app.test.tsx": `${others.map((_, index) => `import "./other${index}.js";\n`).join("")}${example.code}`,
    ...Object.fromEntries(others.map(({ code }, index) => [`other${index}.tsx`, code])),
  });
  expect(attempt(folder.path, "bun", "test", "./app.test.tsx")).toMatchObject({
    exitCode: 0,
    output: expect.stringContaining(" 1 pass"),
  });
}, 120_000);

test("every link leads to a file and a heading", () => {
  const slugs = (page) =>
    [...text(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...text(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)]
      .map(([link, file, heading]) => ({ link, heading, target: file ? join(dirname(page), file) : page }))
      .filter(({ target, heading }) => !existsSync(join(root, target)) || (heading && !slugs(target).includes(heading)))
      .map(({ link }) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

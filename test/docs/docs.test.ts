import { expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt, root, run } from "../support/project.js";
import { isFull } from "../support/tiers.js";
import { blocks, pages, project, text } from "./pages.js";

/** The tutorial's blocks make up one app, which has a test of its own. */
const all = pages
  .filter((page) => page !== "docs/tutorial.md")
  .flatMap((page) =>
    blocks(page).map((block, index) => ({ ...block, file: `${page.replace("docs/", "")}-${index}.${block.kind}` })),
  );

function withAllBlocks() {
  const files = Object.fromEntries(all.map(({ file, code }) => [file, code]));
  const folder = project({ ...files, "pages/index.tsx": "export default () => null;" });
  run(folder.path, "bun", `${root}/cli.ts`, "pages");
  // The generated module narrows `href` to its own pages, which the other blocks know nothing of.
  folder.write("pages.gen.ts", readFileSync(`${folder.path}/pages.gen.ts`, "utf8").replace('"/": true;', ""));
  return folder;
}

test("every TypeScript block type-checks", () => {
  expect(all.length).toBeGreaterThan(60);
  using folder = withAllBlocks();
  expect(attempt(folder.path, "tsc").output).toBe("");
});

test.skipIf(!isFull)(
  "every block for a page runs with no warning, and each mistake causes the warning that is quoted",
  () => {
    using folder = withAllBlocks();
    const forPages = all.filter(
      ({ code }) =>
        !/Bun\.serve|bun:test|GlobalRegistrator|signalbox\/(logger|hot)|import \{ .*endpoint.* \} from|import\.meta/.test(
          code,
        ),
    );
    expect(forPages.filter(({ quote }) => quote).length).toBeGreaterThan(5);
    const results = forPages.map(({ file }) => {
      const output = run(folder.path, "bun", `${import.meta.dir}/run-block.ts`, `${folder.path}/${file}`);
      return [file, JSON.parse(output.trim().split("\n").at(-1))];
    });
    expect(results).toEqual(
      forPages.map(({ file, quote }) => [file, quote ? [expect.stringContaining(quote.replaceAll("`", ""))] : []]),
    );
  },
  600_000,
);

test("the guide to testing runs", () => {
  const [preload, example, , upload] = blocks("docs/testing.md");
  using folder = project({
    "bunfig.toml": /```toml\n([^`]*)/.exec(text("docs/testing.md"))[1],
    "preload.ts": preload.code,
    "app.test.tsx": example.code,
    "upload.test.tsx": upload.code,
  });
  expect(attempt(folder.path, "bun", "test", "./app.test.tsx", "./upload.test.tsx")).toMatchObject({
    exitCode: 0,
    output: expect.stringContaining(" 2 pass"),
  });
});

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

import { expect, test } from "bun:test";
import { readFileSync, symlinkSync } from "node:fs";
import { root, run, scratch } from "../support/project.js";

const DEVELOPMENT_FILES =
  "{internal/reactive/dev/*,internal/**/diagnostics,internal/base/warn,internal/base/advice}.ts";

/** The names that development-only files declare, and the longer runs of words in their strings. */
function traces() {
  const files = [...new Bun.Glob("internal/**/*.ts").scanSync(root)].filter((file) =>
    new Bun.Glob(DEVELOPMENT_FILES).match(file),
  );
  const code = files
    .map((file) => readFileSync(`${root}/${file}`, "utf8").replace(/^\s*(\/\/|\/?\*).*|^ {2}"[^"]+":/gm, ""))
    .join("\n");
  const functions = [...code.matchAll(/^(?:export )?function\*? (\w+)/gm)].map(([, name]) => `function ${name}(`);
  return [...functions, ...code.match(/\b[a-z]+( [a-z]+){4,}/g), "there is no scope here", "read what it writes"];
}

test("a production bundle has none of the diagnostics, and a development bundle has them", () => {
  using folder = scratch({ "app.ts": 'export * from "signalbox";', "node_modules/.keep": "" });
  symlinkSync(root, `${folder.path}/node_modules/signalbox`);
  const build = (mode) =>
    run(folder.path, "bun", "build", "app.ts", "--minify-syntax", "--define", `process.env.NODE_ENV="${mode}"`);
  const [production, development] = ["production", "development"].map(build);
  const own = traces().filter((trace) => development.includes(trace));
  expect(own.length).toBeGreaterThan(60);
  // No function of theirs is left, and nothing that would call one.
  expect(own.filter((trace) => production.includes(trace))).toEqual([]);
  expect(production.match(/hooks\.\w+\(|NODE_ENV|prototype\.get =/g)).toBeNull();
});

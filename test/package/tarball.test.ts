// What `npm pack` makes, and that a clone never uses it.

import { afterAll, expect } from "bun:test";
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { dirname, join } from "node:path";
import manifest from "../../package.json";
import { attempt, root, run, scratch } from "../support/project.js";
import { clone, release } from "../support/release.js";
import { beforeAll, test } from "../support/slow.js";
import { tool } from "../support/toolchains.js";

const MINUTES = 5 * 60_000;

const unpacked = scratch();
const read = (path) => readFileSync(join(unpacked.path, "package", path), "utf8");
let packed;

beforeAll(() => {
  packed = release();
  run(unpacked.path, "tar", "-xzf", packed.tarball);
}, MINUTES);
afterAll(() => {
  for (const folder of [unpacked, packed]) folder?.[Symbol.dispose]();
});

test("each subpath has the same conditions, in the order that every tool needs", () => {
  const { "./package.json": _, ...subpaths } = manifest.exports;
  for (const [subpath, conditions] of Object.entries(subpaths)) {
    const name = { ".": "index", "./jsx-dev-runtime": "jsx-runtime" }[subpath] ?? subpath.slice(2);
    const [source, built] = [`./${name}.ts`, `./dist/${name}.js`];
    // The source is the default since Bun's bundler takes that, and an install from git by Bun has no dist.
    const runners = name === "hot" ? {} : { bun: source, node: built, webpack: built };
    const expected = { "signalbox-source": source, types: `./dist/${name}.d.ts`, ...runners, default: source };
    expect(Object.entries(conditions)).toEqual(Object.entries(expected));
  }
});

test("the tarball holds only what users need", () => {
  const wanted = [
    /^(internal\/[\w/]+\/)?[\w-]+\.ts$/,
    /^dist\/(internal\/[\w/]+\/)?[\w-]+\.(js|min\.js|d\.ts)(\.map)?$/,
    /^(docs\/[\w-]+\.md|README\.md|CHANGELOG\.md|LICENSE|package\.json)$/,
  ];
  expect(packed.files.filter((path) => !wanted.some((pattern) => pattern.test(path)))).toEqual([]);
  expect(packed.files).toContain("dist/signalbox.min.js");
});

test(
  "publint and attw find nothing",
  () => {
    expect(run(root, "publint", "--strict", packed.tarball)).toContain("All good");
    // There is no CommonJS build: a second copy of the graph would not see the first one's signals.
    const flags = ["--ignore-rules", "cjs-resolves-to-esm", "--no-definitely-typed"];
    expect(run(root, "node", tool(".bin/attw"), packed.tarball, ...flags)).toContain("No problems found");
  },
  MINUTES,
);

test("every built file has a map, which leads to source in the tarball", () => {
  const built = packed.files.filter((path) => /^dist\/.*\.(js|d\.ts)$/.test(path));
  expect(built.length).toBeGreaterThan(50);
  for (const path of built) {
    const [, map] = /^\/\/# sourceMappingURL=(.*)$/m.exec(read(path));
    const { sources } = JSON.parse(read(join(dirname(path), map)));
    expect(packed.files).toContainValues(sources.map((source) => join(dirname(path), source)));
  }
});

test.each(["logger.js", "logger.d.ts"])("the map of %s gives the right line", (name) => {
  const lineOf = (path) =>
    read(path)
      .split("\n")
      .findIndex((line) => /^export .*function createLogger\b/.test(line));
  const map = new SourceMap(JSON.parse(read(`dist/${name}.map`)));
  expect(map.findEntry(lineOf(`dist/${name}`), 0).originalLine).toBe(lineOf("logger.ts"));
});

test("the modules leave development-only code to the app's bundler, and the one file has none", () => {
  const guards = (path) => read(path).split("process.env.NODE_ENV").length - 1;
  for (const path of packed.files.filter((path) => /^dist\/.*(?<!\.min)\.js$/.test(path))) {
    expect([path, guards(path)]).toEqual([path, guards(path.replace(/^dist\/(.*)\.js$/, "$1.ts"))]);
  }
  expect(read("dist/signalbox.min.js")).not.toMatch(/process\.env\.NODE_ENV|jsxDEV\(/);
});

test(
  "a clone runs and checks its source, whatever is in dist",
  () => {
    using folder = clone();
    for (const { types } of Object.values(manifest.exports).filter(({ types }) => types)) {
      folder.write(types, "export {};");
      folder.write(types.replace(".d.ts", ".js"), 'throw new Error("from a stale build");');
    }
    expect(attempt(folder.path, "tsc").output).toBe("");
    expect(run(folder.path, "bun", "-p", 'require("signalbox").signal("fresh").get()')).toBe("fresh\n");
    expect(run(folder.path, "bun", "build", "example/app.tsx")).not.toContain("from a stale build");
    run(folder.path, "npm", "run", "build:example");
    expect(run(folder.path, "git", "grep", "--no-index", "-L", "from a stale build", "example/dist")).toContain(
      "server.js",
    );
  },
  MINUTES,
);

// Writes dist/: a module and a declaration for each source file, and one minified file for a script tag.
//
// Nothing here lists the modules: tsconfig.build.json takes every file at the top level, and what those import.
// They are compiled one by one, not bundled, so all subpaths share one graph, and the app's bundler still sees
// each `process.env.NODE_ENV` guard.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { $, Glob } from "bun";

const root = join(import.meta.dir, "..");
const dist = join(root, "dist");

/** The plugin runs only in Bun, from its source. */
const SOURCE_ONLY = ["hot.js", "hot.js.map", "internal/hot"];
/** The libraries that the declarations need, whatever a project lists. `bun init` leaves out the DOM. */
const REFERENCES = ['/// <reference lib="es2022" />', '/// <reference lib="dom" />'];

/** Puts back what the compiler drops from a declaration file, and keeps its map in step. */
function mendDeclaration(path: string): void {
  const lines = readFileSync(path, "utf8").split("\n");
  const map = JSON.parse(readFileSync(`${path}.map`, "utf8"));
  const mappings: string[] = map.mappings.split(";");
  const insert = (index: number, line: string) => {
    lines.splice(index, 0, line);
    mappings.splice(index, 0, "");
  };

  for (let index = lines.length - 1; index >= 0; index--) {
    if (/^import .* from "bun";$/.test(lines[index]!)) insert(index, "// @ts-ignore: a project may have no Bun types");
  }
  for (const [index, line] of REFERENCES.entries()) insert(index, line);

  writeFileSync(path, lines.join("\n"));
  writeFileSync(`${path}.map`, JSON.stringify({ ...map, mappings: mappings.join(";") }));
}

rmSync(dist, { recursive: true, force: true });

// On standard error, since `npm pack --json` prints its result on standard output.
const compiler = await $`tsc --project tsconfig.build.json 1>&2`.cwd(root).nothrow();
if (compiler.exitCode !== 0) process.exit(compiler.exitCode);

for (const name of SOURCE_ONLY) rmSync(join(dist, name), { recursive: true, force: true });
for (const path of new Glob("**/*.d.ts").scanSync({ cwd: dist, absolute: true })) mendDeclaration(path);

await Bun.build({
  entrypoints: [join(root, "index.ts")],
  outdir: dist,
  naming: "signalbox.min.[ext]",
  target: "browser",
  define: { "process.env.NODE_ENV": '"production"' },
  minify: true,
  sourcemap: "linked",
});

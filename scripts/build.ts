// Writes dist/: a module and a declaration file for each source file, and one minified bundle for a script tag.
//
// The modules are not listed here: tsconfig.build.json includes every top-level file, and what those files import. The
// modules are compiled separately and not bundled. That way all subpaths share one reactive graph, and the app's
// bundler still sees each `process.env.NODE_ENV` guard.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { $, Glob } from "bun";

const root = join(import.meta.dir, "..");
const dist = join(root, "dist");

/** Removed from dist/, because the hot reload plugin runs only in Bun, directly from its source. */
const SOURCE_ONLY = ["hot.js", "hot.js.map", "internal/hot"];
/** The libs that the declarations need, whatever a project's `lib` option lists. `bun init` leaves out the DOM. */
const REFERENCES = ['/// <reference lib="es2022" />', '/// <reference lib="dom" />'];

/** Restores the directives that the compiler drops from a declaration file, and updates its source map to match. */
function fixDeclaration(path: string): void {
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

// Send the compiler's output to standard error, because `npm pack --json` prints its result on standard output.
const compiler = await $`tsc --project tsconfig.build.json 1>&2`.cwd(root).nothrow();
if (compiler.exitCode !== 0) process.exit(compiler.exitCode);

for (const name of SOURCE_ONLY) rmSync(join(dist, name), { recursive: true, force: true });
for (const path of new Glob("**/*.d.ts").scanSync({ cwd: dist, absolute: true })) fixDeclaration(path);

await Bun.build({
  entrypoints: [join(root, "index.ts")],
  outdir: dist,
  naming: "signalbox.min.[ext]",
  target: "browser",
  define: { "process.env.NODE_ENV": '"production"' },
  minify: true,
  sourcemap: "linked",
});

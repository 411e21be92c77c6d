// Fails the build of a page that imports the code of endpoints.

import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, relative } from "node:path";
import type { BunPlugin } from "bun";
import { definesEndpoints, explainLeak } from "../../project/server-code.js";

const transpilerFor = (path: string) => new Bun.Transpiler({ loader: /\.[cm]?ts$/.test(extname(path)) ? "ts" : "tsx" });

/** Whether the file `importer` has an import that resolves to `file`. */
function imports(importer: string, file: string): boolean {
  return transpilerFor(importer)
    .scanImports(readFileSync(importer))
    .some(({ path }) => {
      try {
        return Bun.resolveSync(path, dirname(importer)) === file;
      } catch {
        return false;
      }
    });
}

/** Returns a plugin that throws, with the chain of imports, when the bundler loads a module that defines endpoints. */
export function refuseEndpoints(): BunPlugin {
  /** The scripts in the order of loading, in which a script comes after the first script that imports it. */
  const loaded: string[] = [];
  return {
    name: "signalbox server code",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, ({ path }) => {
        if (!existsSync(path)) return undefined;
        loaded.push(path);
        if (!definesEndpoints(readFileSync(path, "utf8"), (source) => transpilerFor(path).transformSync(source)))
          return undefined;
        const chain = [path];
        for (const script of loaded.toReversed()) if (imports(script, chain[0]!)) chain.unshift(script);
        const names = chain.map((file) => relative(".", file));
        throw new Error(explainLeak(names.slice(0, -1).join(" > ") || "The page", names.at(-1)!));
      });
    },
  };
}

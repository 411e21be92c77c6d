// Runs on the server. Wraps each of an app's modules in calls to `beginModule` and `endModule` from `modules.ts`.
//
// The user's code stays unchanged, on the same lines. Bun does not tell a plugin whether it is running for development,
// so both calls are guarded by `import.meta.hot`, and the bundler drops them from other builds. The calls use
// `require`, because even an unused import changes the layout of a bundle.

import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { ModuleInfo } from "./module-info.js";

const LOADERS = ["js", "jsx", "ts", "tsx"] as const;
const OWN_ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Returns the folder of the copy of signalbox that `path` imports. The hot reload runtime must come from that copy, so
 * that it shares the app's reactive graph.
 */
function findLibrary(path: string): string {
  try {
    return dirname(Bun.resolveSync("signalbox/package.json", dirname(path)));
  } catch {
    return OWN_ROOT;
  }
}

/** Whether `path` is part of signalbox itself. Checking for node_modules would miss a linked copy. */
function isLibraryFile(path: string, library: string): boolean {
  const [first, ...rest] = relative(library, path).split(sep);
  return first === "internal" || !rest.length;
}

function wrap(source: string, library: string, info: ModuleInfo): string {
  const requireCall = (file: string) => `require(${JSON.stringify(join(library, file))})`;
  // `hmr` is the variable through which Bun's development server passes a module its own module record.
  const call = (name: string, argument: string) =>
    `if (import.meta.hot) ${requireCall("internal/hot/modules.ts")}.${name}(typeof hmr === "object" && hmr, ${argument});`;
  const start = source.startsWith("#!") ? source.indexOf("\n") + 1 : 0;
  return [
    source.slice(0, start),
    call("beginModule", JSON.stringify(info)),
    source.slice(start),
    "\n",
    call("endModule", `() => ${requireCall("routes.ts")}.reload()`),
  ].join("");
}

/** Returns the instrumented `source` of the file at `path`, or `undefined` if the file should be left unchanged. */
export function instrument(path: string, loaderName: string, source: string): string | undefined {
  const loader = LOADERS.find((name) => name === loaderName);
  if (!loader || path.split(sep).includes("node_modules")) return undefined;
  const library = findLibrary(path);
  if (isLibraryFile(path, library)) return undefined;

  let scanned: ReturnType<Bun.Transpiler["scan"]>;
  try {
    scanned = new Bun.Transpiler({ loader }).scan(source);
  } catch {
    // Bun reports a syntax error better than a plugin can.
    return undefined;
  }
  const imports = scanned.imports.filter(({ kind }) => kind === "import-statement");
  // Skip CommonJS modules and plain scripts.
  if (!scanned.exports.length && !imports.length) return undefined;
  return wrap(source, library, {
    file: relative(".", path).replaceAll(sep, "/"),
    mayHaveComponents: /\.[jt]sx$/.test(path) || imports.some((entry) => entry.path.split("/")[0] === "signalbox"),
    // Matches `user` in `data.user = user;`.
    assignedFromVariable: (source.includes("import.meta.hot") && source.match(/(?<=\.)[\w$]+(?= = [\w$]+;?$)/gm)) || [],
  });
}

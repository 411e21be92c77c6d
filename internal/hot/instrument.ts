// Runs on the server. Wraps each of an app's modules in calls to `beginModule` and `endModule` from `modules.ts`.
//
// The user's code stays unchanged, on the same lines. Bun does not tell a plugin whether it is running for development,
// so both calls are guarded by `import.meta.hot`, and the bundler drops them from other builds. The calls use
// `require`, because even an unused import changes the layout of a bundle.

import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compareHelpers } from "./compare.js";
import type { ModuleInfo } from "./module-info.js";
import { findProxyable } from "./proxyable.js";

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
  const call = (name: string, ...args: string[]) =>
    `if (import.meta.hot) ${requireCall("internal/hot/modules.ts")}.${name}(import.meta.hot.data, ${args.join(", ")});`;
  // `hmr` is the variable through which Bun's development server passes a module its own module record.
  const namespace = 'typeof hmr === "object" ? hmr?.namespace : undefined';
  const start = source.startsWith("#!") ? source.indexOf("\n") + 1 : 0;
  return [
    source.slice(0, start),
    call("beginModule", JSON.stringify(info)),
    source.slice(start),
    "\n",
    call("endModule", namespace, `() => ${requireCall("routes.ts")}.reload()`),
  ].join("");
}

/**
 * Creates a function that returns a file's instrumented source, or `undefined` if the file should be left unchanged.
 */
export function createInstrumenter(): (path: string, loader: string) => Promise<string | undefined> {
  const previous = new Map<string, { source: string; info: ModuleInfo; loads: number }>();

  return async (path, loaderName) => {
    const loader = LOADERS.find((name) => name === loaderName);
    if (!loader || path.split(sep).includes("node_modules")) return undefined;
    const library = findLibrary(path);
    if (isLibraryFile(path, library)) return undefined;

    let source: string;
    let transpiled: string;
    let scanned: ReturnType<Bun.Transpiler["scan"]>;
    try {
      source = await Bun.file(path).text();
      const transpiler = new Bun.Transpiler({ loader, deadCodeElimination: false });
      scanned = transpiler.scan(source);
      transpiled = transpiler.transformSync(source);
    } catch {
      // Bun reports a missing file or a syntax error better than a plugin can.
      return undefined;
    }
    const { exports } = scanned;
    const imports = scanned.imports.filter(({ kind }) => kind === "import-statement");
    // Skip CommonJS modules and plain scripts.
    if (!exports.length && !imports.length) return undefined;

    const old = previous.get(path);
    const loads = (old?.loads ?? 0) + 1;
    // The version must be deterministic, because even code that the bundler drops affects the minifier's choice of
    // names.
    const version = `${Bun.hash(source)}:${loads}`;
    const info: ModuleInfo = {
      file: relative(".", path).replaceAll(sep, "/"),
      exports,
      proxyable: findProxyable(transpiled, exports),
      // Matches `user` in `data.user = user;`.
      assignedFromVariable: source.includes("import.meta.hot")
        ? (transpiled.match(/(?<=\.)[\w$]+(?= = [\w$]+;)/g) ?? [])
        : [],
      // A path that ends in "x" is a .jsx or .tsx file.
      mayHaveComponents: path.endsWith("x") || imports.some((entry) => entry.path.split("/")[0] === "signalbox"),
      version,
      helpersVersion: old?.info.helpersVersion ?? version,
      stateful: true,
    };
    if (old && info.mayHaveComponents) {
      const { same, stateful } = await compareHelpers(old.source, source, loader, exports);
      if (!same) info.helpersVersion = version;
      info.stateful = stateful;
    }
    previous.set(path, { source, info, loads });
    return wrap(source, library, info);
  };
}

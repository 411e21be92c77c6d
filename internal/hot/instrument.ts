// On the server: adds to each of an app's modules one call before its code and one after it.
//
// The user's text stays as it is, on the same lines. A plugin is not told whether it serves development, so both calls
// are behind `import.meta.hot`; elsewhere the bundler drops them. They use `require`, since even an unused import
// changes how a bundle is laid out.

import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compareHelpers } from "./compare.js";
import type { ModuleFacts } from "./facts.js";
import { findSealed } from "./identity.js";

const LOADERS = ["js", "jsx", "ts", "tsx"] as const;
const OWN_ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The copy of signalbox that `path` imports. The runtime must come from it, to share its graph. */
function findLibrary(path: string): string {
  try {
    return dirname(Bun.resolveSync("signalbox/package.json", dirname(path)));
  } catch {
    return OWN_ROOT;
  }
}

/** A linked copy of the library is not under node_modules. */
function isLibraryFile(path: string, library: string): boolean {
  const [first, ...rest] = relative(library, path).split(sep);
  return first === "internal" || !rest.length;
}

function wrap(source: string, library: string, facts: ModuleFacts): string {
  const load = (file: string) => `require(${JSON.stringify(join(library, file))})`;
  const call = (name: string, ...args: string[]) =>
    `if (import.meta.hot) ${load("internal/hot/modules.ts")}.${name}(import.meta.hot.data, ${args.join(", ")});`;
  // `hmr` is the name under which the development server hands a module its own record.
  const namespace = 'typeof hmr === "object" ? hmr?.namespace : undefined';
  const start = source.startsWith("#!") ? source.indexOf("\n") + 1 : 0;
  return [
    source.slice(0, start),
    call("beginModule", JSON.stringify(facts)),
    source.slice(start),
    "\n",
    call("endModule", namespace, `() => ${load("routes.ts")}.reload()`),
  ].join("");
}

/** Gives a function from a file to its new text, or to nothing if it is to be left alone. */
export function createInstrumenter(): (path: string, loader: string) => Promise<string | undefined> {
  const previous = new Map<string, { source: string; facts: ModuleFacts; loads: number }>();

  return async (path, given) => {
    const loader = LOADERS.find((name) => name === given);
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
    // CommonJS, or a plain script.
    if (!exports.length && !imports.length) return undefined;

    const old = previous.get(path);
    const loads = (old?.loads ?? 0) + 1;
    // The same on every start: even text that is dropped sways the minifier's choice of names.
    const load = `${Bun.hash(source)}:${loads}`;
    const facts: ModuleFacts = {
      file: relative(".", path).replaceAll(sep, "/"),
      exports,
      sealed: findSealed(transpiled, exports),
      storedLater: source.includes("import.meta.hot") ? (transpiled.match(/(?<=\.)[\w$]+(?= = [\w$]+;)/g) ?? []) : [],
      rendering: path.endsWith("x") || imports.some((entry) => entry.path.split("/")[0] === "signalbox"),
      load,
      helpers: old?.facts.helpers ?? load,
      stateful: true,
    };
    if (old && facts.rendering) {
      const { same, stateful } = await compareHelpers(old.source, source, loader, exports);
      if (!same) facts.helpers = load;
      facts.stateful = stateful;
    }
    previous.set(path, { source, facts, loads });
    return wrap(source, library, facts);
  };
}

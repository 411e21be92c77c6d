// Turns the project's bunfig.toml into the options of a build, so that the build agrees with development.

import type { BuildConfig, BunPlugin } from "bun";
import { type Bunfig, publicDirOf, publicPathOf, readBunfig } from "../../project/bunfig.js";
import { createUnsetTest } from "../../project/page-env.js";
import { type PreloadTable, readPreloadTable } from "./preload-table.js";

export interface BuildSettings {
  /** The options for pages, from `[serve.static]`. */
  page: Pick<BuildConfig, "plugins" | "define" | "env" | "jsx" | "publicPath" | "sourcemap">;
  /** The options for the server's code, from the top level of the file. */
  server: Pick<BuildConfig, "define" | "loader" | "jsx">;
  /** The absolute path of the folder of public files. */
  publicDir: string | undefined;
  preload: PreloadTable;
  /** Whether pages may read the variable of this name, although it has no value. */
  isUnset(name: string): boolean;
  /** False if the project has turned off Bun's loading of `.env` files. */
  loadsEnvFiles: boolean;
}

const COMMAND = "signalbox build";

function serializeDefines(define: Record<string, unknown> = {}): Record<string, string> {
  const table = Object.keys(define).find((name) => typeof define[name] === "object");
  if (table) {
    throw new Error(
      `${COMMAND}: in bunfig.toml, the define "${table}" is a table; put a name with dots in quotes, as in "process.env.API" = '"/api"'`,
    );
  }
  return Object.fromEntries(Object.entries(define).map(([name, code]) => [name, String(code)]));
}

/** Returns defines for the `import.meta.env` that the development server provides to a page, with production values. */
function metaEnv(): Record<string, string> {
  const env = { DEV: false, PROD: true, MODE: "production", SSR: false, STATIC: false };
  const pairs = Object.entries(env).map(([name, value]) => [`import.meta.env.${name}`, JSON.stringify(value)]);
  return { "import.meta.env": JSON.stringify(env), ...Object.fromEntries(pairs) };
}

/** Returns the JSX options of bunfig.toml. In development they win over those of tsconfig.json, in pages too. */
function jsxOptions({ jsx, jsxImportSource, jsxFactory, jsxFragment }: Bunfig): Pick<BuildConfig, "jsx"> {
  const options: BuildConfig["jsx"] = {
    ...(jsx && { runtime: jsx === "react" ? "classic" : "automatic" }),
    ...(jsxImportSource && { importSource: jsxImportSource }),
    ...(jsxFactory && { factory: jsxFactory }),
    ...(jsxFragment && { fragment: jsxFragment }),
  };
  return Object.keys(options).length ? { jsx: { ...options, development: false } } : {};
}

async function loadPlugin(name: string): Promise<BunPlugin> {
  try {
    const plugin = (await import(Bun.resolveSync(name, process.cwd()))).default;
    if (typeof plugin?.setup !== "function") throw new Error("its default export is no plugin");
    return plugin;
  } catch (cause) {
    throw new Error(`${COMMAND}: cannot load "${name}", which bunfig.toml names (${(cause as Error).message})`, {
      cause,
    });
  }
}

/** Reads bunfig.toml in the current folder, and loads the plugins that it lists. */
export async function readSettings(): Promise<BuildSettings> {
  const bunfig = readBunfig(COMMAND);
  const { plugins = [], define, env, sourcemap } = bunfig.serve?.static ?? {};
  const publicPath = publicPathOf(bunfig);
  const jsx = jsxOptions(bunfig);
  return {
    page: {
      plugins: await Promise.all([plugins].flat().map(loadPlugin)),
      define: { ...metaEnv(), ...serializeDefines(define) },
      env: (env === true ? "inline" : env || "disable") as NonNullable<BuildConfig["env"]>,
      ...jsx,
      ...(publicPath && { publicPath }),
      ...(sourcemap && { sourcemap: sourcemap === true ? "linked" : sourcemap }),
    },
    server: {
      define: serializeDefines(bunfig.define),
      loader: (bunfig.loader ?? {}) as NonNullable<BuildConfig["loader"]>,
      ...jsx,
    },
    publicDir: publicDirOf(bunfig, COMMAND),
    preload: readPreloadTable(bunfig.signalbox?.preload),
    isUnset: createUnsetTest(bunfig),
    loadsEnvFiles: (typeof bunfig.env === "object" ? bunfig.env.file : bunfig.env) !== false,
  };
}

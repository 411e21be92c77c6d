// Reads a build's settings from the project: the development server's settings in bunfig.toml, and the environment.

import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { BuildConfig, BunPlugin } from "bun";
import { readText } from "../files.js";

export interface BuildSettings {
  /** The settings for pages, from `[serve.static]`. */
  page: Pick<BuildConfig, "plugins" | "define" | "loader" | "env" | "publicPath" | "sourcemap">;
  /** The settings for the server's code: the top-level `[define]`, and `[loader]`, which also applies to pages. */
  server: Pick<BuildConfig, "define" | "loader">;
}

interface Bunfig {
  loader?: BuildConfig["loader"];
  define?: Record<string, unknown>;
  serve?: {
    static?: Omit<BuildSettings["page"], "plugins" | "env"> & { plugins?: string | string[]; env?: string | boolean };
  };
}

function serializeDefines(define: Record<string, unknown> = {}): Record<string, string> {
  const table = Object.keys(define).find((name) => typeof define[name] === "object");
  if (table) {
    throw new Error(
      `signalbox build: in bunfig.toml, the define "${table}" is a table; put a name with dots in quotes, as in "process.env.API" = '"/api"'`,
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

function readBunfig(): Bunfig {
  try {
    return existsSync("bunfig.toml") ? Bun.TOML.parse(readText("bunfig.toml").decoded) : {};
  } catch (cause) {
    throw new Error(`signalbox build: cannot read bunfig.toml (${(cause as Error).message})`, { cause });
  }
}

async function loadPlugin(name: string): Promise<BunPlugin> {
  try {
    const plugin = (await import(Bun.resolveSync(name, process.cwd()))).default;
    if (typeof plugin?.setup !== "function") throw new Error("its default export is no plugin");
    return plugin;
  } catch (cause) {
    throw new Error(`signalbox build: cannot load "${name}", which bunfig.toml names (${(cause as Error).message})`, {
      cause,
    });
  }
}

/** Reads bunfig.toml in the current folder, and loads the plugins that it lists. */
export async function readSettings(): Promise<BuildSettings> {
  const bunfig = readBunfig();
  const { plugins = [], define, env, publicPath, sourcemap } = bunfig.serve?.static ?? {};
  const { loader = {} } = bunfig;
  return {
    page: {
      plugins: await Promise.all([plugins].flat().map(loadPlugin)),
      define: { ...metaEnv(), ...serializeDefines(define) },
      loader,
      env: (env === true ? "inline" : env || "disable") as NonNullable<BuildConfig["env"]>,
      ...(publicPath && { publicPath }),
      ...(sourcemap && { sourcemap }),
    },
    server: { define: serializeDefines(bunfig.define), loader },
  };
}

/**
 * Returns the environment for a production child process. Bun has already loaded `.env` files into this process,
 * including those for development. Variables from those files are removed, so that the child loads its own files.
 */
export function productionEnvironment(): Record<string, string | undefined> {
  const env: Record<string, string | undefined> = { ...process.env };
  const expand = (text = "") =>
    text.replace(
      /\\(\$)|\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g,
      (_, dollar, braced, fallback, bare) => dollar ?? process.env[braced ?? bare] ?? fallback ?? "",
    );
  const mode = env["NODE_ENV"] === "test" ? "test" : "development";
  for (const name of [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`].filter(existsSync)) {
    for (const [key, value] of Object.entries(parseEnv(readFileSync(name, "utf8")))) {
      if (env[key] === value || env[key] === expand(value)) delete env[key];
    }
  }
  return { ...env, NODE_ENV: "production" };
}

// What a build takes from the project: the settings that bunfig.toml gives the development server, and the environment.

import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { BuildConfig, BunPlugin } from "bun";
import { readText } from "../files.js";

export interface BuildSettings {
  /** For the page, as `[serve.static]` has them. */
  page: Pick<BuildConfig, "plugins" | "define" | "loader" | "env" | "publicPath" | "sourcemap">;
  /** For the server's own code: the top-level `[define]`, and `[loader]`, which is for both. */
  server: Pick<BuildConfig, "define" | "loader">;
}

interface Bunfig {
  loader?: BuildConfig["loader"];
  define?: Record<string, unknown>;
  serve?: {
    static?: Omit<BuildSettings["page"], "plugins" | "env"> & { plugins?: string | string[]; env?: string | boolean };
  };
}

function asCode(define: Record<string, unknown> = {}): Record<string, string> {
  const table = Object.keys(define).find((name) => typeof define[name] === "object");
  if (table) {
    throw new Error(
      `signalbox build: in bunfig.toml, the define "${table}" is a table; put a name with dots in quotes, as in "process.env.API" = '"/api"'`,
    );
  }
  return Object.fromEntries(Object.entries(define).map(([name, code]) => [name, String(code)]));
}

/** What the development server gives a page as `import.meta.env`, with the values for production. */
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

export async function readSettings(): Promise<BuildSettings> {
  const bunfig = readBunfig();
  const { plugins = [], define, env, publicPath, sourcemap } = bunfig.serve?.static ?? {};
  const { loader = {} } = bunfig;
  return {
    page: {
      plugins: await Promise.all([plugins].flat().map(loadPlugin)),
      define: { ...metaEnv(), ...asCode(define) },
      loader,
      env: (env === true ? "inline" : env || "disable") as NonNullable<BuildConfig["env"]>,
      ...(publicPath && { publicPath }),
      ...(sourcemap && { sourcemap }),
    },
    server: { define: asCode(bunfig.define), loader },
  };
}

/**
 * The environment of a production process. Bun has read this one's `.env` files already, those for development included,
 * so what came from them is left out, for the new process to read its own.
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

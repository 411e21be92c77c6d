// What a build takes from the project: the settings that bunfig.toml gives the development server, and the environment.

import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { BuildConfig, BunPlugin } from "bun";
import { readText } from "../files.js";

export interface BuildSettings {
  /** For the page, as `[serve.static]` has them. */
  page: Pick<BuildConfig, "plugins" | "define" | "env" | "publicPath" | "sourcemap">;
  /** The top-level `[define]`, which Bun gives to the server's own code. */
  serverDefine: Record<string, string>;
}

interface Bunfig {
  define?: Record<string, unknown>;
  serve?: {
    static?: Omit<BuildSettings["page"], "plugins" | "env"> & { plugins?: string | string[]; env?: string | boolean };
  };
}

const asCode = (define: Record<string, unknown> = {}) =>
  Object.fromEntries(Object.entries(define).map(([name, code]) => [name, String(code)]));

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
  return {
    page: {
      plugins: await Promise.all([plugins].flat().map(loadPlugin)),
      define: asCode(define),
      env: (env === true ? "inline" : env || "disable") as NonNullable<BuildConfig["env"]>,
      ...(publicPath && { publicPath }),
      ...(sourcemap && { sourcemap }),
    },
    serverDefine: asCode(bunfig.define),
  };
}

/**
 * The environment of a production process. Bun has read this one's `.env` files already, those for development included,
 * so what came from them is left out, for the new process to read its own.
 */
export function productionEnvironment(): Record<string, string | undefined> {
  const env: Record<string, string | undefined> = { ...process.env };
  const mode = env["NODE_ENV"] === "test" ? "test" : "development";
  for (const name of [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`].filter(existsSync)) {
    for (const [key, value] of Object.entries(parseEnv(readFileSync(name, "utf8")))) {
      if (env[key] === value || value?.includes("$")) delete env[key];
    }
  }
  return { ...env, NODE_ENV: "production" };
}

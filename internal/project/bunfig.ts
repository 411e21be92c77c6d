// Reads the project's bunfig.toml. The development server, its plugin and the build all take their settings from here,
// so that a setting means the same in each.

import { describe } from "../base/errors.js";
import { builtin, host } from "./host.js";
import { readText } from "./text.js";

/** The parts of bunfig.toml that signalbox reads. */
export interface Bunfig {
  env?: boolean | { file?: boolean };
  loader?: Record<string, string>;
  define?: Record<string, unknown>;
  jsx?: string;
  jsxImportSource?: string;
  jsxFactory?: string;
  jsxFragment?: string;
  serve?: {
    static?: {
      plugins?: string | string[];
      define?: Record<string, unknown>;
      env?: string | boolean;
      publicPath?: string;
      sourcemap?: boolean | "none" | "linked" | "inline" | "external";
    };
  };
  signalbox?: { publicDir?: unknown; preload?: unknown };
}

/** Reads bunfig.toml in the current folder. A missing file counts as empty. `caller` is named in an error. */
export function readBunfig(caller: string): Bunfig {
  if (!builtin("node:fs").existsSync("bunfig.toml")) return {};
  try {
    return host.Bun.TOML.parse(readText("bunfig.toml").text) as Bunfig;
  } catch (cause) {
    throw new Error(`${caller}: cannot read bunfig.toml (${(cause as Error).message})`, { cause });
  }
}

/** Returns the absolute path of the folder of public files, if the project has opted in. The folder need not exist. */
export function publicDirOf({ signalbox }: Bunfig, caller: string): string | undefined {
  const setting = signalbox?.publicDir;
  if (setting === undefined || setting === false) return undefined;
  const { resolve, relative } = builtin("node:path");
  // A path from the folder to the project that never goes up means that the folder would publish the project's source.
  if (typeof setting === "string" && relative(setting || ".", ".").startsWith("..")) return resolve(setting);
  throw new Error(
    `${caller}: in bunfig.toml, publicDir is ${describe(setting)}; name a folder of its own, such as "public"`,
  );
}

/** Returns `publicPath` with the trailing slash that Bun needs, or `undefined` if the setting is absent. */
export const publicPathOf = ({ serve }: Bunfig): string | undefined =>
  serve?.static?.publicPath ? serve.static.publicPath.replace(/\/?$/, "/") : undefined;

// Finds the environment variables that a page may read but that are not set. Bun inlines only the variables that are
// set. It leaves `process.env.NAME` in the page for the others, where reading `process` throws.

import type { Bunfig } from "./bunfig.js";
import { host } from "./host.js";

/** Matches a read of a variable, by dot or by brackets. The name is in group 1 or group 2. */
const ENV_READ = /(?<![\w$.]|\?\.)process\.env(?:\??\.([A-Za-z_]\w*)|\[["'](\w+)["']\])/g;

/** Returns a test for the variables that the `env` setting exposes to pages, but that have no value. */
export function createUnsetTest({ serve }: Bunfig): (name: string) => boolean {
  const { env, define = {} } = serve?.static ?? {};
  const prefix = env === true || env === "inline" ? "" : /^(.*)\*$/.exec(env || "")?.[1];
  return (name) =>
    prefix !== undefined &&
    name.startsWith(prefix) &&
    name !== "NODE_ENV" &&
    host.process.env[name] === undefined &&
    !(`process.env.${name}` in define);
}

/** Returns the names of the variables that `code` reads from `process.env`. */
export const envNamesIn = (code: string): string[] =>
  [...code.matchAll(ENV_READ)].map(([, dotted, bracketed]) => dotted ?? bracketed!);

// Runs on the server. Makes an unset environment variable `undefined` in a page, as it is in a build.

import { sep } from "node:path";
import { envNamesIn } from "../project/page-env.js";

/** Returns the module's `code`, with a `process` of its own if the module reads a variable that `isUnset` accepts. */
export function defineUnsetVariables(path: string, code: string, isUnset: (name: string) => boolean): string {
  if (path.split(sep).includes("node_modules") || !envNamesIn(code).some(isUnset)) return code;
  // A global, because a local `process` would stop Bun from inlining the variables that are set. It stays on the first
  // line, so that line numbers do not change.
  return code.replace(/^(#!.*\n)?/, "$&globalThis.process ??= { env: {} };");
}

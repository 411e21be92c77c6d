// Loads the development warnings for resources, actions and optimistic updates. In production `dev` stays undefined, so
// the bundler drops `diagnostics.ts`.

import { registerDiagnostics } from "../base/warn.js";
import * as diagnostics from "./diagnostics.js";

declare const process: { env: { NODE_ENV?: string } };

/** The functions of `diagnostics.ts` in development, and `undefined` in production. */
export let dev: typeof diagnostics | undefined;

try {
  if (process.env.NODE_ENV !== "production") dev = registerDiagnostics(diagnostics);
} catch {}

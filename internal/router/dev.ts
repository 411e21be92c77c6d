// Exposes the router's development warnings as `dev`. In production `dev` is undefined, and bundlers remove the
// warnings.

import { registerDiagnostics } from "../base/warn.js";
import * as diagnostics from "./diagnostics.js";

declare const process: { env: { NODE_ENV?: string } };

export let dev: typeof diagnostics | undefined;

try {
  if (process.env.NODE_ENV !== "production") dev = registerDiagnostics(diagnostics);
} catch {}

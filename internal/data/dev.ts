// The diagnostics of fetches and saves, in development. In production this stays unset, and the bundle has none of them.

import { registerDiagnostics } from "../base/warn.js";
import * as diagnostics from "./diagnostics.js";

declare const process: { env: { NODE_ENV?: string } };

export let dev: typeof diagnostics | undefined;

try {
  if (process.env.NODE_ENV !== "production") dev = registerDiagnostics(diagnostics);
} catch {}

// Exposes the development warnings about options as `dev`. In production `dev` is undefined, and bundlers remove them.

import * as diagnostics from "./diagnostics.js";
import { registerDiagnostics } from "./warn.js";

declare const process: { env: { NODE_ENV?: string } };

export let dev: typeof diagnostics | undefined;

try {
  if (process.env.NODE_ENV !== "production") dev = registerDiagnostics(diagnostics);
} catch {}

// Exposes the JSX diagnostics as `dev`. In production, `dev` stays undefined and the bundler drops the diagnostics.

import { registerDiagnostics } from "../base/warn.js";
import * as diagnostics from "./diagnostics.js";

declare const process: { env: { NODE_ENV?: string } };

export let dev: typeof diagnostics | undefined;

try {
  if (process.env.NODE_ENV !== "production") dev = registerDiagnostics(diagnostics);
} catch {}

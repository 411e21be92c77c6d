// Server-only functions: `serveShell` serves the app's page, `renderToString` renders JSX to HTML, and `stopOnSignal`
// shuts a server down. The package root does not export this module, so it stays out of browser bundles.

export { renderToString } from "./internal/server/render.js";
export type { RenderedPage } from "./internal/server/shell/rendered.js";
export { type ShellOptions, type ShellRoutes, serveShell } from "./internal/server/shell/shell.js";
export { type StopOptions, stopOnSignal } from "./internal/server/shutdown.js";

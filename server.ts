// Server-only functions: `serveShell` serves a built page, and `renderToString` renders JSX to HTML. The package root
// does not export this module, so it stays out of browser bundles.

export { renderToString } from "./internal/server/render.js";
export { type ShellRoutes, serveShell } from "./internal/server/shell.js";

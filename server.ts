// What runs on the server: serving a built page, and JSX as HTML. The root does not export it, so no browser bundle has it.

export { renderToString } from "./internal/server/render.js";
export { type ShellRoutes, serveShell } from "./internal/server/shell.js";

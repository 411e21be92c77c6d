// What runs on the server: serving a built page. The root does not export it, so no browser bundle has it.

export { type ShellRoutes, serveShell } from "./internal/server/shell.js";

// Serves the HTML shell, which Bun bundles with everything it imports, and the API.

import { createLogger, loggedRoutes } from "signalbox/logger";
import { serveShell, stopOnSignal } from "signalbox/server";
import { apiRoutes } from "./api.js";
import { openTickets } from "./database.js";
import shell from "./index.html";

const tickets = openTickets(process.env["DATABASE"] ?? `${import.meta.dir}/tickets.sqlite`);

const server = Bun.serve({
  hostname: "localhost",
  port: process.env["PORT"] || 3000,
  development: process.env.NODE_ENV !== "production",
  maxRequestBodySize: 1024 * 1024,
  routes: { ...loggedRoutes("[page]", serveShell(shell)), ...apiRoutes(tickets) },
});

stopOnSignal(server);
createLogger("[server]").info(`Listening on ${server.url}`);

// Serves the HTML shell, which Bun bundles with everything it imports, and the API.

import { createLogger, loggedRoutes } from "signalbox/logger";
import { apiRoutes, serveShell, stopOnSignal } from "signalbox/server";
import { createApi } from "./api.js";
import { openTickets } from "./database.js";
import shell from "./index.html";

const tickets = openTickets(process.env["DATABASE"] ?? `${import.meta.dir}/tickets.sqlite`);

const server = Bun.serve({
  hostname: "localhost",
  port: process.env["PORT"] || 3000,
  development: process.env.NODE_ENV !== "production",
  routes: {
    ...loggedRoutes("[page]", serveShell(shell)),
    ...loggedRoutes("[api]", apiRoutes(createApi(tickets)), { requestId: true }),
  },
  error: () => new Response("Internal Server Error", { status: 500 }),
});

stopOnSignal(server);
createLogger("[server]").info(`Listening on ${server.url}`);

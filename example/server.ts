// Serves the HTML shell, which Bun bundles with everything it imports, and the API.

import { createLogger, loggedRoutes } from "signalbox/logger";
import { apiRoutes, openApi, serveShell, stopOnSignal } from "signalbox/server";
import { createApi } from "./api.js";
import { openTickets } from "./database.js";
import shell from "./index.html";

const tickets = openTickets(process.env["DATABASE"] ?? `${import.meta.dir}/tickets.sqlite`);
const api = createApi(tickets);

const server = Bun.serve({
  hostname: "localhost",
  port: process.env["PORT"] || 3000,
  development: process.env.NODE_ENV !== "production",
  routes: {
    ...loggedRoutes("[page]", serveShell(shell)),
    ...loggedRoutes("[api]", apiRoutes(api), { requestId: true }),
    "/openapi.json": Response.json(openApi(api, { title: "Tickets", version: "1" })),
  },
  error: () => new Response("Internal Server Error", { status: 500 }),
});

stopOnSignal(server);
createLogger("[server]").info(`Listening on ${server.url}`);

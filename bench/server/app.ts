// One of the servers. It tells its parent its port, and logs to standard output.

import { Hono } from "hono";
import { logger } from "hono/logger";
import { loggedRequest, setLogLevel } from "../../logger.js";

const kind = process.argv[2];
const handler = (request) => Response.json({ id: request.params.id });
const routeTo = (handler) => ({ routes: { "/users/:id": handler } });
if (kind === "silenced") setLogLevel("silent");

const SERVERS = {
  bare: () => routeTo(handler),
  silenced: () => routeTo(loggedRequest("[api]", handler)),
  logged: () => routeTo(loggedRequest("[api]", handler)),
  ids: () => routeTo(loggedRequest("[api]", handler, { requestId: true })),
  hono: () => new Hono().use(logger()).get("/users/:id", (context) => context.json({ id: context.req.param("id") })),
};

const { routes, fetch } = SERVERS[kind]();
process.send(
  Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, ...(fetch ? { fetch } : { routes }) }).port,
);

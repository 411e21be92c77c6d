// One of the servers. It tells its parent its port, and logs to standard output.

import { sValidator } from "@hono/standard-validator";
import { Hono } from "hono";
import { logger } from "hono/logger";
import { z } from "zod";
import { loggedRequest, setLogLevel } from "../../logger.js";
import { apiRoutes, endpoint } from "../../server.js";

const kind = process.argv[2];
const handler = (request) => Response.json({ id: request.params.id });
const routeTo = (handler) => ({ routes: { "/users/:id": handler } });
const body = z.object({ title: z.string().min(1), count: z.number(), tags: z.array(z.string()) });
if (kind === "silenced") setLogLevel("silent");

const SERVERS = {
  bare: () => routeTo(handler),
  silenced: () => routeTo(loggedRequest("[api]", handler)),
  logged: () => routeTo(loggedRequest("[api]", handler)),
  ids: () => routeTo(loggedRequest("[api]", handler, { requestId: true })),
  hono: () => new Hono().use(logger()).get("/users/:id", (context) => context.json({ id: context.req.param("id") })),
  endpoint: () => ({
    routes: apiRoutes([endpoint("POST /users/:id", { body }, ({ params, body }) => ({ ...body, id: params.id }))]),
  }),
  validator: () =>
    new Hono().post("/users/:id", sValidator("json", body), (context) =>
      context.json({ ...context.req.valid("json"), id: context.req.param("id") }),
    ),
};

const { routes, fetch } = SERVERS[kind]();
process.send(
  Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, ...(fetch ? { fetch } : { routes }) }).port,
);

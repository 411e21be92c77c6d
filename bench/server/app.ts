// One of the four servers. It tells its parent its port, and logs to standard output.

import { Hono } from "hono";
import { logger } from "hono/logger";
import { loggedRequest, setLogLevel } from "../../logger.js";

const kind = process.argv[2];
const handler = (request) => Response.json({ id: request.params.id });
if (kind === "silenced") setLogLevel("silent");

const options =
  kind === "hono"
    ? {
        fetch: new Hono().use(logger()).get("/users/:id", (context) => context.json({ id: context.req.param("id") }))
          .fetch,
      }
    : { routes: { "/users/:id": kind === "bare" ? handler : loggedRequest("[api]", handler) } };

process.send(Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, ...options }).port);

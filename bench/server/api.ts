// One server for each way to write a checked GET and a checked, validated POST. It tells its parent its port.

import { EventEmitter, on } from "node:events";
import { sValidator } from "@hono/standard-validator";
import { Elysia } from "elysia";
import { Hono } from "hono";
import { z } from "zod";
import { apiRoutes, endpoint, problem } from "../../server.js";

const body = z.object({ title: z.string().min(1), count: z.number(), tags: z.array(z.string()) });
const userOf = (request) => (request.headers.get("authorization") === "Bearer ada" ? "ada" : undefined);
const serve = (options) => Bun.serve({ hostname: "127.0.0.1", port: 0, development: false, ...options }).port;

const listen = (elysia) =>
  elysia
    .derive(({ request, status }) => {
      const user = userOf(request);
      return user ? { user } : status(401);
    })
    .get("/users/:id", ({ user, params }) => ({ user, id: params.id }))
    .post("/users/:id", ({ user, params, body }) => ({ ...body, user, id: params.id }), { body })
    .listen({ hostname: "127.0.0.1", port: 0, development: false }).server.port;

const SERVERS = {
  bare() {
    const refuse = () => new Response(null, { status: 401 });
    const GET = (request) => {
      const user = userOf(request);
      return user ? Response.json({ user, id: request.params.id }) : refuse();
    };
    const POST = async (request) => {
      const user = userOf(request);
      return user ? Response.json({ ...body.parse(await request.json()), user, id: request.params.id }) : refuse();
    };
    return serve({ routes: { "/users/:id": { GET, POST } } });
  },
  signalbox() {
    const signedIn = endpoint.use(({ request }) => {
      const user = userOf(request);
      return user ? { user } : problem(401);
    });
    const bus = new EventEmitter().setMaxListeners(0);
    const api = [
      signedIn("GET /users/:id", ({ user, params }) => ({ user, id: params.id })),
      signedIn("POST /users/:id", { body }, ({ user, params, body }) => ({ ...body, user, id: params.id })),
      signedIn("GET /events", async function* ({ signal }) {
        const changes = on(bus, "change", { signal });
        yield "ready";
        yield* changes;
      }),
      endpoint("GET /memory", () => {
        Bun.gc(true);
        return { bytes: process.memoryUsage().rss, streams: bus.listenerCount("change") };
      }),
    ];
    return serve({ routes: apiRoutes(api) });
  },
  elysia: () => listen(new Elysia()),
  // Endpoints send this header by default.
  elysiaNoStore: () => listen(new Elysia().headers({ "cache-control": "no-store" })),
  hono: () =>
    serve({
      fetch: new Hono()
        .use((context, next) => {
          context.set("user", userOf(context.req.raw));
          return context.get("user") ? next() : context.body(null, 401);
        })
        .get("/users/:id", (context) => context.json({ user: context.get("user"), id: context.req.param("id") }))
        .post("/users/:id", sValidator("json", body), (context) =>
          context.json({ ...context.req.valid("json"), user: context.get("user"), id: context.req.param("id") }),
        ).fetch,
    }),
};

process.send(SERVERS[process.argv[2]]());

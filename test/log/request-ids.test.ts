// Request ids, and loggers with fields.

import { afterEach, beforeEach, expect, test } from "bun:test";
import { configureLogs, createLogger, loggedRequest, loggedRoutes, setLogLevel } from "signalbox/logger";
import { apiRoutes, endpoint } from "signalbox/server";

let lines;
beforeEach(() => {
  lines = [];
  configureLogs({ format: "json", write: (line) => lines.push(line) });
});
afterEach(() => {
  configureLogs({ format: undefined, write: undefined });
  setLogLevel("info");
});
const parsed = () => lines.map((line) => JSON.parse(line));
const log = createLogger("[db]");
const TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
const UUID = expect.stringMatching(/^[\da-f-]{36}$/);
const idOf = (respond, headers) =>
  loggedRequest("[api]", respond, { requestId: true })(new Request("http://localhost/", { headers })).headers.get(
    "x-request-id",
  );

test.each([
  [{ "x-request-id": "abc-1", traceparent: `00-${TRACE}-00f067aa0ba902b7-01` }, "abc-1"],
  [{ "x-request-id": "a b", traceparent: `00-${TRACE}-00f067aa0ba902b7-01` }, TRACE],
  [{ "x-request-id": "a".repeat(129) }, UUID],
  [{ "x-request-id": '"<é>' }, UUID],
  [{ traceparent: `00-${"0".repeat(32)}-00f067aa0ba902b7-01` }, UUID],
  [{ traceparent: TRACE }, UUID],
  [{}, UUID],
])("the id of a request with %j", (headers, expected) => {
  expect([idOf(() => new Response(), headers), parsed()[0].requestId]).toEqual([expected, expected]);
});

test("the id is sent on a redirect, on read-only headers, when wrapped twice, and when logs are silent", () => {
  const readOnly = () => {
    const response = new Response("text", { status: 201 });
    response.headers.set = () => JSON.parse("");
    return response;
  };
  expect([idOf(() => Response.redirect("/a")), idOf(readOnly)]).toEqual([UUID, UUID]);
  const id = idOf(loggedRequest("[inner]", () => new Response(), { requestId: true }));
  expect(
    parsed()
      .slice(-2)
      .map(({ requestId }) => requestId),
  ).toEqual([id, id]);
  setLogLevel("silent");
  expect(idOf(() => new Response())).toEqual(UUID);
});

test("a response that is sent many times has each request's id", async () => {
  const denied = new Response(null, { status: 401 });
  using server = Bun.serve({
    hostname: "localhost",
    port: 0,
    fetch: loggedRequest("[api]", () => denied, { requestId: true }),
  });
  for (const id of ["a", "b", "c"])
    expect((await fetch(server.url, { headers: { "x-request-id": id } })).headers.get("x-request-id")).toBe(id);
});

test("each line of concurrent requests has its own id, across awaits, and no other line has one", async () => {
  const arrived = Promise.withResolvers();
  let count = 0;
  const api = [
    endpoint("GET /notes/:id", async ({ params }) => {
      if (++count === 3) arrived.resolve();
      await arrived.promise;
      await Bun.sleep(0);
      log.child({ note: params.id }).info("read");
      if (params.id === "c") throw new Error("down");
    }),
  ];
  using server = Bun.serve({
    hostname: "localhost",
    port: 0,
    routes: {
      ...loggedRoutes("[api]", apiRoutes(api), { requestId: true }),
      ...loggedRoutes("[web]", { "/": () => new Response() }),
    },
  });
  const get = async (id) =>
    (await fetch(`${server.url}notes/${id}`, { headers: { "x-request-id": id } })).headers.get("x-request-id");
  expect(await Promise.all(["a", "b", "c"].map(get))).toEqual(["a", "b", "c"]);
  const of = (id) => parsed().filter(({ requestId }) => requestId === id);
  expect(of("a")).toMatchObject([{ note: "a" }, { route: "/notes/:id", path: "/notes/a", status: 204 }]);
  expect(of("c")).toMatchObject([{ note: "c" }, { error: { message: "down" } }, { status: 500 }]);
  expect((await fetch(server.url)).headers.has("x-request-id")).toBe(false);
  expect(Object.keys(parsed().at(-1))).toEqual(["time", "level", "tag", "message", "method", "path", "status", "ms"]);
});

test("a child adds its fields to each line, and cannot replace a line's own or forge a line", () => {
  const cycle = {};
  cycle.self = cycle;
  const child = log.child({ user: 7, level: "x", gone: 1 }).child({ user: "a\nb", cycle, gone: undefined });
  child.warn("slow");
  log.warn("plain");
  expect(parsed().map(({ time: _, ...line }) => line)).toEqual([
    { level: "warn", tag: "[db]", message: "slow", user: "a\nb", _level: "x", cycle: { self: "[circular]" } },
    { level: "warn", tag: "[db]", message: "plain" },
  ]);
  configureLogs({ format: "text" });
  child.error(new Error("down"));
  expect(lines.at(-1)).toMatch(/Error: down user="a\\nb" _level=x cycle=\{"self":"\[circular\]"\}\n +at /);
  expect(() => log.child("user")).toThrow('child(): got "user"; expected fields');
});

// Async generators as server-sent events, and the client that reads them.

import { expect, test } from "bun:test";
import { EventEmitter, on } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { apiClient } from "signalbox";
import { endpoint, problem, reply } from "signalbox/server";
import { z } from "zod";
import { project } from "../docs/pages.js";
import { captured, holds, until } from "../support/helpers.js";
import { ask, launch } from "../support/project.js";
import { serve } from "./serve.js";

/** Returns the values of a stream, and then its error if it has one. */
async function drain(stream) {
  const values = [];
  try {
    for await (const value of await stream) values.push(value);
  } catch (error) {
    values.push(error);
  }
  return values;
}

/** A handler that yields `values`, and then throws `thrown` if there is one. */
const yielding = (values, thrown) =>
  async function* () {
    yield* values;
    if (thrown) throw thrown();
  };

test("any values arrive in order, however the bytes are split, and the loop ends", async () => {
  let [values, size] = [];
  using server = serve([endpoint("GET /", () => yielding(values)())]);
  const call = apiClient({
    base: server.url,
    async fetch(url) {
      const response = await fetch(url);
      const bytes = Buffer.from((await response.text()).replaceAll("\n", size % 2 ? "\r\n" : "\n"));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
        bytes.subarray(index * size, (index + 1) * size),
      );
      return new Response(async function* () {
        yield* chunks;
      }, response);
    },
  });
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom("a\n\nevent: end\n\n", "é😀\u2028", "", undefined),
  );
  await holds(
    fc.asyncProperty(fc.array(value, { maxLength: 5 }), fc.integer({ min: 1, max: 9 }), async (...given) => {
      [values, size] = given;
      expect(await drain(call("GET /"))).toEqual(JSON.parse(JSON.stringify(values)));
    }),
    60,
  );
});

test("a throw is an error response before the first value, and an error of the loop after it", async () => {
  using logged = captured("error");
  using server = serve([
    endpoint(
      "GET /early",
      yielding([], () => problem(403, "No")),
    ),
    endpoint(
      "GET /late",
      yielding([1], () => problem(403, "No")),
    ),
    endpoint(
      "GET /crash",
      yielding([1], () => new Error("secret")),
    ),
    endpoint("GET /map", yielding([1, new Map()])),
  ]);
  const refusal = { name: "HttpError", status: 403, body: { detail: "No" } };
  expect([(await server.fetch("early")).status, await server.failure("GET /early")]).toMatchObject([403, refusal]);
  expect(await drain(server.call("GET /late", { reconnect: true }))).toMatchObject([1, refusal]);
  for (const route of ["GET /crash", "GET /map"])
    expect(await drain(server.call(route))).toMatchObject([1, { status: 500 }]);
  expect([await (await server.fetch("crash")).text(), logged.lines.length]).toEqual([
    expect.not.stringContaining("secret"),
    3,
  ]);
});

test("a stream may have a body, a result schema and headers, and is never compressed", async () => {
  const handler = ({ body }) =>
    reply(yielding([{ text: body.repeat(2000), hash: "secret" }])(), { headers: { "x-own": "1" } });
  using server = serve([endpoint("POST /", { body: z.string(), result: z.object({ text: z.string() }) }, handler)]);
  expect(await drain(server.call("POST /", { body: "a" }))).toEqual([{ text: "a".repeat(2000) }]);
  const { headers } = await server.fetch("/", {
    method: "POST",
    body: '"a"',
    headers: { "content-type": "application/json" },
  });
  expect(["x-own", "content-encoding", "content-type"].map((name) => headers.get(name))).toEqual([
    "1",
    null,
    "text/event-stream",
  ]);
  expect((await server.failure("POST /", { body: "a", reconnect: true })).message).toContain(
    "expected a GET for reconnect",
  );
});

test.each(["break", "abort", "HEAD"])(
  "after %s the generator ends, its listener is removed, and nothing is logged",
  async (how) => {
    using logged = captured("error");
    const bus = new EventEmitter();
    let ended = 0;
    using server = serve([
      endpoint("GET /", async function* ({ signal }) {
        const changes = on(bus, "change", { signal });
        try {
          yield "ready";
          yield* changes;
        } finally {
          ended++;
        }
      }),
    ]);
    const controller = new AbortController();
    if (how === "HEAD") expect((await ask(server, "", {}, "HEAD")).headers["content-type"]).toBe("text/event-stream");
    else {
      const read = async () => {
        for await (const _ of await server.call("GET /", { signal: controller.signal, reconnect: true })) {
          if (how === "break") break;
          setTimeout(() => controller.abort());
        }
      };
      expect(await read().catch(({ name }) => name)).toBe(how === "abort" ? "AbortError" : undefined);
    }
    await until(() => ended);
    expect([bus.listenerCount("change"), ended, logged.lines]).toEqual([0, 1, []]);
  },
);

test("a generator that ignores its signal ends at its next value", async () => {
  let running = 0;
  using server = serve([
    endpoint("GET /", async function* () {
      running++;
      try {
        for (;;) yield await Bun.sleep(5);
      } finally {
        running--;
      }
    }),
  ]);
  for (const _ of [1, 2, 3]) for await (const _ of await server.call("GET /")) break;
  await until(() => !running);
  expect(running).toBe(0);
});

test("a reader that takes nothing stops the generator, which ends when the reader leaves", async () => {
  let [count, isEnded] = [0, false];
  using server = serve([
    endpoint("GET /", async function* () {
      try {
        while (++count < 5000) yield "a".repeat(100_000);
      } finally {
        isEnded = true;
      }
    }),
  ]);
  const socket = connect(server.port, "127.0.0.1").pause();
  socket.write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
  for (let before; count !== before || !count; await Bun.sleep(100)) before = count;
  socket.destroy();
  await until(() => isEnded);
  expect(count).toBeLessThan(500);
});

test("a cut throws, and with reconnect the loop goes on through cuts and a 5xx, with new headers, until a 4xx", async () => {
  const events = (text) => new Response(text, { headers: { "content-type": "text/event-stream" } });
  const answers = [
    events("data: 1\n\ndata: 12"),
    problem(502),
    events("data: 2\n\ndata: 3\n"),
    events("data: 4\n\n"),
    problem(401),
  ];
  const tokens = [];
  let count = 0;
  const call = apiClient({
    headers: () => ({ token: `${count++}` }),
    fetch: (_, { headers }) => tokens.push(headers.get("token")) && answers.shift(),
  });
  expect(await drain(call("GET /a", { query: { key: "secret" } }))).toMatchObject([
    1,
    { message: "apiClient(): the connection of GET /a was cut" },
  ]);
  expect(await drain(call("GET /a", { reconnect: true }))).toMatchObject([2, 4, { status: 401 }]);
  expect(tokens).toEqual(["0", "1", "2", "3", "4"]);
});

test("an abort during the back-off ends the attempts", async () => {
  const controller = new AbortController();
  let attempts = 0;
  const fail = () => {
    attempts++;
    setTimeout(() => controller.abort());
    return problem(503);
  };
  const error = await apiClient({ fetch: fail })("GET /", { reconnect: true, signal: controller.signal }).catch(
    (error) => error,
  );
  expect([error.name, attempts]).toEqual(["AbortError", 1]);
});

test("open streams do not hold a shutdown, their clean-up runs before onStop, and each client sees a cut", async () => {
  using folder = project({
    "server.ts": `import { apiRoutes, endpoint, stopOnSignal } from "signalbox/server"; import { once } from "node:events";
      const server = Bun.serve({ hostname: "localhost", routes: apiRoutes([
        endpoint("GET /polite", async function* ({ signal }) { yield 1; await once(signal, "abort"); await Bun.sleep(50); console.log("cleaned"); }),
        endpoint("GET /deaf", async function* () { yield 1; await new Promise(() => {}); }),
        endpoint("GET /silent", async function* () { console.log("waiting"); await new Promise(() => {}); }),
      ]) });
      stopOnSignal(server, { timeout: 600_000, onStop: () => console.log("stopped") });
      console.log(String(server.url));`,
  });
  using server = await launch(folder.path, ["bun", "server.ts"]);
  const call = apiClient({ base: server.url });
  const streams = [await call("GET /polite"), await call("GET /deaf"), call("GET /silent")].map(drain);
  await until(() => server.output.includes("waiting"));
  server.child.kill();
  const cut = [1, { name: "TypeError" }];
  expect([await Promise.all(streams), await server.child.exited]).toMatchObject([[cut, cut, [{ status: 503 }]], 0]);
  await until(() => server.output.includes("stopped"));
  expect(server.output.trim().split("\n").slice(2)).toEqual(["cleaned", "stopped"]);
});

test("a problem or an error that a generator returns fails the call, and one problem serves many calls", async () => {
  using logged = captured("error");
  const refusal = problem(401, "No");
  const returning = (values, result) =>
    async function* () {
      yield* values;
      return result;
    };
  using server = serve([
    endpoint("GET /early", returning([], refusal)),
    endpoint("GET /late", returning([1], refusal)),
    endpoint("GET /error", returning([1], new Error("a"))),
    endpoint.use(() => refusal)("GET /check", () => 1),
  ]);
  const refused = { status: 401, body: { detail: "No" } };
  for (const _ of [1, 2, 3]) {
    const outcomes = ["GET /early", "GET /check", "GET /late"].map((route) => drain(server.call(route)));
    expect(await Promise.all(outcomes)).toMatchObject([[refused], [refused], [1, refused]]);
  }
  expect([await drain(server.call("GET /error")), logged.lines.length]).toMatchObject([[1, { status: 500 }], 1]);
});

test.each([
  [false, 0],
  [false, 2],
  [true, 0],
  [true, 2],
])("with reconnect %p, return() closes a quiet stream after %i calls of next()", async (reconnect, reads) => {
  const bus = new EventEmitter();
  using server = serve([
    endpoint("GET /", async function* ({ signal }) {
      const changes = on(bus, "change", { signal });
      yield "ready";
      yield* changes;
    }),
  ]);
  const iterator = (await server.call("GET /", { reconnect }))[Symbol.asyncIterator]();
  if (reads) await iterator.next();
  const pending = reads ? iterator.next() : { done: true };
  await iterator.return();
  await until(() => !bus.listenerCount("change"));
  expect([(await pending).done, bus.listenerCount("change")]).toEqual([true, 0]);
});

test("reconnect does not retry a mistake in the call", async () => {
  const fetch = () => expect.unreachable();
  const calls = [{ "x-name": "a\nb" }, () => JSON.parse("{}").a.b].map((headers) => apiClient({ headers, fetch }));
  for (const call of calls) await expect(call("GET /", { reconnect: true })).rejects.toThrow(TypeError);
});

test("a reply with a bad header does not start its generator", async () => {
  using _logged = captured("error");
  let starts = 0;
  async function* events() {
    yield starts++;
  }
  using server = serve([endpoint("GET /", () => reply(events(), { headers: { a: "b\nc" } }))]);
  expect([(await server.failure("GET /")).status, starts]).toEqual([500, 0]);
});

test("an edit under bun --hot cuts the streams, so that a client reconnects to the new code", async () => {
  const source = (value) => `import { apiRoutes, endpoint } from "signalbox/server";
    const events = endpoint("GET /", async function* () { yield ${value}; await new Promise(() => {}); });
    console.log(String(Bun.serve({ hostname: "localhost", routes: apiRoutes([events]) }).url));`;
  using folder = project({ "server.ts": source(1) });
  using server = await launch(folder.path, ["bun", "--hot", "server.ts"]);
  const values = [];
  for await (const value of await apiClient({ base: server.url })("GET /", { reconnect: true })) {
    if (values.push(value) === 2) break;
    folder.write("server.ts", source(2));
  }
  expect(values).toEqual([1, 2]);
});

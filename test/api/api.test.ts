// `endpoint`, `apiRoutes` and `apiClient`, together against a real server.

import { afterAll, expect, test } from "bun:test";
import { type } from "arktype";
import fc from "fast-check";
import { apiClient, fetchJson, fieldErrors, form, HttpError } from "signalbox";
import { apiRoutes, endpoint } from "signalbox/server";
import * as v from "valibot";
import { z } from "zod";
import { project } from "../docs/pages.js";
import { captured, holds, until } from "../support/helpers.js";
import { ask, run } from "../support/project.js";

const echo = ({ params, query, body }) => ({ params, query, body });
const raise = (thrown) => () => {
  throw thrown;
};
const rows = z.array(z.object({ count: z.number("Count") })).optional();
const SCHEMAS = {
  zod: z.object({ title: z.string().min(2, "Short"), rows }),
  valibot: v.object({
    title: v.pipe(v.string(), v.minLength(2, "Short")),
    rows: v.optional(v.array(v.object({ count: v.number("Count") }))),
  }),
  async: z.object({ title: z.string().refine(async (text) => text.length > 1, "Short"), rows }),
};
const QUERIES = {
  zod: z.object({ tag: z.array(z.string().min(2)).default([]), page: z.coerce.number().min(1).default(1) }),
  valibot: v.object({
    tag: v.optional(v.array(v.pipe(v.string(), v.minLength(2))), []),
    page: v.optional(v.pipe(v.string(), v.transform(Number), v.minValue(1), v.integer()), "1"),
  }),
};
const api = [
  endpoint("GET /notes/:id", echo),
  endpoint("DELETE /notes/:noteId", ({ params }) => params),
  endpoint("POST /notes/new", () => {}),
  endpoint("GET /é", () => null),
  endpoint("GET /", async () => new Date(0)),
  endpoint("PUT /any", { body: z.unknown() }, echo),
  endpoint("PUT /ark", { body: type({ title: "string" }) }, echo),
  endpoint("PUT /small", { body: z.unknown(), maxBody: 4 }, echo),
  endpoint("PUT /raw", ({ request, server }) => Promise.all([request.text(), server.port])),
  endpoint("GET /headers", ({ request }) => ["a", "b"].map((name) => request.headers.get(name))),
  endpoint("GET /slow", () => new Promise(() => {})),
  endpoint("GET /denied", raise(new Response("no", { status: 401 }))),
  endpoint("POST /taken", raise(fieldErrors({ title: "Taken" }))),
  endpoint("GET /crash", raise(new Error("secret"))),
  endpoint("GET /returned", () => new Error("secret")),
  endpoint("GET /bigint", () => ({ secret: 1n })),
  endpoint("GET /upstream", raise(new HttpError(422, { errors: { a: "secret" } }))),
  endpoint("GET /pair", { query: z.object({ tag: z.array(z.string()).min(2, "Two") }) }, echo),
  endpoint("GET /schema", { query: z.object({}).transform(raise(new Error("secret"))) }, echo),
  ...Object.entries(SCHEMAS).map(([name, body]) => endpoint(`POST /body/${name}`, { body }, echo)),
  ...Object.entries(QUERIES).map(([name, query]) => endpoint(`GET /query/${name}`, { query }, ({ query }) => query)),
];
const server = Bun.serve({ hostname: "localhost", port: 0, routes: apiRoutes(api) });
afterAll(() => void server.stop(true));
const call = apiClient({ base: server.url });
const failure = (...args) =>
  call(...args).then(
    () => expect.unreachable(),
    (error) => error,
  );
const put = (path, body, contentType = "application/json") =>
  fetch(server.url + path, { method: "PUT", body, headers: { "content-type": contentType } });

test("results are JSON, undefined is a 204, and a Response is sent as it is", async () => {
  expect(await Promise.all(["GET /", "GET /é", "POST /notes/new"].map((route) => call(route)))).toEqual([
    "1970-01-01T00:00:00.000Z",
    null,
    undefined,
  ]);
  expect((await ask(server, "notes/new", {}, "POST")).status).toBe(204);
  expect(await failure("GET /denied")).toMatchObject({ name: "HttpError", status: 401, body: "no" });
  expect(await (await put("raw", "text", "text/plain")).json()).toEqual(["text", server.port]);
});

test("any text survives as a param, and as a name or a value in the query", async () => {
  const text = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("a/b", "%2F", "%", "..a", "a b+c", "?#&=", "\\", "__proto__", "$&", ":id", "\0"),
  );
  await holds(
    fc.asyncProperty(
      text.filter((id) => !/^\.{0,2}$/.test(id)),
      text,
      fc.array(text, { minLength: 1, maxLength: 3 }),
      async (id, name, values) => {
        const { params, query } = await call("GET /notes/:id", { params: { id }, query: { [name]: values } });
        expect([params, Object.entries(query)]).toEqual([{ id }, [[name, values.length > 1 ? values : values[0]]]]);
      },
    ),
  );
  const query = { a: undefined, b: null, c: [], d: 0, e: false, f: "", g: new Date(0), h: ".." };
  expect((await call("GET /notes/:id", { params: { id: 0 }, query })).query).toEqual({
    d: "0",
    e: "false",
    f: "",
    g: "1970-01-01T00:00:00.000Z",
    h: "..",
  });
});

test.each([["."], [".."], [""], [undefined], [Number.NaN], [{}], ["\ud800"]])("the param %p is an error", async (id) =>
  expect((await failure("GET /notes/:id", { params: { id } })).message).toContain("for :id in /notes/:id"),
);

test.each(Object.keys(SCHEMAS))(
  "with %s, the handler gets the output, and a 422's messages reach a form",
  async (name) => {
    const route = `POST /body/${name}`;
    expect((await call(route, { body: { title: "ok", extra: 1 } })).body).toEqual({ title: "ok" });
    const initial = { title: "a", rows: [{ count: 1 }, { count: "x" }] };
    const error = await failure(route, { body: initial });
    expect([error.headers.get("content-type"), error.body]).toMatchObject([
      "application/problem+json",
      { status: 422, title: "Unprocessable Content", errors: { "rows.1.count": ["Count"] } },
    ]);
    const order = form({ initial, submit: (body) => call(route, { body }) });
    const errors = ["title", "rows.1.count"].map((path) => order.field(path).error);
    await order.submit();
    expect([errors.map((signal) => signal.get()), order.error.get()]).toEqual([["Short", "Count"], undefined]);
  },
);

test("fieldErrors is a 422, which only this client passes to a form's fields", async () => {
  const seen = [];
  for (const submit of [() => call("POST /taken"), () => fetchJson(`${server.url}taken`, { method: "POST" })]) {
    const note = form({ initial: { title: "" }, submit });
    const { error } = note.field("title");
    await note.submit();
    seen.push([error.get(), note.error.get()?.status]);
  }
  expect(seen).toEqual([
    ["Taken", undefined],
    [undefined, 422],
  ]);
});

test.each(Object.keys(QUERIES))("with %s, an array in the query may have any length", async (name) => {
  const route = `GET /query/${name}`;
  for (const tag of [[], ["aa"], ["aa", "bb"]])
    expect(await call(route, { query: { tag, page: 2 } })).toEqual({ tag, page: 2 });
  const paths = async (query) => Object.keys((await failure(route, { query })).body.errors);
  expect([await paths({ tag: ["aa"], page: "x" }), await paths({ tag: ["a"] }), await paths({ page: 0 })]).toEqual([
    ["page"],
    ["tag.0"],
    ["page"],
  ]);
});

test("a single value for an array gets the array's message", async () => {
  expect((await failure("GET /pair", { query: { tag: ["a"] } })).body.errors).toEqual({ tag: ["Two"] });
});

const BODIES = [
  [200, "{}", "Application/JSON; charset=utf-8"],
  [200, "\ufeff{}"],
  [200, JSON.stringify(`\\"${"[".repeat(500)}`)],
  [200, "[".repeat(128) + "]".repeat(128)],
  [400, "[".repeat(129) + "]".repeat(129)],
  [400, '{"a":'.repeat(50_000)],
  [400, "{"],
  [400, ""],
  [400, new Uint8Array([34, 0xff, 34])],
  [415, "{}", "text/plain"],
  [415, "{}", "text/plain; application/json"],
  [415, "{}", "application/jsonp"],
  [200, `"${"a".repeat(2 ** 20 - 2)}"`],
  [413, `"${"a".repeat(2 ** 20 - 1)}"`],
];

test("a body must be JSON, in UTF-8, and neither too deep nor too large", async () => {
  const statuses = [];
  for (const [, ...rest] of BODIES) statuses.push((await (await put("any", ...rest)).json()).status ?? 200);
  expect(statuses).toEqual(BODIES.map(([status]) => status));
});

test("a body may be left out only if its schema allows that", async () => {
  expect([(await call("PUT /any")).body, (await failure("PUT /ark")).status]).toEqual([undefined, 422]);
  expect([
    (await call("PUT /small", { body: null })).body,
    (await failure("PUT /small", { body: false })).status,
  ]).toEqual([null, 413]);
});

test.each(["Content-Length: 9999999\r\n\r\n[", "Transfer-Encoding: chunked\r\n\r\n3\r\n[1,\r\n3\r\n[1,\r\n"])(
  "a large body is refused before it ends: %j",
  async (rest) => {
    let answer = "";
    using socket = await Bun.connect({
      hostname: "localhost",
      port: server.port,
      socket: { data: (_, bytes) => (answer += bytes) },
    });
    socket.write(`PUT /small HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${rest}`);
    await until(() => answer);
    expect(answer).toStartWith("HTTP/1.1 413");
  },
);

test.each(["crash", "returned", "bigint", "upstream", "schema"])(
  "/%s is logged, and is a 500 that reveals nothing",
  async (path) => {
    using logged = captured("error");
    expect((await failure(`GET /${path}`)).body).toEqual({
      type: "about:blank",
      title: "Internal Server Error",
      status: 500,
    });
    expect(logged.lines).toEqual([expect.stringMatching(new RegExp(`GET /${path} threw \\w*Error`))]);
  },
);

test("HEAD follows GET, paths that overlap share their methods, and any other method is a 405", async () => {
  const head = await ask(server, "notes/1", {}, "HEAD");
  expect([head.status, head.body.length, +head.headers["content-length"]]).toEqual([
    200,
    0,
    (await ask(server, "notes/1")).body.length,
  ]);
  expect([(await call("GET /notes/new")).params, await call("DELETE /notes/new")]).toEqual([
    { id: "new" },
    { noteId: "new" },
  ]);
  const refusal = async (method, path) => {
    const { status, headers } = await ask(server, path, {}, method);
    return [status, headers.allow];
  };
  expect([
    await refusal("POST", "notes/1"),
    await refusal("PUT", "notes/new"),
    await refusal("GET", "taken"),
    await refusal("GET", "none"),
  ]).toEqual([
    [405, "GET, HEAD, DELETE"],
    [405, "GET, HEAD, POST, DELETE"],
    [405, "POST"],
    [404, undefined],
  ]);
});

test("headers are read on each call, fetch can be replaced, and a call can be aborted", async () => {
  let token;
  const statuses = [];
  const client = apiClient({
    base: server.url.href,
    headers: async () => ({ a: token, b: "shared" }),
    async fetch(url, init) {
      const response = await fetch(url, init);
      statuses.push(response.status);
      return response;
    },
  });
  expect(await client("GET /headers")).toEqual([null, "shared"]);
  token = "t";
  expect(await client("GET /headers", { headers: new Headers({ B: "own" }) })).toEqual(["t", "own"]);
  const controller = new AbortController();
  const slow = client("GET /slow", { signal: controller.signal });
  controller.abort();
  expect([(await slow.catch((error) => error)).name, statuses]).toEqual(["AbortError", [200, 200]]);
});

test("mistakes name themselves", async () => {
  for (const route of [
    "/notes",
    "get /notes",
    "GET notes",
    "GET /a/*",
    "GET /a?b",
    "GET /a/../b",
    "GET //a",
    "GET /:id?",
  ])
    expect(() => endpoint(route, echo)).toThrow("expected a method and a path");
  expect(() => endpoint("GET /a", { body: z.string() }, echo)).toThrow("expected a method that has a body");
  expect(() => endpoint("POST /a", z.string(), echo)).toThrow("expected options among { body, query, form, result");
  expect(() => endpoint("POST /a", { body: { title: z.string() } }, echo)).toThrow("expected a Standard Schema");
  expect(() => apiRoutes([api[0], endpoint("GET /notes/:other", echo)])).toThrow(
    'two endpoints have the route "GET /notes/:other"',
  );
  expect(() => apiRoutes([api])).toThrow("expected the result of endpoint()");
  expect((await failure("GET /", { query: { a: {} } })).message).toContain("for a in the query");
});

test("no server code reaches the page", () => {
  using folder = project({
    "api.ts": 'import { endpoint } from "signalbox/server"; export const api = [endpoint("GET /a", () => "secret")];',
    "app.ts":
      'import { apiClient } from "signalbox"; import type { api } from "./api.js"; apiClient<typeof api>()("GET /a");',
  });
  const code = run(folder.path, "bun", "build", "app.ts", "--production");
  expect(["apiClient", "secret", "problem+json", "async_hooks"].filter((text) => code.includes(text))).toEqual([
    "apiClient",
  ]);
});

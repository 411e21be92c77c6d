// `endpoint.use`, `problem`, `reply`, `result`, `signal` and compression.

import { expect, test } from "bun:test";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { HttpError } from "signalbox";
import { endpoint, problem, reply } from "signalbox/server";
import { z } from "zod";
import { captured, until } from "../support/helpers.js";
import { ask } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";
import { serve } from "./serve.js";

const signedIn = endpoint.use(async ({ request }) => {
  const user = request.headers.get("x-user");
  if (!user) throw problem(401, "Sign in first.", { headers: { "www-authenticate": "Bearer" } });
  return { user };
});
const as = (user) => ({ headers: { "x-user": user } });

test("checks run in order, see what earlier ones returned, and do not change the function that they extend", async () => {
  const owner = signedIn.use(({ user, params }) => (user === params.name ? { role: "owner" } : problem(403)));
  const echo = ({ request: _request, server: _server, signal, ...rest }) => ({ ...rest, isAborted: signal.aborted });
  using server = serve([owner("GET /users/:name", echo), signedIn("GET /me", echo), endpoint("GET /", echo)]);
  const params = { name: "ada" };
  expect(await server.call("GET /users/:name", { params, ...as("ada") })).toEqual({
    params,
    query: {},
    user: "ada",
    role: "owner",
    isAborted: false,
  });
  expect((await server.failure("GET /users/:name", { params, ...as("bo") })).status).toBe(403);
  expect([(await server.call("GET /me", as("bo"))).role, (await server.call("GET /")).user]).toEqual([
    undefined,
    undefined,
  ]);
});

test("a refused caller learns nothing of the input, however wrong that is", async () => {
  const secret = z.object({ kind: z.enum(["classified"]) });
  using server = serve([
    signedIn("PUT /json", { body: secret, query: secret, maxBody: 5 }, () => {}),
    signedIn("PUT /form", { form: secret }, () => {}),
  ]);
  for (const path of ["json", "form"]) {
    const response = await server.fetch(path, { method: "PUT", body: "far too long, and no JSON" });
    expect([
      response.headers.get("www-authenticate"),
      response.headers.get("content-type"),
      await response.json(),
    ]).toEqual([
      "Bearer",
      "application/problem+json",
      { type: "about:blank", title: "Unauthorized", status: 401, detail: "Sign in first." },
    ]);
  }
});

test.each([[false], [null], [true], [new Error("no")], [{ body: 1 }], [{ signal: 1 }], [new (class User {})()]])(
  "a check that returns %p lets no one in",
  async (result) => {
    using logged = captured("error");
    using server = serve([endpoint.use(() => result)("GET /", () => expect.unreachable())]);
    expect([(await server.failure("GET /")).status, logged.lines.length]).toEqual([500, 1]);
  },
);

test("two requests at once keep their own check's result", async () => {
  const { promise, resolve } = Promise.withResolvers();
  const seen = [];
  const handler = async (context) => {
    if (seen.push(context) === 2) resolve();
    await promise;
    return context.user;
  };
  using server = serve([signedIn("GET /", handler)]);
  expect(await Promise.all(["ada", "bo"].map((user) => server.call("GET /", as(user))))).toEqual(["ada", "bo"]);
});

test("reply sets the status and headers of any result, and keeps each cookie", async () => {
  const headers = [
    ["set-cookie", "a=1"],
    ["set-cookie", "b=2"],
    ["cache-control", "max-age=5"],
  ];
  const values = { json: { id: 1 }, nothing: undefined, bytes: new Blob(["b"]), late: Promise.resolve(2) };
  using server = serve([endpoint("GET /:kind", ({ params }) => reply(values[params.kind], { status: 201, headers }))]);
  for (const [kind, text] of Object.entries({ json: '{"id":1}', nothing: "", bytes: "b", late: "2" })) {
    const response = await server.fetch(kind);
    expect([
      response.status,
      response.headers.getSetCookie(),
      response.headers.get("cache-control"),
      await response.text(),
    ]).toEqual([201, ["a=1", "b=2"], "max-age=5", text]);
  }
});

test("only the output of the result's schema is sent, and a misfit is a logged 500", async () => {
  using logged = captured("error");
  const result = z.object({ name: z.string().refine(async () => true), at: z.date() });
  const user = { name: "Ada", at: new Date(0), hash: "secret" };
  using server = serve([
    endpoint("GET /plain", { result }, () => user),
    endpoint("GET /reply", { result }, async () => reply(user, { status: 201 })),
    endpoint("GET /problem", { result }, () => problem(404)),
    endpoint("GET /misfit", { result }, () => ({ ...user, name: 1 })),
    endpoint("GET /nothing", { result }, () => {}),
    endpoint("GET /upstream", () => Promise.reject(new HttpError(401))),
  ]);
  for (const route of ["GET /plain", "GET /reply"])
    expect(await server.call(route)).toEqual({ name: "Ada", at: "1970-01-01T00:00:00.000Z" });
  const statuses = [];
  for (const path of ["problem", "misfit", "nothing", "upstream"]) statuses.push((await server.fetch(path)).status);
  expect(statuses).toEqual([404, 500, 500, 500]);
  expect(logged.lines[0]).toContain("result.name does not fit the result schema");
});

test("the signal aborts when the client leaves, and that is not logged, though another abort is", async () => {
  using logged = captured("error");
  const events = [];
  using server = serve([
    endpoint("GET /slow", async ({ signal }) => {
      events.push("began");
      await new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason))).finally(() =>
        events.push("ended"),
      );
    }),
    endpoint("GET /own", () => AbortSignal.abort().throwIfAborted()),
  ]);
  const controller = new AbortController();
  const answer = server.failure("GET /slow", { signal: controller.signal });
  await until(() => events.length);
  controller.abort();
  await answer;
  await until(() => events.length === 2);
  expect([(await server.failure("GET /own")).status, logged.lines]).toEqual([
    500,
    [expect.stringContaining("GET /own")],
  ]);
});

test.each([
  ["a".repeat(2000), "gzip, br", "br"],
  ["é".repeat(600), "gzip", "gzip"],
  ["a".repeat(2000), "gzip;q=0", undefined],
  ["a".repeat(2000), undefined, undefined],
  ["a".repeat(1000), "gzip", undefined],
])("a result is compressed if it is over 1 kB, as the client allows (%#)", async (text, accepted, encoding) => {
  using server = serve([
    endpoint("GET /", () => reply(text, { headers: { vary: "Cookie" } })),
    endpoint("GET /plain", () => text),
  ]);
  const vary = Buffer.byteLength(text) > 1024 ? ["Accept-Encoding"] : [];
  for (const [path, own] of [
    ["", ["Cookie"]],
    ["plain", []],
  ]) {
    const { headers, body } = await ask(server, path, accepted && { "accept-encoding": accepted });
    const decode = { br: brotliDecompressSync, gzip: gunzipSync }[encoding] ?? String;
    expect([headers["content-encoding"], headers.vary ?? "", JSON.parse(decode(body))]).toEqual([
      encoding,
      [...own, ...vary].join(", "),
      text,
    ]);
  }
});

test("mistakes name themselves", () => {
  expect(() => endpoint.use({})).toThrow("endpoint.use(): got Object; expected a function");
  expect(() => problem(200)).toThrow("problem(): got 200; expected a status from 400 to 599");
  expect(() => problem(400, { detail: "a" })).toThrow("expected text for detail");
  expect(() => reply(1, 201)).toThrow("expected options among { status, headers }");
  expect(() => reply(1, { status: 204 })).toThrow("a 204 has no body");
  expect(() => endpoint("PUT /", { body: z.any(), form: z.any() }, () => {})).toThrow("either a body or a form");
});

test.each([
  ["at once", (inner) => inner],
  ["in a promise", async (inner) => inner],
])("a reply that wraps another, %s, adds its status and headers", async (_, wrap) => {
  const inner = () => reply({ a: 1 }, { status: 201, headers: { "set-cookie": "a=1", own: "in" } });
  using server = serve([
    endpoint("GET /", () => reply(wrap(inner()), { headers: { "set-cookie": "b=2", own: "out" } })),
  ]);
  const response = await server.fetch("/");
  const { status, headers } = response;
  expect([status, headers.getSetCookie(), headers.get("own")]).toEqual([201, ["a=1", "b=2"], "out"]);
  expect(await response.json()).toEqual({ a: 1 });
});

slowTest("a slow check does not cut a large upload, nor a pause the bytes that answer a POST", async () => {
  const pause = () => Bun.sleep(14_000);
  async function* bytes() {
    yield "a";
    await pause();
    yield "b";
  }
  using server = serve([
    endpoint.use(pause)("PUT /", { form: z.object({ file: z.file() }) }, ({ form }) => form.file.size),
    endpoint("POST /", { body: z.number() }, () => new Response(bytes()).body),
  ]);
  const file = new File([new Uint8Array(5e6)], "a");
  const [size, blob] = await Promise.all([
    server.call("PUT /", { form: { file } }),
    server.call("POST /", { body: 1 }),
  ]);
  expect([size, await blob.text()]).toEqual([5e6, "ab"]);
});

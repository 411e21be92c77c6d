// What arrives is what the types say: results, bodies and queries.

import { expect, test } from "bun:test";
import { createReadStream } from "node:fs";
import { type } from "arktype";
import fc from "fast-check";
import { fetchJson, form } from "signalbox";
import { endpoint } from "signalbox/server";
import * as v from "valibot";
import { z } from "zod";
import { z as z3 } from "zod/v3";
import { project } from "../docs/pages.js";
import { captured, holds } from "../support/helpers.js";
import { attempt } from "../support/project.js";
import { serve } from "./serve.js";

test.each([
  ["a file", () => Bun.file(import.meta.path).slice(0, 7), "// What"],
  ["a Blob of JSON", () => new Blob(['{"a":1}'], { type: "application/json" }), '{"a":1}'],
  ["an empty Blob", async () => new Blob([]), ""],
  ["a stream of Node's", () => createReadStream(import.meta.path, { end: 6 }), "// What"],
  ["a stream of Node's text", () => createReadStream(import.meta.path, { end: 6, encoding: "utf8" }), "// What"],
  ["a stream", () => new Blob(["bytes"]).stream(), "bytes"],
])("%s is sent as bytes, and arrives as a Blob", async (_, handler, text) => {
  using server = serve([endpoint("GET /", handler)]);
  const blob = await server.call("GET /");
  expect([blob instanceof Blob, await blob.text()]).toEqual([true, text]);
});

test("a missing file is a 404", async () => {
  using server = serve([endpoint("GET /", () => Bun.file("no such file"))]);
  expect((await server.failure("GET /")).status).toBe(404);
});

test.each([
  ["Map", new Map([[1, 2]])],
  ["Set", new Set([1])],
  ["Array Iterator", [1].values()],
  ["Iterator Helper", [1].values().map(String)],
  ["Generator", (function* () {})()],
  ["Uint8Array", new Uint8Array(1)],
  ["Uint8Array", Buffer.from("a")],
  ["Error", new RangeError("a")],
  ["BigInt", 1n],
  ["Promise", Promise.resolve(1)],
  ["Blob", new Blob([])],
])("a %s inside a result is a logged 500 that names the path", async (name, value) => {
  using logged = captured("error");
  using server = serve([endpoint("GET /", () => ({ rows: [{}, { value }] }))]);
  expect((await server.failure("GET /")).status).toBe(500);
  expect(logged.lines).toEqual([expect.stringContaining(`result.rows.1.value is of type ${name}`)]);
});

test("any JSON, a class instance and a value with toJSON are sent whole", async () => {
  let result;
  using server = serve([endpoint("GET /", () => result)]);
  const others = fc.constantFrom(
    new URL("http://a/"),
    new Date(0),
    new (class {
      a = 1;
    })(),
    Object.create(null),
  );
  await holds(
    fc.asyncProperty(fc.array(fc.oneof(fc.jsonValue(), others)), async (value) => {
      result = value;
      expect(await server.call("GET /")).toEqual(JSON.parse(JSON.stringify(value)));
    }),
    50,
  );
});

test("a File in a JSON body rejects the call with the remedy", async () => {
  using server = serve([endpoint("PUT /", { body: z.any() }, () => expect.unreachable())]);
  const { message } = await server.failure("PUT /", { body: { image: new File(["a"], "a.png") } });
  expect(message).toMatch(/body.image is of type (File|Blob), which JSON cannot hold; send/);
});

const QUERIES = {
  zod: z.object({ on: z.boolean(), count: z.number(), ids: z.array(z.int()).default([]), text: z.string() }),
  "zod, coercing": z.object({
    on: z.coerce.boolean(),
    count: z.coerce.number(),
    ids: z.array(z.coerce.number()).catch([]),
    text: z.union([z.string(), z.number()]),
  }),
  "zod, with unions": z.object({
    on: z.union([z.literal(true), z.literal(false)]),
    count: z.number().nullable(),
    ids: z.union([z.array(z.number()), z.literal("all")]),
    text: z.string(),
  }),
  "zod 3": z3.object({
    on: z3.boolean(),
    count: z3.number(),
    ids: z3.array(z3.number()).default([]),
    text: z3.string(),
  }),
  ArkType: type({ on: "boolean", count: "number", ids: "number.integer[]", text: "string" }),
  valibot: v.object({ on: v.boolean(), count: v.number(), ids: v.optional(v.array(v.number()), []), text: v.string() }),
};

test.each(Object.keys(QUERIES))("with %s, a query arrives as the caller sent it", async (name) => {
  using server = serve([endpoint("GET /", { query: QUERIES[name] }, ({ query }) => query)]);
  const queries = fc.record({
    on: fc.boolean(),
    count: fc.double({ noNaN: true, noDefaultInfinity: true }).map((count) => count + 0),
    ids: fc.array(fc.integer(), { maxLength: 3 }),
    text: fc.constantFrom("", "007", "true", "1e3", "a"),
  });
  await holds(
    fc.asyncProperty(queries, async (query) => expect(await server.call("GET /", { query })).toEqual({ ...query })),
    50,
  );
});

test("text that is no number is a 422, and a date or a bigint is converted", async () => {
  const query = z.object({ count: z.number().optional(), at: z.date().optional(), id: z.bigint().optional() });
  using server = serve([endpoint("GET /", { query }, ({ query }) => [query.at?.getTime(), String(query.id)])]);
  expect(await server.call("GET /", { query: { at: new Date(5), id: 2n ** 70n } })).toEqual([5, String(2n ** 70n)]);
  for (const count of [" ", "0x10", "1,5", "Infinity"])
    expect(Object.keys((await server.failure("GET /", { query: { count } })).body.errors)).toEqual(["count"]);
});

const BY = z.discriminatedUnion("by", [
  z.object({ by: z.literal("name"), value: z.string() }),
  z.object({ by: z.literal("id"), value: z.number(), tags: z.array(z.string()) }),
]);
const ONE_OR_MANY = z.union([z.object({ one: z.boolean(), id: z.string() }), z.object({ id: z.array(z.string()) })]);

test.each([
  [BY, { by: "name", value: "5" }],
  [BY, { by: "id", value: 5, tags: [] }],
  [ONE_OR_MANY, { id: ["x"] }],
  [ONE_OR_MANY, { one: true, id: "x" }],
  [z.object({ id: z.union([z.email(), z.number()]) }), { id: 5 }],
  [z.object({ id: z.union([z.email(), z.number()]) }), { id: "a@example.com" }],
  [z.object({ id: z.number().meta({ id: "a/b~ é" }) }), { id: 5 }],
  [v.object({ tags: v.array(v.string()), after: v.nullable(v.number()) }), { tags: [], after: null }],
  [v.object({ tags: v.array(v.string()) }), { tags: [""] }],
])("a query arrives as it was sent, whichever branch of its schema it fits (%#)", async (schema, query) => {
  using server = serve([endpoint("GET /", { query: schema }, ({ query }) => query)]);
  expect(await server.call("GET /", { query })).toEqual(query);
});

test.each([
  ["zod", z.object({ age: z.coerce.number().optional(), at: z.date().optional(), name: z.string() })],
  ["valibot", v.object({ age: v.optional(v.number()), at: v.optional(v.date()), name: v.string() })],
])("with %s, a blank input is absent unless text fits, and a day that does not exist is a 422", async (_, query) => {
  using server = serve([endpoint("GET /", { query }, ({ query }) => query)]);
  expect(await (await server.fetch("/?age=&at=&name=")).json()).toEqual({ name: "" });
  expect((await server.fetch("/?at=2025-02-31&name=")).status).toBe(422);
  expect((await server.call("GET /", { query: { at: new Date(-1), name: "" } })).at).toBe(new Date(-1).toJSON());
});

test.each(["zod", "zod/v3"])(
  "with %s, an async check that rejects runs once, gives a 500, and does not end the process",
  (library) => {
    using folder = project({
      "server.ts": `import { apiRoutes, endpoint } from "signalbox/server"; import { z } from "${library}";
      let runs = 0;
      const text = z.string().refine(async () => { runs++; throw new Error("down"); });
      using server = Bun.serve({ hostname: "localhost", port: 0, routes: apiRoutes([
        endpoint("PUT /", { body: z.object({ text }) }, () => {}), endpoint("GET /", { query: z.object({ text }) }, () => {})]) });
      const put = await fetch(server.url, { method: "PUT", body: '{"text":""}', headers: { "content-type": "application/json" } });
      const get = await fetch(server.url + "?text=a");
      await Bun.sleep(20);
      console.log(put.status, get.status, runs);`,
    });
    expect(attempt(folder.path, "bun", "server.ts")).toMatchObject({ exitCode: 0, stdout: "500 500 2\n" });
  },
);

test.each([
  ["refine", (fail) => z.string().refine(fail)],
  ["superRefine", (fail) => z.string().superRefine(fail)],
  ["check", (fail) => z.string().check(fail)],
  ["transform", (fail) => z.string().transform(fail)],
  ["preprocess", (fail) => z.preprocess(fail, z.string())],
  ["codec", (fail) => z.codec(z.string(), z.string(), { decode: fail, encode: String })],
  ["custom", (fail) => z.custom(fail)],
  ["lazy", (fail) => z.lazy(() => z.string().refine(fail))],
  ["union", (fail) => z.union([z.number(), z.string().refine(fail).default("")])],
])("a promise from %s, deep in a zod schema, is asked for once", async (_, create) => {
  using _logged = captured("error");
  let runs = 0;
  const fail = () => Promise.reject(new Error(`down ${++runs}`));
  using server = serve([
    endpoint("PUT /", { body: z.object({ a: z.record(z.string(), z.tuple([create(fail)])) }) }, () => {}),
  ]);
  expect([(await server.failure("PUT /", { body: { a: { b: ["c"] } } })).status, runs]).toEqual([500, 1]);
});

test("in a form, an async check that rejects runs once and sets the error", async () => {
  using _logged = captured("error");
  let runs = 0;
  const validate = z.object({ text: z.string().refine(async () => Promise.reject(new Error(`down ${++runs}`))) });
  const note = form({ initial: { text: "" }, validate, submit: () => expect.unreachable() });
  await note.submit();
  expect([note.error.get().message, runs]).toEqual(["down 1", 1]);
});

test("a 422 stays small, however many issues repeat a long key", async () => {
  using server = serve([endpoint("PUT /", { body: z.record(z.string(), z.array(z.string())) }, () => {})]);
  const { body } = await server.failure("PUT /", { body: { ["é".repeat(50_000)]: Array(1000).fill(0) } });
  expect(body.status).toBe(422);
  expect(Buffer.byteLength(JSON.stringify(body))).toBeLessThan(64_000);
});

test("maxBody applies with no schema, also to a body of unknown length", async () => {
  using server = serve([endpoint("PUT /", { maxBody: 1000 }, async ({ request }) => (await request.text()).length)]);
  const put = async (body) => {
    const answer = await (await server.fetch("/", { method: "PUT", body })).json();
    return answer.status ?? answer;
  };
  const chunked = (text) =>
    async function* () {
      yield text.slice(0, 600);
      yield text.slice(600);
    };
  const [fits, over] = ["a".repeat(1000), "a".repeat(1001)];
  expect([await put(fits), await put(over), await put(chunked(fits)), await put(chunked(over))]).toEqual([
    1000, 413, 1000, 413,
  ]);
});

test("results and problems are not stored, unless the handler says otherwise", async () => {
  using upstream = serve([], {}, { "/": new Response("upstream") });
  using server = serve([
    endpoint("GET /value", () => 1),
    endpoint("GET /nothing", () => {}),
    endpoint("GET /response", () => Response.json(1)),
    endpoint("GET /fetched", () => upstream.fetch("/")),
    endpoint("GET /redirect", () => Response.redirect("/value")),
    endpoint("GET /problem", { query: z.object({ a: z.string() }) }, () => 1),
    endpoint("GET /own", () => Response.json(1, { headers: { "cache-control": "max-age=5" } })),
  ]);
  const header = async (path) => (await server.fetch(path, { redirect: "manual" })).headers.get("cache-control");
  for (const path of ["value", "nothing", "response", "fetched", "redirect", "problem"])
    expect([path, await header(path)]).toEqual([path, "no-store"]);
  expect(await header("own")).toBe("max-age=5");
});

test("a network error does not hold the URL's query", async () => {
  const server = serve([], {}, { "/": new Response() });
  server[Symbol.dispose]();
  const error = await fetchJson(`${server.url}a?api_key=secret`).catch((error) => error);
  expect(Bun.inspect(error).replace(/^\d+ \|.*/gm, "")).toContain(`${server.url}a`);
  expect(JSON.stringify(error, Object.getOwnPropertyNames(error))).not.toContain("secret");
});

import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import { endpoint, openApi, problem, reply } from "signalbox/server";
import * as v from "valibot";
import { z } from "zod";
import { project } from "../docs/pages.js";
import { attempt, root, run } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";
import { tool } from "../support/toolchains.js";
import { serve } from "./serve.js";

const user = z.object({ name: z.string(), role: z.enum(["reader", "writer"]).default("reader") }).meta({ id: "User" });
const note = z.object({ id: z.number(), title: z.string(), at: z.date(), author: user, editor: user.nullable() });
const tree = z.object({
  name: z.string(),
  get children() {
    return z.array(tree);
  },
});
const otherTree = z.lazy(() => z.object({ size: z.number(), next: otherTree.optional() }));
const stored = { id: 1, title: "a", at: new Date(0), author: { name: "Ada" }, editor: null };
const query = z.object({ tags: z.array(z.string()).default([]), page: z.number(), since: z.date().optional() });
const api = [
  endpoint("GET /notes/:id", { result: note, summary: "One note", tags: ["notes"] }, ({ params }) =>
    params.id === "1" ? stored : problem(404, "None"),
  ),
  endpoint("DELETE /notes/:noteId", { security: [{ bearer: [] }] }, () => {}),
  endpoint("GET /notes", { query, result: z.array(z.string()) }, ({ query }) => [...query.tags, `${query.page}`]),
  endpoint("POST /notes", { body: z.object({ title: z.string().min(1), author: user }), result: note }, ({ body }) =>
    reply({ ...stored, ...body }, { status: 201 }),
  ),
  endpoint("PUT /tree", { body: tree, result: tree }, ({ body }) => body),
  endpoint("PUT /trees", { body: z.object({ a: otherTree, b: tree }).optional() }, () => {}),
  endpoint(
    "PUT /avatar",
    { form: z.object({ image: z.file(), other: z.instanceof(File).optional() }), result: z.number() },
    ({ form }) => form.image.size,
  ),
  endpoint("GET /events", { result: z.string() }, async function* () {}),
  endpoint("GET /a-b", { query: z.object({ q: z.string() }).meta({ id: "Search" }) }, () => {}),
  endpoint("GET /a/b", { query: z.record(z.string(), z.string()) }, () => {}),
  endpoint("PUT /ark", { body: type({ title: "string > 0" }), result: type({ at: "Date" }) }, () => stored),
  endpoint(
    "PUT /valibot",
    { form: toStandardJsonSchema(v.object({ image: v.file(), title: v.pipe(v.string(), v.check(Boolean)) })) },
    () => {},
  ),
];
const info = {
  title: "Notes",
  version: "1",
  servers: [{ url: "/" }],
  securitySchemes: { bearer: { type: "http", scheme: "bearer" } },
};
const description = openApi(api, info);

test("the document is valid, and every reference and operation id leads to one thing", async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(description))).toEqual({ valid: true });
  const text = JSON.stringify(description);
  for (const [, name] of text.matchAll(/"\$ref":"(.*?)"/g))
    expect(description.components.schemas).toContainKey(name.replace("#/components/schemas/", ""));
  const ids = text.match(/"operationId":"\w+"/g);
  expect([new Set(ids).size, text.match(/x-native|x-unknown|\$defs|\$schema/)]).toEqual([api.length, null]);
});

test("it says what goes over the wire", () => {
  const { paths, components } = description;
  const bodyOf = (operation) => Object.values(operation.requestBody.content)[0].schema;
  expect(paths["/notes/{id}"]).toMatchObject({
    get: {
      summary: "One note",
      tags: ["notes"],
      responses: {
        200: {
          content: { "application/json": { schema: { properties: { at: { type: "string", format: "date-time" } } } } },
        },
      },
    },
    delete: { security: [{ bearer: [] }], parameters: [{ name: "id", in: "path", required: true }] },
  });
  expect(paths["/notes"].get.parameters.map(({ name, required }) => [name, required])).toEqual([
    ["tags", false],
    ["page", true],
    ["since", false],
  ]);
  expect(paths["/a-b"].get.parameters).toMatchObject([{ name: "q", required: true }]);
  const input = components.schemas[bodyOf(paths["/notes"].post).properties.author.$ref.split("/").at(-1)];
  expect([components.schemas.User.required, input.required]).toEqual([["name", "role"], ["name"]]);
  const binary = { type: "string", format: "binary" };
  expect([bodyOf(paths["/avatar"].put).properties, bodyOf(paths["/valibot"].put).properties]).toMatchObject([
    { image: binary, other: binary },
    { image: binary, title: { type: "string" } },
  ]);
  expect(["/tree", "/trees"].map((path) => paths[path].put.requestBody.required)).toEqual([true, false]);
  expect(paths["/events"].get.responses[200].content).toContainKey("text/event-stream");
});

test.each([
  [{ body: v.string() }, /the body of "PUT \/a": it offers no Standard JSON Schema.*toStandardJsonSchema/],
  [
    { result: z.object({ size: z.string().transform(Number) }) },
    /the result of "PUT \/a": the type of size is not known.*Pipe a transform/,
  ],
  [{ result: toStandardJsonSchema(v.pipe(v.string(), v.transform(Number))) }, /the result of "PUT \/a"/],
])("an endpoint that cannot be described is named, with the remedy (%#)", (schemas, message) => {
  expect(() => openApi([endpoint("PUT /a", schemas, () => {})], info)).toThrow(message);
});

test("a transform is described by its input, or by the schema that it is piped into", () => {
  const [body, result] = [z.string().transform(Number), z.string().transform(Number).pipe(z.number())];
  const { put } = openApi([endpoint("PUT /a", { body, result }, () => "1")], info).paths["/a"];
  expect([put.requestBody, put.responses[200]].map(({ content }) => content["application/json"].schema)).toEqual([
    { type: "string" },
    { type: "number" },
  ]);
});

slowTest(
  "a client that openapi-typescript and openapi-fetch make from it is typed, and can call the server",
  async () => {
    using server = serve(api);
    using folder = project({
      "api.json": JSON.stringify(description),
      "main.ts": `import createClient from "openapi-fetch"; import type { paths } from "./api.js";
      const client = createClient<paths>({ baseUrl: "${server.url}" });
      const found = await client.GET("/notes/{id}", { params: { path: { id: "1" } } });
      const missing = await client.GET("/notes/{id}", { params: { path: { id: "2" } } });
      const listed = await client.GET("/notes", { params: { query: { tags: ["x"], page: 2 } } });
      const made = await client.POST("/notes", { body: { title: "b", author: { name: "Bo", role: "writer" } } });
      const tree = await client.PUT("/tree", { body: { name: "a", children: [{ name: "b", children: [] }] } });
      const texts: (string | undefined)[] = [found.data?.at, missing.error?.detail, listed.data?.join(), made.data?.author.name, tree.data?.children[0]?.name];
      // @ts-expect-error: the title is text
      await client.POST("/notes", { body: { title: 1, author: { name: "Bo", role: "writer" } } });
      console.log(texts.join(" "));`,
    });
    symlinkSync(`${root}/node_modules/openapi-fetch`, `${folder.path}/node_modules/openapi-fetch`);
    run(folder.path, "node", tool("openapi-typescript/bin/cli.js"), "api.json", "--output", "api.d.ts");
    expect(attempt(folder.path, "tsc").output).toBe("");
    const { stdout } = Bun.spawn([process.execPath, "main.ts"], { cwd: folder.path });
    expect(await stdout.text()).toBe("1970-01-01T00:00:00.000Z None x,2 Bo b\n");
  },
);

test("names that a component cannot have stay apart, and named or nested schemas are seen through", async () => {
  const named = (id) => z.object({ [id]: z.string() }).meta({ id });
  const body = z.object({ a: named("用户"), b: named("订单"), c: named("a/b") });
  const either = v.union([v.object({ b: v.string() }), v.object({ c: v.string() })]);
  const query = toStandardJsonSchema(v.intersect([v.object({ a: v.string() }), either]));
  const result = z.instanceof(Blob).meta({ id: "Download" });
  const document = openApi([endpoint("PUT /a", { body, query, result }, () => new Blob([]))], info);
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const { requestBody, parameters, responses } = document.paths["/a"].put;
  const parts = Object.values(requestBody.content["application/json"].schema.properties);
  const required = parts.map(({ $ref }) => document.components.schemas[$ref.split("/").at(-1)].required);
  expect(required).toEqual([["用户"], ["订单"], ["a/b"]]);
  expect(parameters.map(({ required }) => required)).toEqual([true, false, false]);
  expect(Object.keys(responses[200].content)).toEqual(["application/octet-stream"]);
});

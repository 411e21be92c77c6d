// The `form` schema: uploads, and what HTML forms send.

import { expect, test } from "bun:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type } from "arktype";
import fc from "fast-check";
import { apiClient, form } from "signalbox";
import { endpoint } from "signalbox/server";
import * as v from "valibot";
import { z } from "zod";
import { holds } from "../support/helpers.js";
import { serve } from "./serve.js";

const valibot = v.object({
  title: v.string(),
  count: v.number(),
  cover: v.optional(v.file()),
  pages: v.optional(v.array(v.file()), []),
});
const SCHEMAS = {
  zod: z.object({ title: z.coerce.string(), count: z.number(), cover: z.file().optional(), pages: z.array(z.file()) }),
  "zod's instanceof": z.object({
    title: z.string(),
    count: z.number(),
    cover: z.instanceof(File).optional(),
    pages: z.array(z.instanceof(File)),
  }),
  valibot,
  "valibot with JSON Schema": toStandardJsonSchema(valibot),
  ArkType: type({ title: "string", count: "number", "cover?": "File", pages: "File[]" }),
};
const describeFile = async (file) => file && [file.name, file.type, await file.text()];
const echo = async ({ form }) => ({
  ...form,
  cover: await describeFile(form.cover),
  pages: await Promise.all(form.pages.map(describeFile)),
});
const part = (disposition, value) => `--B\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${value}\r\n`;
const put = async (server, body, type = "multipart/form-data; boundary=B") =>
  (await server.fetch("/", { method: "PUT", body, headers: { "content-type": type } })).json();

test.each(Object.keys(SCHEMAS))("with %s, a form arrives as the caller sent it", async (name) => {
  using server = serve([endpoint("PUT /", { form: SCHEMAS[name] }, echo)]);
  const file = fc.tuple(
    fc.constantFrom("a.png", "日本 é.png", "a;b=c"),
    fc.constant("image/png"),
    fc.constantFrom("", "\r\n--", "é"),
  );
  const forms = fc.record({
    title: fc.constantFrom("", "7", "two\nlines", "é😀"),
    count: fc.integer(),
    cover: fc.option(file, { nil: undefined }),
    pages: fc.array(file, { maxLength: 2 }),
  });
  const toFile = ([name, type, text]) => new File([text], name, { type });
  await holds(
    fc.asyncProperty(forms, async (sent) => {
      const form = { ...sent, cover: sent.cover && toFile(sent.cover), pages: sent.pages.map(toFile) };
      expect(await server.call("PUT /", { form })).toEqual({ ...sent });
    }),
    40,
  );
});

test.each(Object.keys(SCHEMAS))(
  "with %s, an empty file input is absent, and a file for text is named",
  async (name) => {
    using server = serve([endpoint("PUT /", { form: SCHEMAS[name] }, echo)]);
    const empty = ["cover", "pages"].map((name) =>
      part(`name="${name}"; filename=""\r\nContent-Type: application/octet-stream`, ""),
    );
    const rest = `${part('name="count"', "1")}${empty.join("")}--B--\r\n`;
    expect(await put(server, part('name="title"', "a") + rest)).toEqual({ title: "a", count: 1, pages: [] });
    expect((await put(server, part('name="title"; filename="a.txt"', "a") + rest)).errors).toEqual({
      title: [expect.stringMatching(/file|blob/i)],
    });
    expect(await put(server, "title=a+b&count=2", "application/x-www-form-urlencoded")).toEqual({
      title: "a b",
      count: 2,
      pages: [],
    });
  },
);

test("a file keeps the type that the sender gave it", async () => {
  const types = ["text/plain", "text/csv", "application/json", "image/svg+xml"];
  using server = serve([
    endpoint("PUT /", { form: z.object({ file: z.file().mime(types) }) }, ({ form }) => form.file.type),
  ]);
  for (const type of types)
    expect(await put(server, `${part(`name="file"; filename="a.txt"\r\nContent-Type: ${type}`, "a")}--B--\r\n`)).toBe(
      type,
    );
});

test("bad input gets a problem that names its cause", async () => {
  using server = serve([endpoint("PUT /", { form: z.record(z.string(), z.any()) }, ({ form }) => Object.keys(form))]);
  const fields = (count) => `${part('name="a"', "1").repeat(count)}--B--\r\n`;
  const urlencoded = "application/x-www-form-urlencoded";
  for (const [status, detail, ...request] of [
    [400, /broken/, part('name="a"', "1")],
    [400, /broken/, "junk"],
    [400, /no boundary/, fields(1), "multipart/form-data"],
    [415, /multipart/, "{}", "application/json"],
    [413, /1000 fields/, fields(1001)],
    [413, /1000 fields/, `${"a=1&".repeat(1000)}a=1`, urlencoded],
    [413, /over 10485760 bytes/, `a=${"1".repeat(10 * 2 ** 20)}`, urlencoded],
  ])
    expect(await put(server, ...request)).toMatchObject({ status, detail: expect.stringMatching(detail) });
  expect([await put(server, fields(1000)), await put(server, `${"a=1&".repeat(999)}a=1`, urlencoded)]).toEqual([
    ["a"],
    ["a"],
  ]);
});

test("a 422 reaches the field of a form that holds a file", async () => {
  using server = serve([
    endpoint("PUT /", { form: z.object({ image: z.file().max(2, "Too large") }) }, ({ form }) => form.image.size),
  ]);
  const profile = form({
    initial: { image: new File(["abc"], "a.png") },
    submit: (form) => server.call("PUT /", { form }),
  });
  const image = profile.field("image");
  await profile.submit();
  expect(image.error.get()).toBe("Too large");
  image.set(new File(["a"], "a.png"));
  expect(await profile.submit()).toBe(1);
});

test("the client's own content type does not hide the boundary, and progress always reaches its end", async () => {
  using server = serve([endpoint("PUT /", { form: z.object({ a: z.file() }) }, ({ form }) => form.a.size)]);
  const call = apiClient({
    base: server.url,
    headers: { "content-type": "application/json" },
    fetch: (url, init) => fetch(url, init),
  });
  const progress = [];
  const data = new FormData();
  data.append("a", new File(["abc"], "a"));
  expect([await call("PUT /", { form: data, onProgress: (event) => progress.push(event) }), progress]).toEqual([
    3,
    [{ loaded: 3, total: 3 }],
  ]);
  expect((await server.failure("PUT /", { form: { a: { b: 1 } } })).message).toContain("for a in the form");
});

test("names with no quotes, as .NET sends them, are read", async () => {
  const schema = z.object({ title: z.string(), file: z.file() });
  const describe = async ({ form }) => [form.title, form.file.name, await form.file.text()];
  using server = serve([endpoint("PUT /", { form: schema }, describe)]);
  const part = (names, text) => `--b\r\nContent-Disposition: form-data; ${names}\r\n\r\n${text}\r\n`;
  const file = part("name=file; filename=a.png; filename*=utf-8''a.png", "é; name=x");
  const body = `${part("name=title", "T")}${file}--b--\r\n`;
  const headers = { "content-type": 'multipart/form-data; boundary="b"' };
  expect(await (await server.fetch("/", { method: "PUT", body, headers })).json()).toEqual(["T", "a.png", "é; name=x"]);
});

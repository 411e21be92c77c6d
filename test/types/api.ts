// The types of `endpoint` and `apiClient`.

import { createReadStream } from "node:fs";
import { type ApiClient, apiClient, createLogger, type Logger, loggedRoutes } from "signalbox";
import { apiRoutes, type EndpointResult, endpoint, openApi, problem, reply } from "signalbox/server";
import * as v from "valibot";
import { z } from "zod";
import { typeOf } from "./support.js";

interface Note {
  id: number;
  at: Date;
  tags: readonly (string | undefined)[];
  pair: [Date, 1];
  draft: string | undefined;
  extra: unknown;
  replies?: Note[];
  save(): void;
}
declare const find: (id: string) => Note | undefined;

const api = [
  endpoint("GET /notes/:id/:part", ({ params, query, body }) => {
    typeOf([params, query["a"], body] as const).is<
      readonly [{ id: string; part: string }, string | string[] | undefined, undefined]
    >(true);
    return find(params.id) ?? new Response(null, { status: 404 });
  }),
  endpoint(
    "POST /notes",
    { body: z.object({ title: z.string(), count: z.string().transform(Number) }) },
    async ({ body }) => body.count,
  ),
  endpoint(
    "GET /notes",
    { query: v.object({ page: v.optional(v.pipe(v.string(), v.transform(Number)), "1") }) },
    ({ query }) => [query.page],
  ),
  endpoint(
    "GET /search",
    { query: z.object({ q: z.string(), in: z.object({ a: z.string() }).optional() }) },
    () => null,
  ),
  endpoint("DELETE /notes/:id", () => {}),
  endpoint("GET /file", () => new Response()),
];
Bun.serve({
  routes: loggedRoutes(
    "[api]",
    { ...apiRoutes(api), "/:name": ({ params }) => new Response(params.name) },
    { requestId: true },
  ),
});
Bun.serve({ routes: apiRoutes(api, { maxBody: 1000 }) });

const call: ApiClient<typeof api> = apiClient<typeof api>({ headers: () => ({ authorization: undefined }), fetch });
const note = await call("GET /notes/:id/:part", { params: { id: 7, part: "a" }, query: { any: [1] } });
typeOf([note.at, note.tags, note.pair, note.draft, note.extra, note.replies![0]!.at] as const).is<
  readonly [string, (string | null)[], [string, 1], string | undefined, unknown, string]
>(true);
// @ts-expect-error: JSON has no functions
note.save;
typeOf(await call("POST /notes", { body: { title: "a", count: "1" } })).is<number>(true);
typeOf(await call("GET /notes")).is<number[]>(true);
typeOf(await call("GET /search", { query: { q: "a" } })).is<null>(true);
typeOf(await call("DELETE /notes/:id", { params: { id: "1" } })).is<undefined>(true);
typeOf(await call("GET /file")).is<unknown>(true);

// @ts-expect-error: no such route
call("PUT /notes");
// @ts-expect-error: no params
call("DELETE /notes/:id");
// @ts-expect-error: a param is missing
call("GET /notes/:id/:part", { params: { id: 7 } });
// @ts-expect-error: no body
call("POST /notes");
// @ts-expect-error: the body is the schema's input, not its output
call("POST /notes", { body: { title: "a", count: 1 } });
// @ts-expect-error: this endpoint takes no body
call("GET /file", { body: {} });
// @ts-expect-error: the query is required
call("GET /search");
// @ts-expect-error: a query is flat
call("GET /search", { query: { q: "a", in: { a: "b" } } });
// @ts-expect-error: no method
endpoint("/notes", () => {});

const wire = [
  endpoint("GET /file", () => Bun.file("a")),
  endpoint("GET /stream", async () => (find("") ? new Blob([]).stream() : null)),
  endpoint(
    "GET /flags",
    { query: z.object({ on: z.boolean(), count: z.number(), tag: z.string().optional() }) },
    () => ({
      name: "not an error",
      message: "",
    }),
  ),
  endpoint("PUT /date", { body: z.object({ at: z.iso.datetime().transform((text) => new Date(text)) }) }, () => {}),
];
const callWire = apiClient<typeof wire>();
typeOf(await callWire("GET /file")).is<Blob>(true);
typeOf(await callWire("GET /stream")).is<Blob | null>(true);
callWire("GET /flags", { query: { on: true, count: 1, tag: new URLSearchParams().get("tag") } });
// @ts-expect-error: a required value cannot be left out
callWire("GET /flags", { query: { on: null, count: 1 } });
// @ts-expect-error: a Map
endpoint("GET /a", () => ({ rows: [{ byId: new Map<number, string>() }] }));
// @ts-expect-error: a Set
endpoint("GET /a", async () => new Set([1]));
// @ts-expect-error: an iterator
endpoint("GET /a", () => [1].values());
// @ts-expect-error: a typed array
endpoint("GET /a", () => ({ bytes: new Uint8Array() }));
// @ts-expect-error: an Error
endpoint("GET /a", () => ({ error: new Error() }));
// @ts-expect-error: a bigint
endpoint("GET /a", { query: z.object({}) }, () => ({ id: 1n }));
// @ts-expect-error: a Date arrives as a string
endpoint("PUT /a", { body: z.object({ at: z.date() }) }, () => {});
// @ts-expect-error: a file
endpoint("PUT /a", { body: z.object({ image: z.file() }) }, () => {});
// @ts-expect-error: a Set
endpoint("PUT /a", { body: z.set(z.string()) }, () => {});

export const logger: Logger = createLogger("a").child({ a: 1 }).child({});

interface User {
  name: string;
  hash: string;
}
declare const userOf: (request: Request) => Promise<User | undefined>;
const signedIn = endpoint.use(async ({ request }) => {
  const user = await userOf(request);
  return user ? { user } : problem(401);
});
const known = signedIn
  .use(({ user }) => (user.name ? { role: "admin" as const } : undefined))
  .use(({ signal }) => signal.throwIfAborted())
  .use(({ user }) => ({ user: user.name }));
const profile = z.object({ name: z.string(), kind: z.enum(["a", "b"]).default("a") });
const team = [
  known("GET /me", ({ user, role }) => typeOf([user, role] as const).is<readonly [string, "admin" | undefined]>(true)),
  signedIn("POST /users", { body: profile, result: profile }, ({ user }) => reply(user, { status: 201 })),
  signedIn("GET /kind", { result: profile }, async () => (find("") ? { name: "a", kind: "b" } : problem(404))),
  signedIn("PUT /avatar", { form: z.object({ image: z.file(), alt: z.string().optional() }) }, async ({ form }) =>
    reply({ size: form.image.size, at: new Date() }),
  ),
  signedIn("GET /events", async function* ({ user }) {
    yield { name: user.name, at: new Date() };
  }),
  signedIn("GET /profiles", { result: profile }, async function* ({ user }) {
    yield user;
  }),
];
signedIn("GET /a", { result: z.array(profile) }, ({ user }) => [{ name: user.name, kind: "a" }]);
signedIn("GET /a", { result: profile }, async ({ user }) => reply({ name: user.name, kind: "a" }));
signedIn("GET /a", { result: z.tuple([z.literal(1), z.string()]) }, () => [1, "a"]);
signedIn("GET /a", { result: z.enum(["a", "b"]) }, async function* () {
  yield "a";
  yield "b";
});
signedIn("GET /a", { result: profile }, async function* () {
  yield { name: "", kind: "a" };
});
signedIn("GET /a", { result: z.void() }, async () => {});
signedIn("GET /a", { result: z.unknown() }, (): unknown => 1);
signedIn("GET /a", { result: profile }, () => ({ name: "", kind: "a" }));
signedIn("GET /a", { result: profile, body: profile }, async ({ body }) => ({ name: body.name, kind: "a" }));
const callTeam = apiClient<typeof team>({ credentials: "include" });
type Profile = { name: string; kind: "a" | "b" };
typeOf(await callTeam("POST /users", { body: { name: "a" } })).is<Profile>(true);
typeOf(await callTeam("GET /kind")).is<EndpointResult<typeof team, "POST /users">>(true);
const image = new File([], "a");
typeOf(await callTeam("PUT /avatar", { form: { image, alt: null }, onProgress: ({ loaded }) => loaded })).is<{
  size: number;
  at: string;
}>(true);
typeOf(await callTeam("GET /events", { reconnect: true })).is<AsyncIterable<{ name: string; at: string }>>(true);
typeOf(await callTeam("GET /profiles")).is<AsyncIterable<Profile>>(true);
Response.json(openApi(team, { title: "Team", version: "1" }));
// @ts-expect-error: no form
callTeam("PUT /avatar");
// @ts-expect-error: the image is a file
callTeam("PUT /avatar", { form: { image: "a" } });
// @ts-expect-error: this endpoint takes no form
callTeam("GET /me", { form: {} });
// @ts-expect-error: only a GET reconnects
callTeam("POST /users", { body: { name: "a" }, reconnect: true });
// @ts-expect-error: no check has added a user
endpoint("GET /a", ({ user }) => user);
// @ts-expect-error: a boolean is no refusal
endpoint.use(() => false);
// @ts-expect-error: the name is taken
endpoint.use(() => ({ body: 1 }));
// @ts-expect-error: the result lacks its name
endpoint("GET /a", { result: profile }, () => ({}));
// @ts-expect-error: likewise in a reply
endpoint("GET /a", { result: profile }, async () => reply({ name: 1 }));
// @ts-expect-error: a form is flat
endpoint("PUT /a", { form: z.object({ at: z.object({ city: z.string() }) }) }, () => {});
// @ts-expect-error: a Map in a reply
endpoint("GET /a", () => reply(new Map()));
// @ts-expect-error: a Set in an event
endpoint("GET /a", async function* () {
  yield new Set();
});

const guest = endpoint.use(() => ({ user: "guest" })).use(({ params }) => (params["id"] ? { user: 1 } : undefined));
const more = [
  guest("GET /user", ({ user }) => [user ?? null]),
  endpoint("GET /wrapped", () => reply(reply({ a: 1 }))),
  endpoint("GET /file", () => createReadStream("a")),
  endpoint("GET /gaps", { query: z.object({ ids: z.array(z.number().nullable()) }) }, () => {}),
];
const callMore = apiClient<typeof more>();
typeOf(await callMore("GET /user")).is<(string | number | null)[]>(true);
typeOf(await callMore("GET /wrapped")).is<{ a: number }>(true);
typeOf(await callMore("GET /file")).is<Blob>(true);
// @ts-expect-error: a query cannot say which item is null
callMore("GET /gaps", { query: { ids: [1, null, 3] } });

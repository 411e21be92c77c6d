// Checked by tsc, never run.

import {
  defineRoute,
  fileRoutes,
  type GuardContext,
  href,
  Link,
  type LoadContext,
  matches,
  matchRoute,
  memoryHistory,
  pathHistory,
  type RouteObject,
  type RouteTable,
  redirect,
  route,
  routes,
  searchParam,
  signal,
  type View,
} from "signalbox";
import { typeOf } from "./support.js";

routes("#app", {
  "/users/:id": (params, params$) => [typeOf(params).is<{ id: string }>(true), params$.get().id],
  "/:lang?/(docs)/*": (params) => typeOf(params).is<{ lang?: string; "*": string }>(true),
  "/orgs/:org": {
    guard: ({ params }) => params.org === "a" || "/login",
    view: (_params, _params$, { outlet }) => outlet,
    children: {
      ":repo": (params) => typeOf(params).is<{ org: string; repo: string }>(true),
      "teams/:team": defineRoute({
        filters: { team: /a/ },
        load: async ({ params }) => ({ name: params.org + params.team }),
        title: (_params, data) => data.name,
        view: (_params, _params$, { data }) => typeOf(data.get()).is<{ name: string }>(true),
        children: { ":user": (params) => typeOf(params).is<{ org: string; team: string; user: string }>(true) },
      }),
    },
  },
  "/lazy": { lazy: () => import("./classic.js"), pending: null, error: (_error, retry) => <p onclick={retry} /> },
});
routes("#app", fileRoutes({}), { scroll: false });
routes("#app", { ...fileRoutes({}), "/extra": () => "a" });

const User: View<{ id: string }, string> = (_params, _params$, { data }) => data;
const typed: RouteObject<{ id: string }, string> = { load: () => "a", view: User };
const apart = defineRoute({ load: () => 1, view: (_params, _params$, { data }) => data.get().toFixed() });
routes("#app", { "/a/:id": typed, "/b/:id": { load: () => "a", view: User }, "/c/:id": apart });

// @ts-expect-error: async view
routes("#app", { "/": async () => "a" });
// @ts-expect-error: async view
routes("#app", { "/": { view: async () => "a" } });
// @ts-expect-error: no such param
routes("#app", { "/:id": (params) => params.name });
// @ts-expect-error: no such param
routes("#app", { "/:id": { filters: { name: /a/ }, view: () => "a" } });
// @ts-expect-error: a guard must answer
routes("#app", { "/": { guard: () => {}, view: () => "a" } });

typeOf(route("/u/:id").get()).is<{ id: string } | null>(true);
typeOf(route<{ id: string }>("/u/:id").get()).is<{ id: string } | null>(true);
typeOf(matchRoute("/u/:id", "/u/1")).is<{ id: string } | null>(true);

interface Filter {
  tab: string;
}
href("/", {}, { tab: "a" } as Filter);
href("/", null, new URLSearchParams());
// @ts-expect-error: an object is no query value
href("/", {}, { tab: {} });
href("/");
href("/:lang?/files/*");
href("/u/:id", { id: 1 }, { tab: ["a"], page: undefined });
// @ts-expect-error: missing params
href("/u/:id");
// @ts-expect-error: missing param
href("/u/:id/:tab", { id: 1 });

const post = defineRoute("/posts/:slug", {
  load: ({ params, url }) => ({ name: params.slug + url }),
  key: (params) => params.slug,
  view: (params, _params$, { data }) => {
    data.set({ name: "edited" });
    return typeOf(params).is<{ slug: string }>(true);
  },
  children: { ":part": (params) => typeOf(params).is<{ slug: string; part: string }>(true) },
});
routes("#app", { "/posts/:slug": post, "/:lang/p/:slug": post, "/in/:slug": { children: { "/edit": post } } });
// @ts-expect-error: the pattern has no slug
routes("#app", { "/posts/:id": post });
// @ts-expect-error: the pattern has no slug
routes("#app", { "/posts": post });
// @ts-expect-error: the slug may be missing
routes("#app", { "/posts/:slug?": post });

// A table in a file of its own.
export const table = {
  "/": () => "home",
  "/a/:id": defineRoute("/a/:id", {
    load: ({ params }) => params.id.length,
    view: (params, _params$, { data }) => [
      typeOf(params).is<{ id: string }>(true),
      typeOf(data.get()).is<number>(true),
    ],
    children: {
      "/:tab?": defineRoute({
        modal: true,
        load: async ({ params, parent }) => (await parent<number>()) + params.id.length,
        view: (params) => typeOf(params).is<{ id: string; tab?: string }>(true),
      }),
    },
  }),
  "/now": defineRoute({ load: () => new Date(), view: (_params, _params$, { data }) => data.get().getTime() }),
  "/plain": { keepOnError: true, load: ({ parent }) => parent(), view: () => "plain" },
} satisfies RouteTable;
routes("#app", table, { keepOnError: true });
// @ts-expect-error: the pattern has no slug
routes("#app", { "/posts/:id": post } satisfies RouteTable);

// Contexts built by hand, as in a test.
const byHand = {
  params: { id: "1" },
  query: new URLSearchParams(),
  url: "/",
  signal: AbortSignal.abort(),
  parent: async <T,>() => 1 as T,
};
typed.load!(byHand satisfies LoadContext<{ id: string }>);
User({ id: "1" }, signal({ id: "1" }), { data: signal("a"), outlet: <p /> });
export const guardContext: GuardContext<{ id: string }> = { ...byHand, path: "/" };
routes("#app", { "/:id": { load: ({ params }: LoadContext<{ id: string }>) => params.id, view: () => "a" } });

table["/plain"].load(byHand);
// @ts-expect-error: no params
table["/plain"].load({ url: "/" });
const annotated: RouteTable<{ "/:id": unknown }> = {
  "/:id": { load: ({ parent }) => parent<number>(), view: () => "a" },
};
const entry = annotated["/:id"];
if ("load" in entry) entry.load?.(byHand);

// Children are typed at any depth.
export const nested = {
  "/": {
    children: {
      "/a": { guard: ({ url }) => url !== "/a", view: (params) => params["id"] },
      "/b": {
        children: { "/c": { load: ({ query, parent }) => [query.get("q"), parent<number>()], view: () => "c" } },
      },
      "/d": (_params, _params$, { outlet }) => outlet,
    },
  },
} satisfies RouteTable;
routes("#app", nested);

redirect("https://example.com", { external: true });

routes("#app", {}, { history: pathHistory("/app"), liveGuards: true });
memoryHistory().go(-1);
// @ts-expect-error: not called
routes("#app", {}, { history: memoryHistory });
// @ts-expect-error: the window's own
routes("#app", {}, { history });

typeOf(searchParam("q").get()).is<string>(true);
typeOf(searchParam("sort", "name").get()).is<string>(true);
typeOf(searchParam("page", 1).get()).is<number>(true);
typeOf(searchParam("open", false).get()).is<boolean>(true);
typeOf(searchParam("tag", []).get()).is<string[]>(true);
typeOf(matches.get().map(({ path }) => path)).is<string[]>(true);
export const replacing = <Link href="/a" replace scroll={false} state={{ from: 1 }} />;

// @ts-expect-error: no href
export const links = [<Link />, <Link href={() => "/a"} exact class="a" />];

declare const importUser: () => Promise<{ default: typeof User }>;
routes(
  "#app",
  {
    "/users/:id": defineRoute({ load: async ({ params }) => params.id, lazyView: importUser, prefetch: false }),
    "/plain/:id": { load: () => "a", lazyView: importUser },
    // @ts-expect-error: the view wants text
    "/wrong/:id": defineRoute({ load: () => 1, lazyView: importUser }),
    // @ts-expect-error: that guard would not run
    "/guarded": { lazyView: async () => ({ default: () => "a", guard: () => false }) },
    "/": () => <Link href="/users/1" prefetch={false} />,
  },
  { prefetch: true },
);
defineRoute("/users/:id", { load: async ({ params }) => params.id, view: User });
defineRoute("/users/:id", { view: (_params, _params$, { data }) => void typeOf(data.get()).is<undefined>(true) });
defineRoute("/users/:id", typed);
// @ts-expect-error: the view wants text
defineRoute("/users/:id", { load: ({ params }) => params.id.length, lazyView: importUser });
// @ts-expect-error: the view wants data, and there is no loader
defineRoute("/users/:id", { lazyView: importUser });
// @ts-expect-error: the view does not expect null
defineRoute("/users/:id", { load: ({ params }) => params.id || null, lazyView: importUser });
// @ts-expect-error: the view wants an id
defineRoute("/users", { load: () => "a", lazyView: importUser });

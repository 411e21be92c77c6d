// Checked by tsc, never run.

import {
  action,
  computed,
  debounce,
  defineElement,
  effect,
  field,
  inject,
  key,
  LruCache,
  loggedRequest,
  loggedRoutes,
  memoize,
  persisted,
  persistedStore,
  provide,
  resource,
  Signal,
  SignalMap,
  SignalSet,
  signal,
  storageCache,
  store,
  tryInject,
} from "signalbox";
import { typeOf } from "./support.js";

const count: Signal<number> = new Signal(1);
effect(async () => count.get());
effect(() => [].length);
typeOf(count.map(String).get()).is<string>(true);
// @ts-expect-error: read-only
computed(() => 1).set(2);
// @ts-expect-error: wrong type
count.set("a");
// @ts-expect-error: the graph's fields are not public
count.value;

const NAME = key<string>("name");
typeOf([inject(NAME), tryInject(NAME), provide(NAME, "a", () => true)] as const).is<
  readonly [string, string | undefined, boolean]
>(true);
// @ts-expect-error: wrong type
provide(NAME, 1);

Bun.serve({
  routes: {
    "/users/:id": loggedRequest("[api]", (request) => {
      // @ts-expect-error: no such param
      request.params.name;
      return new Response(request.params.id);
    }),
  },
  fetch: loggedRequest("[rest]", () => new Response()),
});
Bun.serve({
  websocket: { data: {} as { user: string }, message: (socket) => void socket.data.user },
  routes: loggedRoutes("[api]", {
    "/users/:id": {
      GET(request) {
        // @ts-expect-error: no such param
        request.params.name;
        return new Response(request.params.id);
      },
    },
    "/socket": (request, server) => (server.upgrade(request, { data: { user: "a" } }) ? undefined : new Response()),
    "/fixed": new Response(),
    "/plain": (request, server) => void server.upgrade(request),
  }),
});

loggedRoutes("[api]", {
  // @ts-expect-error: not the socket's data
  "/socket": (request, server: Bun.Server<{ user: string }>) => void server.upgrade(request, { data: { name: "a" } }),
});

typeOf(resource(signal<number | null>(1), async (id) => id.toFixed()).data.get()).is<string | undefined>(true);
typeOf(resource(async (_, { signal }) => signal.aborted).data.get()).is<boolean | undefined>(true);
typeOf(
  memoize(
    (id: number, _name: string) => [id],
    (id) => id,
  )(1, "a"),
).is<number[]>(true);
typeOf(memoize(String, { cache: storageCache("a") }).cache.size).is<number>(true);
typeOf(memoize(<T>(value: T) => [value])(1)).is<number[]>(true);
typeOf(new LruCache<string, number>({ max: 1 }).get("a")).is<number | undefined>(true);
typeOf(persisted("a", { on: true }).get()).is<{ on: boolean }>(true);
// @ts-expect-error: wrong argument
debounce((text: string) => text, 1)(1);
defineElement(
  "x-a",
  ({ open, size }) => typeOf([open.get(), size.get()] as const).is<readonly [boolean, number]>(true),
  { props: { open: false, size: 1 } },
);

typeOf(resource(async () => ["a"], { initial: [] }).data.get()).is<string[]>(true);
typeOf(resource(signal(1), async (id) => ({ id }), { initial: null }).data.get()).is<{ id: number } | null>(true);
typeOf(resource(async (_, { signal }) => signal.aborted, { initial: false }).data.get()).is<boolean>(true);
typeOf(resource(async (): Promise<"a" | "b"> => "b", { initial: "a" }).data.get()).is<"a" | "b">(true);
typeOf(resource<string[]>(async () => [], { initial: [] }).data.get()).is<string[]>(true);
declare const page: { rows: { id: number }[]; order: "up" | "down" };
typeOf(resource(async () => page, { initial: { rows: [], order: "up" } }).data.get()).is<typeof page>(true);
// @ts-expect-error: not what the fetcher gives
resource(async () => 1, { initial: "a" });

const save = action(async (id: number) => [id]);
typeOf(save(1)).is<Promise<number[] | undefined>>(true);
typeOf(save.pending.get()).is<boolean>(true);
// @ts-expect-error: wrong argument
save("a");
// @ts-expect-error: read-only
save.pending.set(true);

const form = store({ title: "", size: 1, tags: ["a"] });
typeOf(field(form, "title")).is<Signal<string>>(true);
typeOf(field(form.tags, 0)).is<Signal<string>>(true);
typeOf(field(() => form, "size")).is<Signal<number>>(true);
typeOf(field(signal(form), "tags")).is<Signal<string[]>>(true);
// @ts-expect-error: no such property
field(form, "titel");

typeOf(new SignalMap([["a", 1]]).get("a")).is<number | undefined>(true);
typeOf([...(new SignalSet([1]) satisfies Set<number>)]).is<number[]>(true);
typeOf(persistedStore("a", { on: true })).is<{ on: boolean }>(true);
typeOf(
  persisted("a", new Set<number>(), { serialize: (ids) => [...ids], parse: (data) => new Set(data as number[]) }).get(),
).is<Set<number>>(true);
typeOf(persisted("a", 1n, { serialize: String, parse: (data) => BigInt(data as string) }).get()).is<bigint>(true);
persisted<Date | undefined>("a", undefined, { serialize: (date) => date.getTime() });
// @ts-expect-error: not an object
persistedStore("a", 1);

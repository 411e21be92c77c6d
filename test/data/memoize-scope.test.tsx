// Who owns the effects and resources that a memoized function creates.

import { afterEach, describe, expect, jest, test } from "bun:test";
import {
  boundary,
  computed,
  effect,
  inject,
  key,
  LruCache,
  memoize,
  memoryHistory,
  onCleanup,
  provide,
  resource,
  routes,
  scope,
  signal,
  storageCache,
} from "signalbox";
import { settle, slow } from "../router/support.js";
import { over } from "./storages.js";

afterEach(() => jest.useRealTimers());

/** `load(id)` makes a resource that depends on `source`. `refetched()` changes that, and returns the ids that fetch. */
function resources() {
  const source = signal(0);
  const fetched = [];
  return {
    load: (id) => resource(source, async (value) => fetched.push(id) && `${id}:${value}`),
    refetched() {
      fetched.length = 0;
      source.update((value) => value + 1);
      return [...fetched];
    },
  };
}

describe("memoize() inside a scope", () => {
  test("its results outlive each caller, end with that scope, and a later call still works", async () => {
    const { load, refetched } = resources();
    let get;
    const dispose = scope(() => (get = memoize(load)));
    scope(() => get("scoped"))();
    const first = get("unscoped");
    scope(() => get("elsewhere"));
    expect(refetched()).toEqual(["scoped", "unscoped", "elsewhere"]);
    dispose();
    expect([refetched(), get.cache.size]).toEqual([[], 0]);
    const later = get("unscoped");
    await settle();
    expect([later === first, later.data.get(), refetched()]).toEqual([false, "unscoped:2", ["unscoped"]]);
  });

  test("what a result creates later, in a computed, ends with that scope too", () => {
    const { load, refetched } = resources();
    let get;
    const dispose = scope(() => (get = memoize((id) => computed(() => load(id)))));
    get("lazy").get();
    expect(refetched()).toEqual(["lazy"]);
    dispose();
    expect(refetched()).toEqual([]);
  });

  test("an effect's rerun ends the results of its last run", () => {
    const [round, log] = [signal(0), []];
    effect(() => memoize((id) => onCleanup(() => log.push(id)))(round.get()));
    round.set(1);
    expect(log).toEqual([0]);
  });

  test("errors reach its boundary, and the function injects from its caller", () => {
    const [NAME, isBad] = [key("name"), signal(false)];
    let get;
    const Card = () => {
      get = memoize(() => effect(() => isBad.get() && JSON.parse("{")) && inject(NAME));
      return provide(NAME, "Ada", get);
    };
    const view = <p>{boundary(Card, () => "failed")}</p>;
    expect(view.textContent).toBe("Ada");
    isBad.set(true);
    expect(view.textContent).toBe("failed");
  });

  test("a live guard holds its results", async () => {
    const [user, seen] = [signal("Ada"), []];
    const check = slow();
    const guard = () => !!user.get() || check();
    const view = () => void memoize(() => effect(() => void seen.push(user.get())))();
    const table = { "/": { guard, view }, "/login": () => "out" };
    const dispose = routes(<div />, table, { history: memoryHistory(), liveGuards: true });
    user.set(null);
    check.calls[0].resolve("/login");
    await settle();
    expect(seen).toEqual(["Ada"]);
    dispose();
  });

  test("a cache that the app supplied keeps its plain results", () => {
    const [items, shared] = [{}, new Map()];
    scope(() => {
      memoize((id) => id * 2, { cache: storageCache("doubles", { storage: over(items) }) })(1);
      const get = memoize((id) => (id === "live" ? resource(() => 1) : id), { cache: shared });
      for (const id of ["plain", "live"]) get(id);
    })();
    expect([Object.keys(items).length, [...shared.keys()]]).toEqual([1, ["plain"]]);
  });
});

describe.each([
  ["a scope", (call) => scope(call)()],
  ["no scope", (call) => call()],
])("a result that was asked for from %s", (_, ask) => {
  test("stops fetching when it expires", async () => {
    jest.useFakeTimers();
    const { load, refetched } = resources();
    const get = memoize(load, { ttl: 10 });
    const getLater = memoize(async (id) => load(id), { ttl: 10 });
    for (let id = 0; id < 250; id++) ask(() => [get(id), getLater(id)]);
    await settle();
    jest.advanceTimersByTime(9);
    expect(refetched()).toHaveLength(500);
    jest.advanceTimersByTime(1);
    expect(refetched()).toEqual([]);
  });

  test("stops fetching as soon as max evicts it", () => {
    const { load, refetched } = resources();
    const get = memoize(load, { max: 3 });
    for (let id = 0; id < 500; id++) ask(() => [get("often"), get(id)]);
    expect(refetched()).toEqual(["often", 498, 499]);
  });
});

test("an evicted resource works for as long as a scope that received it lasts", () => {
  const { load, refetched } = resources();
  const get = memoize(load, { max: 1 });
  const holders = [scope(() => get("held")), scope(() => get("held"))];
  get("cached");
  for (const release of holders) {
    expect(refetched()).toEqual(["held", "cached"]);
    release();
  }
  expect(refetched()).toEqual(["cached"]);
});

test("the results that a cache of the app's own has dropped do not pile up", () => {
  const { load, refetched } = resources();
  const get = memoize(load, { cache: new LruCache({ max: 3 }) });
  for (let id = 0; id < 500; id++) get(id);
  expect(refetched().length).toBeLessThan(10);
});

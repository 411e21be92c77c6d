import { expect, spyOn, test } from "bun:test";
import fc from "fast-check";
import {
  batch,
  effect,
  field,
  persisted,
  persistedStore,
  SignalMap,
  SignalSet,
  scope,
  snapshot,
  store,
} from "signalbox";
import { captured, holds, survivors } from "../support/helpers.js";
import { over, returnToPage, writeElsewhere } from "./storages.js";
import { watch } from "./watch.js";

function setUp(initial, options, items = {}) {
  const storage = over(items);
  const open = () => persistedStore("k", initial, { storage, ...options });
  const receive = (data) => writeElsewhere(storage, "k", data === undefined ? null : JSON.stringify(data));
  return { items, storage, open, receive, state: open() };
}

test("saves each update once as plain JSON, never writes by reading, and leaves initial alone", () => {
  const initial = { list: [{ n: 1 }] };
  const { items, storage, state, receive } = setUp(initial);
  expect([snapshot(state), items]).toEqual([initial, {}]);
  using writes = spyOn(storage, "setItem");
  batch(() => [state.list[0].n++, state.list.push({ n: 3 })]);
  expect([items, writes.mock.calls.length]).toEqual([{ k: '{"list":[{"n":2},{"n":3}]}' }, 1]);
  expect(snapshot(setUp(initial, {}, items).state)).toEqual(snapshot(state));
  receive(undefined);
  expect([snapshot(state), initial, items]).toEqual([{ list: [{ n: 1 }] }, { list: [{ n: 1 }] }, {}]);
});

test("opens what persisted stored, and stays in step with it", () => {
  const { storage, state } = setUp([], {}, { k: "[1]" });
  const saved = persisted("k", [], { storage });
  state.push(2);
  saved.update((list) => [...list, 3]);
  expect([snapshot(state), saved.get()]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);
});

test("another tab's write wakes only the readers of what differs, and records keep their identity", () => {
  const data = {
    user: { name: "a", age: 1 },
    rows: [
      { id: 1, text: "a" },
      { id: 2, text: "b" },
    ],
    tags: [{ t: 1 }, { t: 2 }],
  };
  const { state, receive } = setUp(data);
  const [first, second] = state.rows;
  const [name, tag] = [field(state.user, "name"), state.tags[1]];
  const wakes = watch({
    name: () => name.get(),
    age: () => state.user.age,
    first: () => first.text,
    second: () => second.text,
    keys: () => Object.keys(state),
  });
  const next = { user: { name: "z", age: 1 }, rows: [{ id: 2, text: "B" }], tags: [{ t: 2 }] };
  expect(wakes(() => receive(next))).toBe("name second");
  expect([snapshot(state), state.rows[0] === second, first.id, state.tags[0] === tag]).toEqual([next, true, 1, true]);
});

test("an object that is in two places does not carry one's change to the other", () => {
  const { state, receive } = setUp({ chosen: null, rows: [{ n: 1 }, { n: 2 }] });
  state.chosen = state.rows[0];
  const next = { chosen: { n: 2 }, rows: [{ n: 1 }, { n: 2 }] };
  receive(next);
  expect(snapshot(state)).toEqual(next);
});

test("it does not write back what its parse made of another release's data", () => {
  const { items, state, receive } = setUp({ a: 0 }, { parse: ({ a }) => ({ a }) }, { k: '{"a":1,"b":1}' });
  expect(items.k).toBe('{"a":1,"b":1}');
  receive({ a: 2, b: 2 });
  expect([snapshot(state), items.k]).toEqual([{ a: 2 }, '{"a":2,"b":2}']);
});

test.each([{ rejected: true }, [1], null, 5])(
  "it keeps its data when %j arrives, until the user changes it",
  (data) => {
    using warnings = captured("warn");
    const { items, state, receive } = setUp({ a: 0 }, { parse: (data) => (data?.rejected ? undefined : data) });
    state.a = 1;
    receive(data);
    expect([snapshot(state), items, warnings.lines.length]).toEqual([{ a: 1 }, { k: JSON.stringify(data) }, 1]);
    state.a = 2;
    expect(items).toEqual({ k: '{"a":2}', "k.unreadable": JSON.stringify(data) });
  },
);

test("two stores on one key that change in one update both keep their change", () => {
  const { items, state, open } = setUp({ a: 0, inner: { b: 0, c: 0 }, gone: 1 });
  const other = open();
  batch(() => [state.a++, state.inner.b++, other.inner.c++, delete other.gone]);
  const expected = { a: 1, inner: { b: 1, c: 1 } };
  expect([snapshot(state), snapshot(other), JSON.parse(items.k)]).toEqual([expected, expected, expected]);
});

test("an effect that answers another tab's write has its own change saved", () => {
  const { items, state, receive } = setUp({ n: 1, double: 2 });
  effect(() => (state.double = state.n * 2));
  receive({ n: 2, double: 2 });
  expect(items.k).toBe('{"n":2,"double":4}');
});

test("serialize and parse keep tracked collections, which are updated in place", () => {
  using warnings = captured("warn");
  const initial = { tags: new SignalSet(), users: new SignalMap([["a", store({ n: 1 })]]) };
  const { items, state, receive } = setUp(initial, {
    serialize: ({ tags, users }) => ({ tags: [...tags], users: [...users] }),
    parse: ({ tags, users }) => ({
      tags: new SignalSet(tags),
      users: new SignalMap(users.map(([key, user]) => [key, store(user)])),
    }),
  });
  const { tags, users } = state;
  tags.add("x");
  users.get("a").n++;
  expect(items.k).toBe('{"tags":["x"],"users":[["a",{"n":2}]]}');
  const wakes = watch({ x: () => tags.has("x"), y: () => tags.has("y"), a: () => users.get("a").n });
  expect(
    wakes(() =>
      receive({
        tags: ["x", "y"],
        users: [
          ["a", { n: 2 }],
          ["b", { n: 1 }],
        ],
      }),
    ),
  ).toBe("y");
  users.get("b").n++;
  expect([items.k.includes('["b",{"n":2}]'), initial.tags.size, initial.users.get("a").n, warnings.lines]).toEqual([
    true,
    0,
    1,
    [],
  ]);
});

test("collections come back tracked, with the stores inside them, and another tab updates them in place", () => {
  const initial = () => ({ read: new SignalSet(), users: new SignalMap(), at: new Date(0), total: 0n });
  const { items, state } = setUp(initial());
  batch(() => [state.read.add(1), state.users.set(7, store({ name: "Ada" })), state.total++]);
  const reloaded = setUp(initial(), {}, items);
  reloaded.state.users.get(7).name = "Bo";
  const { read } = reloaded.state;
  read.add(2);
  expect(snapshot(setUp(initial(), {}, items).state)).toEqual({
    read: new Set([1, 2]),
    users: new Map([[7, { name: "Bo" }]]),
    at: new Date(0),
    total: 1n,
  });
  writeElsewhere(reloaded.storage, "k", items.k.replace("[1,2]", "[3]"));
  expect([...read]).toEqual([3]);
});

test("a property that a release adds has its default, and one that the app has deleted stays deleted", () => {
  const { items, state, open } = setUp({ theme: "light", draft: "", user: "guest" });
  const other = open();
  batch(() => [(state.theme = "dark"), delete state.draft, (state.user = undefined)]);
  expect([snapshot(other), items.k]).toEqual([{ theme: "dark" }, '{"theme":"dark"}']);

  const next = { theme: "light", draft: "", user: "guest", pinned: [1] };
  const upgraded = setUp(next, {}, items);
  expect([snapshot(upgraded.state), items.k]).toEqual([{ theme: "dark", pinned: [1] }, '{"theme":"dark"}']);
  const tab = upgraded.open();
  delete upgraded.state.pinned;
  expect([snapshot(tab), snapshot(setUp(next, {}, items).state)]).toEqual([{ theme: "dark" }, { theme: "dark" }]);
  Object.assign(upgraded.state, { draft: "a", user: "Ada", pinned: [] });
  expect(Object.keys(items)).toEqual(["k"]);
  expect(snapshot(setUp(next, { parse: (data) => data }, { k: "{}" }).state)).toEqual({});
});

test("a getter stays live over a reload", () => {
  const initial = {
    list: [],
    get count() {
      return this.list.length;
    },
  };
  const { items, state } = setUp(initial);
  state.list.push(1);
  const reloaded = setUp(initial, {}, items).state;
  reloaded.list.push(2);
  expect([state.count, reloaded.count]).toEqual([1, 2]);
});

test("what JSON cannot hold warns, and saving goes on once it is gone", () => {
  using warnings = captured("warn");
  const { items, state } = setUp({ a: 0, b: 0 });
  state.a = new WeakSet();
  state.a = state;
  state.b = 1;
  expect([items.k, warnings.lines.length]).toEqual(['{"a":{},"b":0}', 2]);
  state.a = 1;
  expect(items.k).toBe('{"a":1,"b":1}');
  expect(() => persistedStore("k", new Map())).toThrow("persistedStore(): got Map; expected a plain object or array");
  expect(() => persistedStore("", {})).toThrow('persistedStore(): got ""');
});

test("it works for as long as any part is held or its scope lasts, and is freed after that", async () => {
  const items = {};
  const storage = over(items);
  const seen = [];
  let part;
  scope(() => (part = persistedStore("part", { list: [] }, { storage }).list))();
  scope(() => {
    const state = persistedStore("watched", { n: 0 }, { storage });
    effect(() => seen.push(state.n));
  });
  const references = [];
  for (let index = 0; index < 100; index++) {
    scope(() => {
      const state = persistedStore(`k${index % 2}`, { n: 0 }, { storage, parse: (data) => data ?? state });
      state.n++;
      references.push(new WeakRef(state));
    })();
  }
  expect(await survivors(references)).toBeLessThan(5);
  Object.assign(items, { part: '{"list":[1]}', watched: '{"n":1}' });
  returnToPage();
  part.push(2);
  expect([items.part, seen]).toEqual(['{"list":[1,2]}', [0, 1]]);
});

test("whatever arrives, the store comes to equal it, in the same order, and writes nothing", () => {
  const key = fc.constantFrom("id", "a", "b", "1", "__proto__", "constructor", "length");
  const object = fc.object({ key, values: [fc.constantFrom(1, 2, "1", null)], maxDepth: 3, maxKeys: 3 });
  holds(
    fc.property(fc.array(object, { maxLength: 8 }), (arrivals) => {
      const { items, storage, state, receive } = setUp({});
      let shown;
      effect(() => (shown = JSON.stringify(state)));
      using writes = spyOn(storage, "setItem");
      for (const data of arrivals) {
        receive(data);
        expect(shown).toBe(items.k);
      }
      expect(writes.mock.calls.length).toBe(arrivals.length);
    }),
  );
});

test("a record that another tab adds under a number wakes no reader of the others", () => {
  const { state, receive } = setUp({ 1: "a", 3: "c", name: "n" });
  const wakes = watch({ 2: () => state[2], 3: () => state[3], name: () => state.name });
  expect(wakes(() => receive({ 1: "a", 2: "b", 3: "c", name: "n" }))).toBe("2");
});

test("a default of undefined is not taken for a deletion", () => {
  const items = {};
  persistedStore("k", { a: 1, b: undefined }, { storage: over(items) }).a = 2;
  expect(snapshot(persistedStore("k", { a: 1, b: 5 }, { storage: over(items) }))).toEqual({ a: 2, b: 5 });
});

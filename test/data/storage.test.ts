import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import {
  effect,
  memoize,
  persisted,
  persistedStore,
  SignalMap,
  SignalSet,
  signal,
  snapshot,
  storageCache,
  store,
} from "signalbox";
import { captured, holds, survivors } from "../support/helpers.js";
import { limited, over, returnToPage, writeElsewhere } from "./storages.js";

const refuse = () => {
  throw new Error("quota");
};

describe("persisted", () => {
  test("keeps plain JSON under its key, written by any method and never by a read", () => {
    const items = {};
    const settings = persisted("s", { a: 1 }, { storage: over(items) });
    expect(items).toEqual({});
    settings.patch({ b: 2 });
    settings.mutate((draft) => draft.a++);
    expect(items).toEqual({ s: '{"a":2,"b":2}' });
    expect(persisted("s", {}, { storage: over(items) }).get()).toEqual({ a: 2, b: 2 });
    settings.set(undefined);
    expect(items).toEqual({});
  });

  test("calls with one key stay in step, and see what other code stored before them", () => {
    const [a, b] = [persisted("shared", 0), persisted("shared", 0)];
    const seen = [];
    b.subscribe((value) => seen.push(value));
    a.set(1);
    localStorage.setItem("shared", "null");
    expect([persisted("shared", 0).get(), seen]).toEqual([null, [0, 1, null]]);
  });

  test.each([
    ['{"a":', undefined],
    ['"old"', refuse],
    ['"old"', () => undefined],
  ])("unreadable %s falls back to the initial value, and is copied before it is overwritten", (text, parse) => {
    using warnings = captured("warn");
    const items = { k: text, "k.unreadable": "older" };
    const value = persisted("k", 0, { storage: over(items), parse });
    expect([value.get(), items.k, warnings.lines.length]).toEqual([0, text, 1]);
    value.set(1);
    value.set(2);
    expect(items).toEqual({ k: "2", "k.unreadable": text, "k.unreadable.1": "older" });
  });

  test("unreadable text stays if it cannot be copied", () => {
    using _ = captured("warn");
    const items = { k: "{" };
    const value = persisted("k", 0, {
      storage: over(items, { setItem: (key, text) => (key === "k" ? (items.k = text) : refuse()) }),
    });
    value.set(1);
    expect([value.get(), items]).toEqual([1, { k: "{" }]);
  });

  test("writing back what was read does not undo another tab's write, and choosing the initial value is saved", () => {
    const items = { k: "[1]" };
    const storage = over(items);
    const value = persisted("k", [], { storage });
    items.k = "[1,2]";
    value.set([1]);
    persisted("theme", "light", { storage }).set("light");
    expect(items).toEqual({ k: "[1,2]", theme: '"light"' });
  });

  test("parse excuses a Date, but not a Set", () => {
    using warnings = captured("warn");
    const value = persisted("k", 0, { storage: over({}), parse: (data) => data });
    value.set(new Date());
    expect(warnings.lines).toEqual([]);
    value.set(new Set([1]));
    expect(warnings.lines).toHaveLength(1);
  });

  test("a key that is no longer used is freed, but one with a subscriber is not", async () => {
    const storage = over({});
    const seen = [];
    persisted("watched", 0, { storage }).subscribe((value) => seen.push(value));
    const references = Array.from({ length: 100 }, (_, index) => {
      const value = [index];
      persisted(`k${index}`, [], { storage }).set(value);
      return new WeakRef(value);
    });
    expect(await survivors(references)).toBeLessThan(5);
    persisted("watched", 0, { storage }).set(1);
    expect(seen).toEqual([0, 1]);
  });

  test("full storage works in memory and warns once", () => {
    using warnings = captured("warn");
    const storage = over({ k: "1" }, { setItem: refuse });
    const value = persisted("k", 0, { storage });
    for (const next of [2, 3]) value.set(next);
    expect([value.get(), persisted("k", 0, { storage }).get(), warnings.lines.length]).toEqual([3, 3, 1]);
  });

  test("a value that JSON cannot hold is kept in memory, with a warning", () => {
    using warnings = captured("warn");
    const items = { k: "1" };
    const value = persisted("k", 0, { storage: over(items) });
    value.set(/a/);
    expect([value.get(), items.k]).toEqual([/a/, "1"]);
    value.set({ tags: new WeakSet() });
    expect(warnings.lines).toEqual([
      expect.stringContaining("kept in memory only"),
      expect.stringContaining("holds more than JSON can"),
    ]);
  });

  test.each([
    ["no storage", "", ""],
    [
      "storage that throws when read",
      'Object.defineProperty(globalThis, "localStorage", { get() { throw new Error("denied") } });',
      "denied",
    ],
  ])("works with %s", (_, prelude, warning) => {
    const script = `${prelude} const { persisted, storageCache } = await import("signalbox/storage"); persisted("k", 1).set(2); storageCache("c").set(1, 1); console.log(persisted("k", 1).get() + "")`;
    const { stdout, stderr } = Bun.spawnSync([process.execPath, "-e", script], { cwd: `${import.meta.dir}/../..` });
    expect(`${stdout}`).toBe("2\n");
    expect(`${stderr}`).toMatch(warning || /^$/);
  });
});

describe("storageCache", () => {
  const load = (items, fn, options, max) =>
    memoize(fn, { ...options, cache: storageCache("c", { storage: over(items), max }) });

  test("opens format 1", async () => {
    const items = {
      'c:["a"]': '{"version":1,"order":1,"value":{"n":1}}',
      "c:[7]": '{"version":1,"order":2,"value":{"$memo":1,"value":"late","expires":99999999999999,"promised":true}}',
      'c:["\\u0000[\\"0\\":{\\"id\\":1},\\"1\\":Date(5),\\"length\\":2]"]':
        '{"version":1,"order":3,"value":{"$memo":1,"value":"spelled"}}',
      'c:["old"]': '{"version":1,"order":4,"value":{"$memo":1,"value":"expired","expires":1}}',
    };
    const call = load(items, () => "fresh");
    expect([
      call("a"),
      await call(7).then((value) => value),
      call({ id: 1 }, new Date(5)),
      call("old"),
      call("7"),
    ]).toEqual([{ n: 1 }, "late", "spelled", "fresh", "fresh"]);
  });

  test("keeps results over a reload, but not those that JSON would alter", async () => {
    const items = {};
    const results = { plain: [1], none: undefined, promise: Promise.resolve(2), date: new Date(1), nan: Number.NaN };
    const first = load(items, (name) => results[name]);
    await Promise.all(Object.keys(results).map((name) => first(name)));
    const second = load(items, () => "fresh");
    expect(await Promise.all(Object.keys(results).map((name) => second(name)))).toEqual([
      [1],
      undefined,
      2,
      "fresh",
      "fresh",
    ]);
  });

  test("is bounded over reloads, and clears only its own items", () => {
    const items = { c: "mine", "c:[note": "mine", "c:d:[1]": "mine" };
    for (const key of [1, 2, 3]) load(items, String, {}, 2)(key);
    expect(Object.keys(items).slice(3)).toEqual(["c:[2]", "c:[3]"]);
    load(items, String).clear();
    expect(Object.values(items)).toEqual(["mine", "mine", "mine"]);
  });

  test("leaves most of the storage to others", () => {
    const items = {};
    const text = load(items, (length) => "x".repeat(length));
    for (const length of [400_001, 400_002, 400_003, 2_000_000]) text(length);
    expect([Object.keys(items), text.cache.has(2_000_000)]).toEqual([["c:[400002]", "c:[400003]"], true]);
  });

  test("warns of an unreadable item or full storage, and goes on", () => {
    using warnings = captured("warn");
    const cache = storageCache("c", { storage: over({ "c:[1]": "{" }, { setItem: refuse }) });
    cache.set(2, "b");
    expect([cache.has(1), cache.get(2), warnings.lines.length]).toEqual([false, "b", 2]);
    expect(() => storageCache("c", { max: 0 })).toThrow("storageCache(): got 0 for max");
  });
});

describe("two releases at once", () => {
  const parse = (data) => (Array.isArray(data) ? data : undefined);
  const newer = '{"items":[1,2,3]}';

  test("the older keeps its last good value, warns once, wakes nobody, and follows again when it can", () => {
    using warnings = captured("warn");
    const items = { k: "[1]" };
    const storage = over(items);
    const seen = [];
    persisted("k", [], { storage, parse }).subscribe((value) => seen.push(value));
    for (const text of [newer, "{", "null"]) writeElsewhere(storage, "k", text);
    expect([seen, items]).toEqual([[[1]], { k: "null" }]);
    expect(warnings.lines).toEqual([expect.stringContaining("keeping the last good value")]);
    for (const text of ["[2]", newer, null]) writeElsewhere(storage, "k", text);
    expect([seen, warnings.lines.length]).toEqual([[[1], [2], []], 2]);
  });

  test.each([
    ["its own", (value) => value.set([2])],
    ["another call's", (_, storage) => persisted("k", [], { storage }).set([2])],
    ["another tab's", (_, storage) => writeElsewhere(storage, "k", "[2]")],
  ])("the last good value may be %s write, though nobody read it", (_, write) => {
    using _warnings = captured("warn");
    const storage = over({ k: "[1]" });
    const value = persisted("k", [], { storage, parse });
    write(value, storage);
    for (const text of [newer, "{"]) writeElsewhere(storage, "k", text);
    expect(value.get()).toEqual([2]);
  });

  test.each(["[1]", newer])("an effect that saves what it is shown writes nothing, starting from %s", (text) => {
    using _ = captured("warn");
    const items = { k: text };
    const storage = over(items);
    const saved = persisted("k", [], { storage, parse });
    const state = store({ items: snapshot(saved.peek()) });
    const again = signal(0);
    effect(() => [again.get(), saved.set(snapshot(state.items))]);
    writeElsewhere(storage, "k", newer);
    again.set(1);
    expect(items).toEqual({ k: newer });
    state.items.push(9);
    expect(items).toEqual({ k: JSON.stringify(state.items), "k.unreadable": newer });
  });

  test("a value that is changed in place and set again is a real write", () => {
    using _ = captured("warn");
    const items = { k: newer };
    const value = persisted("k", [], { storage: over(items), parse });
    value.peek().push(1);
    value.set(value.peek());
    expect(items).toEqual({ k: "[1]", "k.unreadable": newer });
  });
});

describe("the stored formats", () => {
  const reopen = (text) => persisted("k", "initial", { storage: over({ k: text }) }).get();
  const stored = (value, items = {}) => persisted("k", undefined, { storage: over(items) }).set(value) ?? items.k;

  // Never edit these two fixtures.
  test("format 1 opens, also where it looks like format 2", () => {
    expect(['{"$Set":[1],"at":"1970-01-01T00:00:00.000Z"}', '"signalbox:2:1"', "null"].map(reopen)).toEqual([
      { $Set: [1], at: "1970-01-01T00:00:00.000Z" },
      "signalbox:2:1",
      null,
    ]);
  });

  test("format 2 opens", () => {
    const text =
      'signalbox:2:[{"$Set":[1]},{"$Map":[[{"$Date":0},{"$BigInt":"-7"}]]},{"$SignalSet":["a"]},{"$SignalMap":[[1,{"$store":{"n":1}}]]},{"$Number":"-Infinity"},{"$undefined":0},{"$Object":[["$Set",2]]}]';
    const value = reopen(text);
    expect(value).toStrictEqual([
      new Set([1]),
      new Map([[new Date(0), -7n]]),
      new SignalSet(["a"]),
      new SignalMap([[1, store({ n: 1 })]]),
      -Infinity,
      undefined,
      { $Set: 2 },
    ]);
    expect([value[2].constructor, value[3].constructor, stored(value)]).toEqual([SignalSet, SignalMap, text]);
    const items = { k: '{"a":1}', "k.deleted": '["b"]' };
    expect(snapshot(persistedStore("k", { a: 0, b: 0, c: 0 }, { storage: over(items) }))).toEqual({ a: 1, c: 0 });
  });

  test("any mix comes back as it was, and plain data stays plain JSON", () => {
    const key = fc.constantFrom("a", "$Set", "$Object", "$", "__proto__", "toJSON", "1");
    const plain = [fc.constantFrom(1, "$Set", "signalbox:2:", null, true)];
    const rich = [...plain, fc.constantFrom(Number.NaN, Infinity, 10n ** 30n, new Date(5))];
    holds(fc.property(fc.anything({ key, values: plain }), (value) => stored(value) === JSON.stringify(value)));
    holds(
      fc.property(fc.anything({ key, values: rich, withMap: true, withSet: true }), (value) => {
        expect(reopen(stored(value))).toEqual(value);
      }),
    );
    expect(+reopen(stored(new Date(Number.NaN)))).toBeNaN();
  });

  test("a cycle through a collection, and an unknown tag, lose nothing", () => {
    using warnings = captured("warn");
    const cyclic = new Map();
    expect(stored(cyclic.set(1, [cyclic]), { k: "1" })).toBe("1");
    const items = { k: 'signalbox:2:{"$Later":1}' };
    expect([stored(2, items), items["k.unreadable"]]).toEqual(["2", 'signalbox:2:{"$Later":1}']);
    expect(warnings.lines).toEqual([expect.stringContaining("cyclic"), expect.stringContaining("$Later is unknown")]);
  });

  test("a parse that a later release adds gets the value of format 2, and then writes plain JSON", () => {
    const items = { k: stored(new Set([1])) };
    const value = persisted("k", [], { storage: over(items), parse: (data) => [...data] });
    value.update((all) => [...all, 2]);
    expect(items.k).toBe("[1,2]");
  });
});

describe("what JSON cannot hold", () => {
  class Secret {
    #code = 1;
    reveal() {
      return this.#code;
    }
  }
  const lost = Object.entries({
    function: (old) => old,
    symbol: Symbol("a"),
    Map: new Map([[1, 2]]),
    Set: new Set([1]),
    "Set with a field": Object.assign(new Set([1]), { label: "a" }),
    Promise: Promise.resolve(1),
    WeakMap: new WeakMap(),
    RegExp: /a/,
    Error: Object.assign(new Error("a"), { code: 1 }),
    ArrayBuffer: new ArrayBuffer(1),
    "private fields": new Secret(),
    "inherited fields": Object.create({ a: 1 }),
    NaN: Number.NaN,
    Infinity: Infinity,
    "invalid Date": new Date(Number.NaN),
    "empty toJSON": { toJSON() {} },
  }).flatMap(([name, part]) => [
    ...(/^(Map|Set|NaN|Infinity|invalid Date)$/.test(name) ? [] : [[name, part, undefined]]),
    [`${name}, with a parse`, part, (data) => data],
  ]);

  test.each(lost)(
    "%s: alone it leaves the stored data, and inside an object it is saved; both warn",
    (_, part, parse) => {
      using warnings = captured("warn");
      const items = { k: "[1]" };
      const value = persisted("k", [], { storage: over(items), parse });
      value.set(part);
      expect(value.get()).toBe(part);
      expect([items, warnings.lines]).toEqual([{ k: "[1]" }, [expect.stringContaining("the stored data stays")]]);
      for (const n of [1, 2]) value.set({ n, deep: [{ part }] });
      expect([JSON.parse(items.k).n, warnings.lines.slice(1)]).toEqual([2, [expect.stringContaining('at "part"')]]);
    },
  );

  test("one warning does not hide the next", () => {
    using warnings = captured("warn");
    const value = persisted("k", {}, { storage: over({}) });
    const [date, tags] = [new URL("http://a"), new WeakSet()];
    for (const next of [{ date }, { date }, { date, tags }, {}, { date, tags }]) value.set(next);
    expect(warnings.lines.map((line) => line.includes('WeakSet at "tags"'))).toEqual([false, true, true]);
  });

  test("what parse can revive is saved with no warning", () => {
    using warnings = captured("warn");
    class Point {
      x = 1;
    }
    const items = {};
    const value = persisted("k", 0, { storage: over(items), parse: (data) => data });
    for (const next of [new Point(), new Uint8Array(1), new Date(0), { gone: undefined }, [], null]) {
      value.set(next);
      expect(items.k).toBe(JSON.stringify(next));
    }
    expect(warnings.lines).toEqual([]);
  });

  test.each([
    [new Set([1]), (set) => [...set], (data) => new Set(data), "[1]"],
    [new Map([["a", 1]]), Object.fromEntries, (data) => new Map(Object.entries(data)), '{"a":1}'],
    [10n ** 20n, String, BigInt, '"100000000000000000000"'],
  ])("serialize and parse keep %p", (kept, serialize, parse, text) => {
    using warnings = captured("warn");
    const items = {};
    const open = () => persisted("k", undefined, { storage: over(items), serialize, parse });
    open().set(kept);
    expect([items.k, open().get()]).toEqual([text, kept]);
    open().set(undefined);
    expect([items, warnings.lines]).toEqual([{}, []]);
  });

  test("a serialize that fails leaves the stored data, and one with no parse to undo it warns", () => {
    using warnings = captured("warn");
    const items = { k: "[1]" };
    const save = (serialize) => persisted("k", [], { storage: over(items), serialize }).set(new Set([2]));
    for (const serialize of [refuse, () => {}, (set) => set]) save(serialize);
    expect([items.k, warnings.lines.length]).toEqual(["[1]", 3]);
    save((set) => [...set]);
    expect([items.k, warnings.lines[3]]).toEqual(["[2]", expect.stringContaining("add a parse")]);
    expect(() => save("json")).toThrow('persisted(): got "json"; expected a function');
  });
});

describe("a full storage", () => {
  const fill = (storage, name, count = 40) => {
    const cache = storageCache(name, { storage });
    for (let key = 0; key < count; key++) cache.set(key, "x".repeat(60));
    return cache;
  };
  const namesIn = (items, prefix) => Object.keys(items).filter((name) => name.startsWith(prefix));

  test("caches are evicted for persisted, even those of an earlier page load, and nothing else is", () => {
    using warnings = captured("warn");
    const others = { "note:[1]": '{"version":1}', "note:[a]": '{"version":1,"order":1,"value":1}', draft: "{" };
    const items = { ...others };
    for (const name of "abcdef") fill(limited(items, 6000), name, 10);
    const draft = persisted("draft", "", { storage: limited(items, 6000) });
    draft.set("d".repeat(1000));
    expect(items).toMatchObject({ ...others, draft: JSON.stringify(draft.get()), "draft.unreadable": "{" });
    expect([Object.keys(items).length > 40, warnings.lines.length]).toEqual([true, 1]);
    draft.set("d".repeat(5800));
    expect([items.draft.length, warnings.lines.length]).toEqual([5802, 1]);
    draft.set("d".repeat(7000));
    expect([items.draft.length, warnings.lines.length]).toEqual([5802, 2]);
    expect(items).toMatchObject({ "note:[1]": others["note:[1]"], "note:[a]": others["note:[a]"] });
  });

  test("a cache's older entries are evicted for its newer ones, before those of another cache are", () => {
    using warnings = captured("warn");
    const items = {};
    const storage = limited(items, 3000);
    fill(storage, "a", 10);
    const cache = fill(storage, "b", 100);
    expect([namesIn(items, "a:").length, "b:[99]" in items, "b:[0]" in items, cache.has(0)]).toEqual([
      10,
      true,
      false,
      true,
    ]);
    storageCache("c", { storage }).set("big", "x".repeat(500));
    storageCache("d", { storage }).set("never fits", "x".repeat(5000));
    expect([namesIn(items, "c:").length, "b:[99]" in items, warnings.lines.length]).toEqual([1, true, 1]);
  });

  test("a cache with no room at all warns once, whatever the browser calls each failure", () => {
    using warnings = captured("warn");
    const items = { data: "x".repeat(990) };
    expect([fill(limited(items, 1000), "a").size, Object.keys(items), warnings.lines.length]).toEqual([
      40,
      ["data"],
      1,
    ]);
  });

  test("a storage that cannot list its items just warns", () => {
    using warnings = captured("warn");
    persisted("k", 0, { storage: { getItem: () => null, setItem: refuse, removeItem: refuse } }).set(1);
    expect(warnings.lines).toEqual([expect.stringContaining("quota")]);
  });
});

test("a page that returns from the back/forward cache reads storage again, as one update", () => {
  const items = { a: "1", b: "1", same: "[]" };
  const storage = over(items);
  const [a, b, same] = ["a", "b", "same"].map((key) => persisted(key, 0, { storage }));
  const cache = storageCache("c", { storage });
  cache.set("old", 1);
  const seen = [];
  effect(() => seen.push([a.get(), b.get()]));
  const before = same.get();
  const next = storageCache("c", { storage: over(items) });
  next.clear();
  next.set("new", 2);
  items.a = "2";
  delete items.b;
  returnToPage();
  expect(seen).toEqual([
    [1, 1],
    [2, 0],
  ]);
  expect([same.get() === before, cache.has("old"), cache.get("new")]).toEqual([true, false, 2]);
});

test.each([
  [null, null, (data) => (data.name ? data : undefined)],
  [null, null, (data) => (data?.name ? data : undefined)],
  ["", "", (data) => (data.name ? data : undefined)],
  [{ name: "", id: 0 }, { id: 0, name: "" }, (data) => (data.name ? data : undefined)],
])("stored data equal to the initial %j is taken, although parse rejects it", (initial, again, parse) => {
  using warned = captured("warn");
  const items = {};
  const storage = over(items);
  const [writer, reader] = [0, 1].map(() => persisted("user", initial, { storage, parse }));
  writer.set({ name: "Ada" });
  expect(reader.get()).toEqual({ name: "Ada" });
  writer.set(again);
  expect([reader.get(), persisted("user", initial, { storage: over(items), parse }).get()]).toEqual([initial, initial]);
  writer.set({ name: "Bo" });
  expect([Object.keys(items), warned.lines]).toEqual([["user"], []]);
});

test("what is too large ever to fit costs the caches nothing", () => {
  using _ = captured("warn");
  const items = {};
  const storage = limited(items, 400);
  const [rates, names] = ["rates", "names"].map((name) => storageCache(name, { storage }));
  for (const cache of [rates, names]) for (const id of [1, 2, 3]) cache.set(id, id);
  const before = { ...items };
  persisted("draft", "", { storage }).set("x".repeat(500));
  persistedStore("board", { text: "" }, { storage }).text = "x".repeat(500);
  rates.set(4, "x".repeat(500));
  expect([Object.keys(before).length, items]).toEqual([6, before]);
});

test("parse also gets stored data that equals the initial value", () => {
  class Cart {
    constructor(items = []) {
      this.items = items;
    }
  }
  const THEMES = [{ id: "light" }, { id: "dark" }];
  const items = { theme: '"light"', settings: '{"tags":[]}' };
  const storage = over(items);
  const cart = persisted("cart", new Cart(), { storage, parse: (data) => new Cart(data.items) });
  cart.mutate((draft) => draft.items.push("tea"));
  writeElsewhere(storage, "cart", '{"items":[]}');
  expect(cart.get()).toStrictEqual(new Cart());

  const lookUp = { storage, serialize: ({ id }) => id, parse: (id) => THEMES.find((theme) => theme.id === id) };
  expect(persisted("theme", THEMES[0], lookUp).get()).toBe(THEMES[0]);
  const upgrade = { storage, parse: (data) => ({ ...data, version: 2 }) };
  expect(snapshot(persistedStore("settings", { tags: [] }, upgrade))).toEqual({ tags: [], version: 2 });
});

test("persisted saves a change to a SignalSet", async () => {
  using w = captured("warn");
  const items = {};
  persisted("q", new SignalSet(), { storage: over(items) })
    .get()
    .add(1);
  await Bun.sleep(0);
  expect([[...persisted("q", new SignalSet(), { storage: over(items) }).get()], w.lines]).toEqual([[1], []]);
});

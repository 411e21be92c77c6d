import { describe, expect, test } from "bun:test";
import { memoize, persisted, storageCache } from "signalbox";
import { captured, survivors } from "../support/helpers.js";

/** A storage over `items`. Two of them over one object are two page loads. */
const over = (items, overrides) => ({
  getItem: (key) => items[key] ?? null,
  setItem: (key, text) => (items[key] = text),
  removeItem: (key) => delete items[key],
  key: (index) => Object.keys(items)[index],
  get length() {
    return Object.keys(items).length;
  },
  ...overrides,
});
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
  ])("unreadable %s gives the initial value, and is copied before it is overwritten", (text, parse) => {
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

  test("giving back what was read does not undo another tab's write, and choosing the initial value is saved", () => {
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
    value.set(5n);
    expect([value.get(), items.k]).toEqual([5n, "1"]);
    value.set({ tags: new Set([1]) });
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

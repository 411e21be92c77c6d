import { expect, test } from "bun:test";
import fc from "fast-check";
import { computed, effect, SignalMap, SignalSet, snapshot, store } from "signalbox";
import { holds, survivors } from "../support/helpers.js";
import { watch } from "./watch.js";

const visited = (collection) => {
  const seen = [];
  collection.forEach((value, key) => void seen.push([key, value]));
  return seen;
};
const KEYS = [0, "0", Number.NaN, undefined, {}];
const READERS = [
  ...KEYS.map((key) => (collection) => collection.has(key)),
  (collection) => collection.size,
  (collection) => [...collection.keys()],
  (collection) => [...collection.values()],
  (collection) => [...collection.entries()],
  (collection) => [...collection],
  (collection) => Array.from(collection),
  visited,
];

test.each([
  [SignalMap, Map, "set", [...KEYS.map((key) => (map) => map.get(key)), (map) => [...new Map(map)]]],
  [
    SignalSet,
    Set,
    "add",
    [(set) => [...new Set(set)], (set) => [...set.union(new Set())], (set) => [...new Set().union(set)]],
  ],
])("%p agrees with the plain one, and wakes exactly the readers of what changed", (Tracked, Plain, put, own) => {
  const readers = [...READERS, ...own];
  const step = fc.tuple(fc.constantFrom(put, put, put, "delete", "clear"), fc.constantFrom(...KEYS, -0), fc.nat(1));
  holds(
    fc.property(fc.array(step, { maxLength: 20, size: "max" }), (steps) => {
      const [tracked, model] = [new Tracked(), new Plain()];
      const wakes = watch(readers.map((read) => () => read(tracked)));
      const idle = readers.map((read) => computed(() => read(tracked)));
      for (const [method, ...args] of steps) {
        const before = readers.map((read) => read(model));
        const result = model[method](...args);
        const woken = wakes(() => expect(tracked[method](...args)).toBe(result === model ? tracked : result));
        const after = readers.map((read) => read(model));
        const changed = after.flatMap((value, index) => (Bun.deepEquals(value, before[index], true) ? [] : `${index}`));
        expect([woken, idle.map((value) => value.get())]).toEqual([changed.sort().join(" "), after]);
      }
    }),
  );
});

test("they are made from any iterable, and an effect that writes to one does not depend on it", () => {
  const [map, set] = [new SignalMap(new Map([["a", 1]])), new SignalSet("ab")];
  const wakes = watch({ write: () => [map.set("b", 2), map.delete("c"), set.add("c"), set.delete("d")] });
  expect([map instanceof Map, set instanceof Set, map.size, set.size]).toEqual([true, true, 2, 3]);
  expect(wakes(() => [map.clear(), map.set("c", 1), set.clear(), set.add("d")])).toBe("");
  expect(() => new SignalMap([1])).toThrow(TypeError);
});

test("getOrInsert is a tracked read and a write", () => {
  const map = new SignalMap();
  const wakes = watch({ a: () => map.get("a"), b: () => map.getOrInsertComputed("b", (key) => key) });
  expect([wakes(() => map.getOrInsert("a", 1)), map.getOrInsert("a", 2), map.get("b")]).toEqual(["a", 1, "b"]);
  expect(wakes(() => map.set("b", "c"))).toBe("b");
});

test("in a store they are tracked, a plain Map is not, and a snapshot makes them plain", () => {
  const state = store({ plain: new Map(), map: new SignalMap([[1, store({ n: 1 })]]), set: new SignalSet() });
  const wakes = watch({ all: () => snapshot(state) });
  const changes = [() => state.plain.set(1, 1), () => state.set.add(1), () => state.map.get(1).n++];
  expect(changes.map(wakes)).toEqual(["", "all", "all"]);
  const copy = snapshot(state);
  expect([copy.map.constructor, copy.set.constructor]).toEqual([Map, Set]);
  expect(structuredClone(copy)).toEqual({ plain: new Map([[1, 1]]), map: new Map([[1, { n: 2 }]]), set: new Set([1]) });
});

test("a key that was only asked about is not kept", async () => {
  const [map, set] = [new SignalMap(), new SignalSet()];
  const references = Array.from({ length: 100 }, () => {
    const key = {};
    effect(() => void [map.get(key), map.has(key), set.has(key)])();
    return new WeakRef(key);
  });
  expect([(await survivors(references)) < 5, map.size, set.size]).toEqual([true, 0, 0]);
});

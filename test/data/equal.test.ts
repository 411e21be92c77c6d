import { expect, test } from "bun:test";
import fc from "fast-check";
import { SignalMap, SignalSet, store } from "signalbox";
import { cacheKeyOf } from "../../internal/data/cache/key.js";
import { equal } from "../../internal/data/equal.js";
import { holds } from "../support/helpers.js";

test("two values are equal exactly when their cache keys are", () => {
  const values = [0, -0, Number.NaN, "", "0", null, undefined, new Date(0), new Date(Number.NaN), new URL("http://a")];
  const small = fc.anything({
    values: values.map(fc.constant),
    key: fc.constantFrom("a", "b"),
    maxDepth: 2,
    maxKeys: 2,
    withMap: true,
    withSet: true,
    withSparseArray: true,
    withNullPrototype: true,
  });
  const pairs = fc.oneof(fc.tuple(small, small), fc.clone(small, 2));
  holds(
    fc.property(pairs, ([a, b]) => equal(a, b) === Object.is(cacheKeyOf([a]), cacheKeyOf([b]))),
    3000,
  );
});

test("stores, tracked collections, cycles and great depth are compared by content", () => {
  const cyclic = (name) => {
    const node = { name };
    return Object.assign(node, { self: node });
  };
  const deep = (end) => Array.from({ length: 50_000 }).reduce((inner) => [inner], end);
  const pairs = (last) => [
    [store({ a: [1], b: 1 }), { b: last, a: [1] }],
    [new SignalMap([["a", { n: 1 }]]), new Map([["a", { n: last }]])],
    [new SignalSet([1]), new Set([last])],
    [Object.create({ n: 1 }), Object.create({ n: last })],
    [cyclic(1), cyclic(last)],
    [deep(1), deep(last)],
  ];
  expect(pairs(1).map((pair) => equal(...pair))).toEqual(Array(6).fill(true));
  expect(pairs(2).map((pair) => equal(...pair))).toEqual(Array(6).fill(false));
});

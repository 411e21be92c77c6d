// Deep equality of data, for the code that compares or merges two versions of a value.

import { ancestorsOf, dataKindOf } from "./store/kinds.js";
import { trackContents } from "./store/proxy.js";

/** A plain object, indexed by property name. */
export type Fields = Record<string, unknown>;

type Pair = [unknown, unknown];

/** Returns the value of an own property. An inherited one, such as `constructor`, counts as missing. */
export const ownProperty = (object: unknown, key: string): unknown =>
  Object.hasOwn(object as Fields, key) ? (object as Fields)[key] : undefined;

/**
 * Returns whether two values hold the same data. Plain objects, arrays, Dates, Maps and Sets are compared by content,
 * as are stores, `SignalMap` and `SignalSet`. The order of an object's keys is ignored, but the order of a Map or a Set
 * matters. Other values are compared with `Object.is`. The values may have cycles and any depth.
 *
 * If `isUnordered` accepts an array in `a`, that array's order is ignored. Its items must be primitives.
 */
export function equal(a: unknown, b: unknown, isUnordered?: (array: unknown[]) => boolean): boolean {
  if (Object.is(a, b)) return true;
  const pending: Pair[] = [[a, b]];
  /** Maps each left object to the right objects it was compared with. Skipping repeated pairs makes cycles safe. */
  const visited = new Map<unknown, Set<unknown>>();
  for (const [left, right] of pending) {
    if (Object.is(left, right) || visited.get(left)?.has(right)) continue;
    const parts =
      Array.isArray(left) && Array.isArray(right) && isUnordered?.(left)
        ? pairParts(left.toSorted(), right.toSorted())
        : pairParts(left as object, right as object);
    if (!parts) return false;
    visited.set(left, (visited.get(left) ?? new Set()).add(right));
    for (const pair of parts) pending.push(pair);
  }
  return true;
}

/** Returns the pairs of children to compare next, or `undefined` if the two values differ in type or in keys. */
function pairParts(left: object, right: object): Pair[] | undefined {
  const kind = dataKindOf(left);
  if (kind !== dataKindOf(right)) return undefined;
  if (kind === Object || kind === Array) return pairProperties(left, right);
  // Other types are equal only by identity. So is `Object.create(map)` and the like, which has none of the contents of
  // the Date, Map or Set that it inherits from.
  if ((kind !== Date && kind !== Map && kind !== Set) || [left, right].some((value) => ancestorsOf(value).length)) {
    return undefined;
  }
  if (kind === Date) return [[+left, +right]];
  // Spreading a Map produces [key, value] arrays, which are compared like any other arrays.
  return [[[...(left as Iterable<unknown>)], [...(right as Iterable<unknown>)]]];
}

/** Returns the own keys of `value`, and the keys that it inherits from other data through `Object.create`. */
const dataKeysOf = (value: object) => new Set([value, ...ancestorsOf(value)].flatMap(Reflect.ownKeys));

/** `pairProperties` for two objects that inherit no data. It compares primitives at once. */
function pairOwnProperties(left: object, right: object): Pair[] | undefined {
  // A store is read behind its proxy, with one dependency. Only a nested object is read through the proxy, to track it too.
  const [rawLeft, rawRight] = [trackContents(left), trackContents(right)];
  const keys = Reflect.ownKeys(rawLeft);
  if (keys.length !== Reflect.ownKeys(rawRight).length) return undefined;
  const pairs: Pair[] = [];
  for (const key of keys) {
    if (!Object.hasOwn(rawRight, key)) return undefined;
    const [a, b] = [Reflect.get(rawLeft, key, left), Reflect.get(rawRight, key, right)];
    if (typeof a !== "object" || typeof b !== "object") {
      if (!Object.is(a, b)) return undefined;
    } else
      pairs.push([rawLeft === left ? a : Reflect.get(left, key), rawRight === right ? b : Reflect.get(right, key)]);
  }
  return pairs;
}

function pairProperties(left: object, right: object): Pair[] | undefined {
  if (!ancestorsOf(left).length && !ancestorsOf(right).length) return pairOwnProperties(left, right);
  const [keys, rightKeys] = [[...dataKeysOf(left)], dataKeysOf(right)];
  const isShared = (key: string | symbol) =>
    rightKeys.has(key) && Object.hasOwn(left, key) === Object.hasOwn(right, key);
  if (keys.length !== rightKeys.size || !keys.every(isShared)) return undefined;
  return keys.map((key) => [Reflect.get(left, key), Reflect.get(right, key)]);
}

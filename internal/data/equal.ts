// Deep equality of data, for the code that compares or merges two versions of a value.

import { ancestorsOf, dataKindOf } from "./store/kinds.js";

export type Fields = Record<string, unknown>;

type Pair = [unknown, unknown];

/** Returns the value of an own property. An inherited one, such as `constructor`, counts as missing. */
export const ownProperty = (object: unknown, key: string): unknown =>
  Object.hasOwn(object as Fields, key) ? (object as Fields)[key] : undefined;

/**
 * Whether two values hold the same data. Plain objects, arrays, Dates, Maps and Sets are compared by content, as are
 * stores and tracked collections. The order of an object's keys does not count, but the order of a Map or a Set does.
 * All else is compared with `Object.is`. Cycles and any depth are allowed.
 */
export function equal(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  const pending: Pair[] = [[a, b]];
  /** For each object, those that it has been paired with. Meeting a pair again, as in a cycle, adds nothing. */
  const paired = new Map<unknown, Set<unknown>>();
  for (const [left, right] of pending) {
    if (Object.is(left, right) || paired.get(left)?.has(right)) continue;
    const parts = pairParts(left as object, right as object);
    if (!parts) return false;
    paired.set(left, (paired.get(left) ?? new Set()).add(right));
    for (const pair of parts) pending.push(pair);
  }
  return true;
}

/** Returns the pairs of parts that must be equal too, or `undefined` if the two values differ in kind or in shape. */
function pairParts(left: object, right: object): Pair[] | undefined {
  const kind = dataKindOf(left);
  if (kind !== dataKindOf(right)) return undefined;
  if (kind === Object || kind === Array) return pairProperties(left, right);
  // An object that only inherits from a Date, a Map or a Set has none of its contents.
  if ((kind !== Date && kind !== Map && kind !== Set) || [left, right].some((value) => ancestorsOf(value).length)) {
    return undefined;
  }
  if (kind === Date) return [[+left, +right]];
  // A Map's members are [key, value] arrays, which are compared like any others.
  return [[[...(left as Iterable<unknown>)], [...(right as Iterable<unknown>)]]];
}

/** What an object inherits from other data, through `Object.create`, is part of its value. */
const dataKeysOf = (value: object) => new Set([value, ...ancestorsOf(value)].flatMap(Reflect.ownKeys));

function pairProperties(left: object, right: object): Pair[] | undefined {
  const [keys, rightKeys] = [[...dataKeysOf(left)], dataKeysOf(right)];
  const isShared = (key: string | symbol) =>
    rightKeys.has(key) && Object.hasOwn(left, key) === Object.hasOwn(right, key);
  if (keys.length !== rightKeys.size || !keys.every(isShared)) return undefined;
  return keys.map((key) => [Reflect.get(left, key), Reflect.get(right, key)]);
}

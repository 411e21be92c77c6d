// A three-way merge for `optimistic`. When a change is rolled back, any later write by other code was based on a value
// that included that change. `rebase` replays such a write on the rolled-back value. The three versions are:
//
//   before   the value just before the write      { likes: 1, title: "A" }   (includes an optimistic like)
//   after    the value that was written           { likes: 1, title: "B" }
//   target   the value to replay the write on     { likes: 0, title: "A" }   (the like is rolled back)
//
// The result here is { likes: 0, title: "B" }. An object's "ID" is the first of `ID_FIELDS` that it has.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";

const ID_FIELDS = ["id", "_id", "uuid", "key", "slug"];

/** Returns a string that encodes the ID of `value`, or `undefined` if `value` has no ID. */
function idKeyOf(value: unknown): unknown {
  const field = constructorOf(value) === Object && ID_FIELDS.find((name) => ownProperty(value, name) != null);
  return field ? cacheKeyOf([field, ownProperty(value, field)]) : undefined;
}

/** Maps each object in `after` to its rebased result. An object may appear twice, or contain itself. */
type RebaseCache = Map<unknown, unknown>;

/**
 * Applies the difference between `before` and `after` to `target`, and returns the result. Where `after` and `target`
 * both differ from `before`, `after` wins.
 */
export function rebase(before: unknown, after: unknown, target: unknown, seen: RebaseCache = new Map()): unknown {
  if (equal(before, after)) return target;
  const kind = constructorOf(after);
  // There is nothing to merge if `after` is a primitive, the rollback changed nothing here, or the types differ.
  if (!kind || Object.is(before, target) || constructorOf(before) !== kind || constructorOf(target) !== kind)
    return after;
  // The first `set` stores `after` as a provisional result, so that a cycle back to `after` ends the recursion.
  if (!seen.has(after)) seen.set(after, after).set(after, rebaseParts(before, after, target, seen));
  return seen.get(after);
}

/** `rebase` for three objects of the same class: merges them item by item, or property by property. */
function rebaseParts(before: unknown, after: unknown, target: unknown, seen: RebaseCache): unknown {
  const kind = constructorOf(after);
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], target as unknown[], seen);
  // Only plain objects with the same ID are merged. A different ID means that the write replaced the whole object.
  if (kind !== Object || idKeyOf(before) !== idKeyOf(after)) return after;
  const entries = Object.keys({ ...(after as Fields), ...(target as Fields) }).map(
    (key) => [key, rebase(ownProperty(before, key), ownProperty(after, key), ownProperty(target, key), seen)] as const,
  );
  // An `undefined` result means that the property was deleted, unless the write added it with that value.
  return Object.fromEntries(
    entries.filter(
      ([key, part]) =>
        part !== undefined || (Object.hasOwn(after as Fields, key) && !Object.hasOwn(before as Fields, key)),
    ),
  );
}

/**
 * Returns a key built from the string fields of an object that has no ID. For any other item, or if there are no string
 * fields, returns a key that matches nothing.
 */
function stringFieldsKeyOf(item: unknown): unknown {
  const fields = constructorOf(item) === Object && !idKeyOf(item) ? Object.entries(item as Fields) : [];
  const strings = fields.filter(([, part]) => typeof part === "string");
  // A new `{}` equals no other key.
  return strings.length ? cacheKeyOf([Object.fromEntries(strings)]) : {};
}

/**
 * The ways to match an item across two versions of an array, most reliable first: by reference, by ID (or by contents
 * if it has no ID), and by its string fields. The last finds an item with no ID after an edit to a count or a flag.
 */
const MATCHERS: ((item: unknown) => unknown)[] = [
  (item) => item,
  (item) => idKeyOf(item) ?? cacheKeyOf([item]),
  stringFieldsKeyOf,
];

/**
 * Returns `items` in order, each under an "item key" that identifies it in any version of the array. For an old item
 * (one that matches an item of `before`), the key is a number: its index in `before`. For a new item, the key is a
 * string built from its ID or else its contents, so an item that two versions both added has the same key in both.
 */
function matchItems(items: unknown[], before: unknown[]): Map<unknown, unknown> {
  const indexes: (number | undefined)[] = [];
  // Reversed, so that `pop` below takes the earliest of several equal candidates.
  const unmatched = new Set([...before.keys()].reverse());
  for (const matchKeyOf of MATCHERS) {
    const candidates = new Map<unknown, number[]>();
    for (const index of unmatched) {
      const matchKey = matchKeyOf(before[index]);
      candidates.get(matchKey)?.push(index) ?? candidates.set(matchKey, [index]);
    }
    for (const [position, item] of items.entries()) {
      indexes[position] ??= candidates.get(matchKeyOf(item))?.pop();
      unmatched.delete(indexes[position]!);
    }
  }
  const itemsByKey = new Map<unknown, unknown>();
  for (const [position, item] of items.entries()) {
    // The extra argument forces a string key. `cacheKeyOf([3])` would return 3, which would pass for an index.
    const key = indexes[position] ?? idKeyOf(item) ?? cacheKeyOf([item, "new"]);
    // A duplicate of a new item gets a unique key, `{}`, so that it does not overwrite the first.
    itemsByKey.set(itemsByKey.has(key) ? {} : key, item);
  }
  return itemsByKey;
}

/** `rebase` for arrays: applies the insertions, removals, moves and edits between `before` and `after` to `target`. */
function rebaseItems(before: unknown[], after: unknown[], target: unknown[], seen: RebaseCache): unknown[] {
  const [afterItems, targetItems] = [matchItems(after, before), matchItems(target, before)];
  const isOld = (key: unknown): key is number => typeof key === "number";
  const retained = [...afterItems.keys()].filter(isOld);
  // If no old item remains, the write replaced the whole array. The exception is a write that removed the only item.
  if (!retained.length && before.length > (after.length ? 0 : 1)) return after;

  const wasReordered = retained.some((key, position) => key < retained[position - 1]!);
  // The primary array decides the order of the result. It is `after` only if the write moved items.
  const [primary, secondary] = wasReordered ? [afterItems, targetItems] : [targetItems, afterItems];
  // An item that only the secondary array added is inserted before the shared item that follows it in that array.
  const addedBefore = new Map<unknown, unknown[]>();
  let additions: unknown[] = [];
  for (const key of secondary.keys()) {
    if (primary.has(key)) {
      addedBefore.set(key, additions);
      additions = [];
    } else if (!isOld(key)) additions.push(key);
  }
  // An old item that either array lacks has been removed. What is left in `additions` goes at the end.
  const kept = [...primary.keys()].filter((key) => secondary.has(key) || !isOld(key));
  return [...kept.flatMap((key) => [...(addedBefore.get(key) ?? []), key]), ...additions].map((key) =>
    isOld(key)
      ? rebase(before[key], afterItems.get(key), targetItems.get(key), seen)
      : (afterItems.has(key) ? afterItems : targetItems).get(key),
  );
}

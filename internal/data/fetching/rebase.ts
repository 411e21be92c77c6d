// A three-way merge for `optimistic`. When a change is rolled back, any later write by other code was based on a value
// that included that change. `rebase` replays such a write on the rolled-back value.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";

const ID_FIELDS = ["id", "_id", "uuid", "key", "slug"];

/** Returns a key built from the first ID field that `value` has, or `undefined` if it has none. */
function identityOf(value: unknown): unknown {
  const field = constructorOf(value) === Object && ID_FIELDS.find((name) => ownProperty(value, name) != null);
  return field ? cacheKeyOf([field, ownProperty(value, field)]) : undefined;
}

/** Maps each object in `after` to its rebased result. An object may appear twice, or contain itself. */
type RebaseCache = Map<unknown, unknown>;

/**
 * Applies the difference between `before` and `after` to `value`, and returns the result. Where `after` and `value`
 * both differ from `before`, `after` wins.
 */
export function rebase(before: unknown, after: unknown, value: unknown, seen: RebaseCache = new Map()): unknown {
  if (equal(before, after)) return value;
  const kind = constructorOf(after);
  if (!kind || Object.is(before, value) || constructorOf(before) !== kind || constructorOf(value) !== kind)
    return after;
  if (!seen.has(after)) seen.set(after, after).set(after, rebaseParts(before, after, value, seen));
  return seen.get(after);
}

function rebaseParts(before: unknown, after: unknown, value: unknown, seen: RebaseCache): unknown {
  const kind = constructorOf(after);
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], value as unknown[], seen);
  // Only plain objects with the same ID are merged. A different ID means that the write replaced the whole object.
  if (kind !== Object || identityOf(before) !== identityOf(after)) return after;
  const entries = Object.keys({ ...(after as Fields), ...(value as Fields) }).map(
    (key) => [key, rebase(ownProperty(before, key), ownProperty(after, key), ownProperty(value, key), seen)] as const,
  );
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
  const fields = constructorOf(item) === Object && !identityOf(item) ? Object.entries(item as Fields) : [];
  const strings = fields.filter(([, part]) => typeof part === "string");
  return strings.length ? cacheKeyOf([Object.fromEntries(strings)]) : {};
}

/**
 * The ways to match an item across two versions of an array, most reliable first: by reference, by ID (or by contents
 * if it has no ID), and by its string fields.
 */
const MATCHERS: ((item: unknown) => unknown)[] = [
  (item) => item,
  (item) => identityOf(item) ?? cacheKeyOf([item]),
  stringFieldsKeyOf,
];

/**
 * Returns `items` in order, each keyed by the index of its match in `before`. A new item is keyed by its ID, or else by
 * its contents.
 */
function matchItems(items: unknown[], before: unknown[]): Map<unknown, unknown> {
  const indexes: (number | undefined)[] = [];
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
  const itemsById = new Map<unknown, unknown>();
  for (const [position, item] of items.entries()) {
    const id = indexes[position] ?? identityOf(item) ?? cacheKeyOf([item, "new"]);
    itemsById.set(itemsById.has(id) ? {} : id, item);
  }
  return itemsById;
}

/** `rebase` for arrays: applies the insertions, removals, moves and edits between `before` and `written` to `items`. */
function rebaseItems(before: unknown[], written: unknown[], items: unknown[], seen: RebaseCache): unknown[] {
  const [after, value] = [matchItems(written, before), matchItems(items, before)];
  const isOld = (id: unknown): id is number => typeof id === "number";
  const retained = [...after.keys()].filter(isOld);
  // If no old item remains, the write replaced the whole array. The exception is a write that removed the only item.
  if (!retained.length && before.length > (written.length ? 0 : 1)) return written;

  const wasReordered = retained.some((id, position) => id < retained[position - 1]!);
  // The primary array decides the order of the result.
  const [primary, secondary] = wasReordered ? [after, value] : [value, after];
  // An item that only the secondary array added is inserted before the shared item that follows it in that array.
  const addedBefore = new Map<unknown, unknown[]>();
  let additions: unknown[] = [];
  for (const id of secondary.keys()) {
    if (primary.has(id)) {
      addedBefore.set(id, additions);
      additions = [];
    } else if (!isOld(id)) additions.push(id);
  }
  const kept = [...primary.keys()].filter((id) => secondary.has(id) || !isOld(id));
  return [...kept.flatMap((id) => [...(addedBefore.get(id) ?? []), id]), ...additions].map((id) =>
    isOld(id) ? rebase(before[id], after.get(id), value.get(id), seen) : (after.has(id) ? after : value).get(id),
  );
}

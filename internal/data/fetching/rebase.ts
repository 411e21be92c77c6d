// A three-way merge for `optimistic`. When a change is rolled back, any later write by other code was based on a value
// that included that change. `rebase` replays such a write on the rolled-back value. The three versions are:
//
//   before   the value just before the write      { likes: 1, title: "A" }   (includes an optimistic like)
//   after    the value that was written           { likes: 1, title: "B" }
//   target   the value to replay the write on     { likes: 0, title: "A" }   (the like is rolled back)
//
// The result here is { likes: 0, title: "B" }. `../identity.ts` says what an object's "ID" is.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";
import { byContents, byIds, byValue, type ItemKey, idKeyOf, matchIndexes, mergeOrders, tryKey } from "../identity.js";
import { dataKindOf } from "../store/kinds.js";

/** What one call of `rebase` shares with its recursion. */
interface RebaseContext {
  /** Maps each object in `after` to its rebased result. An object may appear twice, or contain itself. */
  seen: Map<unknown, unknown>;
  key: ItemKey | undefined;
}

/**
 * Applies the difference between `before` and `after` to `target`, and returns the result. Where `after` and `target`
 * both differ from `before`, `after` wins.
 */
export function rebase(before: unknown, after: unknown, target: unknown, key: ItemKey | undefined): unknown {
  return rebaseValue(before, after, target, { seen: new Map(), key });
}

/** Whether all versions are arrays with the same items in the same places. Most writes only edit an item. */
function areAligned(versions: unknown[], key: ItemKey | undefined): boolean {
  if (!versions.every(Array.isArray)) return false;
  const [before, ...others] = versions as [unknown[], ...unknown[][]];
  const isSameItem = (a: unknown, b: unknown) => Object.is(a, b) || (idKeyOf(a, key) ?? {}) === idKeyOf(b, key);
  return others.every(
    (other) => other.length === before.length && before.every((item, index) => isSameItem(item, other[index])),
  );
}

/** Returns `key`, unless it cannot tell some list's items apart. It is then meant for another list in the data. */
function keyFor(lists: unknown[], key: ItemKey | undefined): ItemKey | undefined {
  const isDistinct = (list: unknown) => {
    const ids = (list as unknown[]).map((item) => tryKey(key!, item)).filter((id) => id != null);
    return new Set(ids).size === ids.length;
  };
  return key && lists.every(Array.isArray) && lists.every(isDistinct) ? key : undefined;
}

/** `itemKey` is the key of the list that the three versions are items of, if there is one. */
function rebaseValue(
  before: unknown,
  after: unknown,
  target: unknown,
  context: RebaseContext,
  itemKey?: ItemKey,
): unknown {
  const { seen } = context;
  if (Object.is(before, after)) return target;
  if (Object.is(before, target) && Array.isArray(after)) return after;
  const key = keyFor([before, after, target], context.key);
  if (!seen.has(after) && areAligned([before, after, target], key)) {
    const [oldItems, newItems, targetItems] = [before, after, target] as unknown[][];
    seen.set(after, after);
    seen.set(
      after,
      targetItems!.map((item, index) => rebaseValue(oldItems![index], newItems![index], item, context, key)),
    );
    return seen.get(after);
  }
  if (equal(before, after)) return target;
  const kind = dataKindOf(after);
  // There is nothing to merge if `after` is a primitive, the rollback changed nothing here, or the types differ.
  if (!kind || Object.is(before, target) || dataKindOf(before) !== kind || dataKindOf(target) !== kind) return after;
  // Only plain objects with the same ID are merged. A different ID means that the write replaced the whole object.
  if (kind === Object && idKeyOf(before, itemKey) !== idKeyOf(after, itemKey)) return after;
  // The first `set` stores `after` as a provisional result, so that a cycle back to `after` ends the recursion.
  if (!seen.has(after)) seen.set(after, after).set(after, rebaseParts(before, after, target, context));
  return seen.get(after);
}

/** `rebase` for three objects of the same class: merges them item by item, or property by property. */
function rebaseParts(before: unknown, after: unknown, target: unknown, context: RebaseContext): unknown {
  const kind = dataKindOf(after);
  if (kind === Set || kind === Map) {
    // A `SignalSet` or a `SignalMap` stays one.
    const Collection = constructorOf(after) as new (contents: unknown[]) => unknown;
    const versions = [before, after, target] as [Map<unknown, unknown>, Map<unknown, unknown>, Map<unknown, unknown>];
    return new Collection(
      kind === Map
        ? rebaseEntries(...versions, context)
        : rebaseItems([...versions[0]], [...versions[1]], [...versions[2]], context),
    );
  }
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], target as unknown[], context);
  if (kind !== Object) return after;
  const entries = Object.keys({ ...(after as Fields), ...(target as Fields) }).map(
    (key) =>
      [key, rebaseValue(ownProperty(before, key), ownProperty(after, key), ownProperty(target, key), context)] as const,
  );
  // An `undefined` result means that the property was deleted, unless the write added it with that value.
  return Object.fromEntries(
    entries.filter(
      ([key, part]) =>
        part !== undefined || (Object.hasOwn(after as Fields, key) && !Object.hasOwn(before as Fields, key)),
    ),
  );
}

/** `rebase` for Maps. Returns the entries of the result. */
function rebaseEntries(
  before: Map<unknown, unknown>,
  after: Map<unknown, unknown>,
  target: Map<unknown, unknown>,
  context: RebaseContext,
): unknown[] {
  return [...new Set([...target.keys(), ...after.keys()])].flatMap((key) => {
    const isWritten = before.has(key) !== after.has(key) || !equal(before.get(key), after.get(key));
    // As in an array, an entry that only a failed change added goes with that change, even if it has been edited since.
    const isKept = before.has(key) ? after.has(key) && target.has(key) : true;
    if (!isKept) return [];
    return [
      [key, isWritten ? rebaseValue(before.get(key), after.get(key), target.get(key), context) : target.get(key)],
    ];
  });
}

/** Pairs objects that have no ID by their string fields, which finds an item after an edit to a count or a flag. */
function byStringFields(item: unknown, key: ItemKey | undefined): unknown {
  const fields = constructorOf(item) === Object && !idKeyOf(item, key) ? Object.entries(item as Fields) : [];
  const strings = fields.filter(([, part]) => typeof part === "string");
  return strings.length ? cacheKeyOf([Object.fromEntries(strings)]) : undefined;
}

/**
 * Returns `items` in order, each under an "item key" that identifies it in any version of the array. For an old item
 * (one that matches an item of `before`), the key is a number: its index in `before`. For a new item, the key is a
 * string built from its ID or else its contents, so an item that two versions both added has the same key in both.
 */
function matchItems(items: unknown[], before: unknown[], itemKey: ItemKey | undefined): Map<unknown, unknown> {
  const matchKeys = [byValue, ...byIds(itemKey), byContents, (item: unknown) => byStringFields(item, itemKey)];
  const indexes = matchIndexes(before, items, matchKeys, { key: itemKey });
  const itemsByKey = new Map<unknown, unknown>();
  for (const [position, item] of items.entries()) {
    // The extra argument forces a string key. `cacheKeyOf([3])` would return 3, which would pass for an index.
    const key = indexes[position] ?? idKeyOf(item, itemKey) ?? cacheKeyOf([item, "new"]);
    // A duplicate of a new item gets a unique key, `{}`, so that it does not overwrite the first.
    itemsByKey.set(itemsByKey.has(key) ? {} : key, item);
  }
  return itemsByKey;
}

/** `rebase` for arrays: applies the insertions, removals, moves and edits between `before` and `after` to `target`. */
function rebaseItems(before: unknown[], after: unknown[], target: unknown[], context: RebaseContext): unknown[] {
  const itemKey = keyFor([before, after, target], context.key);
  const [afterItems, targetItems] = [matchItems(after, before, itemKey), matchItems(target, before, itemKey)];
  const isOld = (key: unknown): key is number => typeof key === "number";
  const retained = [...afterItems.keys()].filter(isOld);
  // If no old item remains, the write replaced the whole array. The exception is a write that removed the only item.
  if (!retained.length && before.length > (after.length ? 0 : 1)) return after;

  const wasReordered = retained.some((key, position) => key < retained[position - 1]!);
  // The primary array decides the order of the result. It is `after` only if the write moved items.
  const [primary, secondary] = wasReordered ? [afterItems, targetItems] : [targetItems, afterItems];
  return mergeOrders([...primary.keys()], [...secondary.keys()], isOld).map((key) =>
    isOld(key)
      ? rebaseValue(before[key], afterItems.get(key), targetItems.get(key), context, itemKey)
      : (afterItems.has(key) ? afterItems : targetItems).get(key),
  );
}

// The one rule for which item of a list is which. An item's ID is the result of the `key` option if there is one, and
// otherwise its `id`, `_id` or `uuid`. Items with different IDs are never the same item.
//
// Contents or position may pair an item of one version of a list with an item of another version. Each item is paired
// at most once, so equal items stay separate.

import { cacheKeyOf } from "./cache/key.js";
import { equal, type Fields } from "./equal.js";

/** The app's `key` option. */
export type ItemKey = (item: never) => unknown;

/** Returns a key to pair an item by, or `undefined` if the item cannot be paired in this way. */
export type MatchKey = (item: unknown, index: number) => unknown;

export const ID_FIELDS = ["id", "_id", "uuid"];

export const isObject = (item: unknown): item is object => typeof item === "object" && item !== null;

/** Calls the app's `key`. The data may have lists of other shapes, on whose items `key` may throw. */
export function tryKey(key: ItemKey, value: unknown): unknown {
  try {
    return key(value as never);
  } catch {
    return undefined;
  }
}

/** Returns the places to look for an ID, best first. Each returns `undefined` for an item that has none there. */
function idSources(key: ItemKey | undefined): ((item: unknown) => unknown)[] {
  return key ? [(item) => tryKey(key, item) ?? undefined, ...FIELD_SOURCES] : FIELD_SOURCES;
}

// An empty string is how a blank row says that it has no ID yet.
const FIELD_SOURCES = /* @__PURE__ */ ID_FIELDS.map((name) => (item: unknown) => {
  const id = isObject(item) ? (item as Fields)[name] : undefined;
  return id === null || id === "" ? undefined : id;
});

/** Returns a string that encodes the ID of `item`, or `undefined` if `item` has none. */
export function idKeyOf(item: unknown, key?: ItemKey): string | undefined {
  for (const [rank, source] of idSources(key).entries()) {
    const id = source(item);
    if (id !== undefined)
      return typeof id === "object" ? (cacheKeyOf([rank, id]) as string) : `${rank}${typeof id} ${String(id)}`;
  }
  return undefined;
}

/** Compares the first kind of ID that both items have, because a row with a `uuid` may get an `id` when it is saved. */
export function haveDifferentIds(a: unknown, b: unknown, key?: ItemKey): boolean {
  const shared = idSources(key).find((source) => source(a) !== undefined && source(b) !== undefined);
  return !!shared && !equal(shared(a), shared(b));
}

/** The key of an item that is itself `undefined`, because a key of `undefined` means "cannot be paired". */
const UNDEFINED_ITEM = {};

export const byValue: MatchKey = (item) => (item === undefined ? UNDEFINED_ITEM : item);
export const byReference: MatchKey = (item) => (isObject(item) ? item : undefined);
export const byContents: MatchKey = (item) => (isObject(item) ? cacheKeyOf([item]) : undefined);
export const byPosition: MatchKey = (_, index) => index;

/** Returns a `MatchKey` for each kind of ID. */
export const byIds = (key?: ItemKey): MatchKey[] =>
  idSources(key).map((source) => (item) => {
    const id = source(item);
    return id === undefined ? undefined : cacheKeyOf([id]);
  });

/**
 * For each item of `after`, returns the index of its match in `before`, if it has one. Each of `matchKeys` is tried in
 * turn, on the items that are still unmatched. `matches` may already hold some pairs, and -1 for an item that must stay
 * unmatched.
 */
export function matchIndexes(
  before: unknown[],
  after: unknown[],
  matchKeys: MatchKey[],
  { key, matches = [] }: { key?: ItemKey | undefined; matches?: (number | undefined)[] } = {},
): (number | undefined)[] {
  for (const keyOf of matchKeys) {
    const unmatched = [...after.keys()].filter((index) => matches[index] === undefined);
    const taken = new Set(matches);
    const free = [...before.keys()].filter((index) => !taken.has(index));
    if (!unmatched.length || !free.length) break;
    // Reversed, so that `pop` takes the earliest of several equal candidates.
    const candidates = new Map<unknown, number[]>();
    for (const index of free.reverse()) {
      const matchKey = keyOf(before[index], index);
      if (matchKey !== undefined) candidates.get(matchKey)?.push(index) ?? candidates.set(matchKey, [index]);
    }
    for (const index of unmatched) {
      const pool = candidates.get(keyOf(after[index], index));
      if (pool?.length && !haveDifferentIds(before[pool.at(-1)!], after[index], key)) matches[index] = pool.pop();
    }
  }
  return matches;
}

/**
 * Merges the orders of two versions of a list. Each version is an array of tokens, and `isOld` says whether a token was
 * in the list that both started from. An old token that either version lacks has been removed. `primary` decides the
 * order. A token that only `secondary` added goes before the shared token that follows it there, or else at the end.
 */
export function mergeOrders<T>(primary: T[], secondary: T[], isOld: (token: T) => boolean): T[] {
  const [inPrimary, inSecondary] = [new Set(primary), new Set(secondary)];
  const addedBefore = new Map<T, T[]>();
  let additions: T[] = [];
  for (const token of secondary) {
    if (inPrimary.has(token)) {
      addedBefore.set(token, additions);
      additions = [];
    } else if (!isOld(token)) additions.push(token);
  }
  const kept = primary.filter((token) => inSecondary.has(token) || !isOld(token));
  return [...kept.flatMap((token) => [...(addedBefore.get(token) ?? []), token]), ...additions];
}

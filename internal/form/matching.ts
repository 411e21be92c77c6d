// Matches the items of a new version of an array to the items of the old version. A matched item keeps its "row": its
// elements, touched state and messages (see `slots.ts`). An item's "id" is its `id` property.

import { cacheKeyOf } from "../data/cache/key.js";
import { equal } from "../data/equal.js";
import { createItemPool, idOf, type Matching } from "../data/store/reconcile.js";

/** Returns a key to match an item by, or `undefined` if the item cannot be matched in this way. */
type MatchKey = (item: unknown, index: number) => unknown;

const isObject = (item: unknown): item is object => typeof item === "object" && item !== null;
const haveDifferentIds = (a: unknown, b: unknown) => idOf(a) != null && idOf(b) != null && !equal(idOf(a), idOf(b));

/** The key of an item that is itself `undefined`, because a key of `undefined` means "cannot be matched". */
const UNDEFINED_ITEM = {};

export const byValue: MatchKey = (item) => (item === undefined ? UNDEFINED_ITEM : item);
export const byIdentity: MatchKey = (item) => (isObject(item) ? item : undefined);
export const byId: MatchKey = (item) => (idOf(item) == null ? undefined : cacheKeyOf([idOf(item)]));
export const byContents: MatchKey = (item) => (isObject(item) ? cacheKeyOf([item]) : undefined);
export const byPosition: MatchKey = (_, index) => index;

/**
 * For each item of `after`, returns the index of its match in `before`, if it has one. Each of `keys` is tried in turn,
 * on the items that are still unmatched. Two items with different ids never match. `matches` may already hold some
 * pairs, and -1 for an item that must stay unmatched.
 */
export function matchIndexes(
  before: unknown[],
  after: unknown[],
  keys: MatchKey[],
  matches: (number | undefined)[] = [],
): (number | undefined)[] {
  for (const keyOf of keys) {
    const unmatched = [...after.keys()].filter((index) => matches[index] === undefined);
    const taken = new Set(matches);
    const free = [...before.keys()].filter((index) => !taken.has(index));
    if (!unmatched.length || !free.length) break;
    const take = createItemPool(free, (index) => keyOf(before[index], index));
    for (const index of unmatched) {
      const key = keyOf(after[index], index);
      const match = key === undefined ? undefined : take(key);
      if (match !== undefined && !haveDifferentIds(before[match], after[index])) matches[index] = match;
    }
  }
  return matches;
}

/** How `reset` matches rows: by `id` where both items have one, and otherwise by position. */
export const matchForReset = (before: unknown[], after: unknown[]): (number | undefined)[] =>
  matchIndexes(before, after, [byId, byPosition]);

/** Updates matched rows in place, so that they keep their elements and the focus. */
export const RESET_MATCHING: Matching = {
  canUpdate: (current, next) => !haveDifferentIds(current, next),
  matchItems: (current, next) => matchForReset(current, next).map((index) => current[index!]),
};

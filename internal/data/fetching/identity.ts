// Says which item of a list is which, for `optimistic` and `infiniteResource`.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { ownProperty } from "../equal.js";

/** The app's `key` option. */
export type ItemKey = (item: never) => unknown;

const ID_FIELDS = ["id", "_id", "uuid", "key", "slug"];

/** Calls the app's `key`. The data may have lists of other shapes, on whose items `key` may throw. */
export function tryKey(key: ItemKey, value: unknown): unknown {
  try {
    return key(value as never);
  } catch {
    return undefined;
  }
}

/**
 * Returns a string that encodes the ID of `value`, or `undefined` if `value` has none. The ID is the result of `key`,
 * or else the first of `ID_FIELDS` that the value has.
 */
export function idKeyOf(value: unknown, key: ItemKey | undefined): unknown {
  const given = key && tryKey(key, value);
  if (given != null) return cacheKeyOf(["", given]);
  const field = constructorOf(value) === Object && ID_FIELDS.find((name) => ownProperty(value, name) != null);
  return field ? cacheKeyOf([field, ownProperty(value, field)]) : undefined;
}

/** Returns a value that two items share if they have the same ID, or have no ID and the same contents. */
export const identityOf = (item: unknown, key: ItemKey | undefined): unknown =>
  idKeyOf(item, key) ?? cacheKeyOf([item]);

// `field`: one property of a store, as a writable signal.

import { invalidArgument } from "../../base/errors.js";
import { StoreField } from "../../reactive/lens.js";
import { computed } from "../../reactive/primitives.js";
import { runWithOwner } from "../../reactive/scope.js";
import type { Live, Signal } from "../../reactive/types.js";
import { read, readUnowned } from "../../reactive/values.js";
import { isStore, trackContents } from "./proxy.js";

/**
 * Returns a writable signal for one property of a store, for use with `bind:`. If `state` is a signal or a function,
 * the field reads and writes whichever store `state` currently returns.
 *
 * @example
 * const draft = store({ title: "" });
 * <input bind:value={field(draft, "title")} />;
 */
export function field<T extends object, K extends keyof T>(state: Live<T>, key: K): Signal<T[K]> {
  if (!["string", "number", "symbol"].includes(typeof key))
    throw invalidArgument("field", key, "the name of a property");
  const readStore = (): T => {
    const object = read(state);
    if (!isStore(object)) throw invalidArgument("field", object, "a store, or an object inside one");
    return object;
  };
  // Validate `state` immediately, so that a bad argument throws here instead of at the first read.
  readUnowned(readStore);
  const current = computed(
    () => {
      const value = readStore()[key];
      // A checkbox group is bound to an array, and must update after a `push` as well as when the array is replaced.
      if (Array.isArray(value)) trackContents(value);
      return value;
    },
    // An array mutated in place is still the same object, so any rerun that returns an array counts as a change.
    { equals: (previous, next) => Object.is(previous, next) && !Array.isArray(next) },
  );
  const property = new StoreField(current, (value) => {
    readUnowned(readStore)[key] = value;
  });
  property.sharedField = () => sharedField(readUnowned(readStore), key);
  return property;
}

const sharedFields = new WeakMap<object, Map<PropertyKey, unknown>>();

/**
 * Returns the same field on every call for `object[key]`, whereas `field` creates a new signal each time.
 * `optimistic()` records unsaved changes per signal, and uses this field so that each property has a single record.
 */
function sharedField<T extends object, K extends keyof T>(object: T, key: K): Signal<T[K]> {
  const fields = sharedFields.get(object) ?? new Map();
  sharedFields.set(object, fields);
  if (!fields.has(key))
    fields.set(
      key,
      runWithOwner(undefined, () => field(object, key)),
    );
  return fields.get(key);
}

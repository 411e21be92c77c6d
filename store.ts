// Deep state: objects and arrays tracked by property, and collections tracked by key.

import { invalidArgument } from "./internal/base/errors.js";
import { clone } from "./internal/data/store/clone.js";
import { isStore, wrap } from "./internal/data/store/proxy.js";
import type { Snapshot } from "./internal/data/store/snapshot-types.js";
import { StoreField } from "./internal/reactive/lens.js";
import { runWithOwner } from "./internal/reactive/scope.js";
import { read } from "./internal/reactive/values.js";
import { computed, type Live, type ReadonlySignal, type Signal, untrack } from "./signals.js";

export { SignalMap, SignalSet } from "./internal/data/store/collections.js";
export type { Snapshot };

/**
 * A deep reactive view of a plain object or array. Read and write it as usual; each property is tracked on its own.
 *
 * @example
 * const state = store({ user: { name: "Ada" } });
 * effect(() => console.log(state.user.name));
 * state.user.name = "Grace";
 */
export function store<T extends object>(object: T): T {
  const proxy = wrap(object);
  if (!isStore(proxy)) throw invalidArgument("store", object, "a plain object or array that is not frozen");
  return proxy;
}

/** A plain deep copy of a store, or of a part of one. It depends on everything in it. A `SignalMap` or `SignalSet` becomes a Map or Set. */
export function snapshot<T>(state: T): Snapshot<T> {
  return clone(state, "plain") as Snapshot<T>;
}

/**
 * A writable signal on one property of a store, for `bind:`. Given a signal or function, it follows the store that gives.
 *
 * @example
 * const draft = store({ title: "" });
 * <input bind:value={field(draft, "title")} />;
 */
export function field<T extends object, K extends keyof T>(state: Live<T>, key: K): Signal<T[K]> {
  if (!["string", "number", "symbol"].includes(typeof key))
    throw invalidArgument("field", key, "the name of a property");
  const holder = (): T => {
    const object = read(state);
    if (!isStore(object)) throw invalidArgument("field", object, "a store, or an object inside one");
    return object;
  };
  untrack(holder);
  const current = computed(
    () => {
      const value = holder()[key];
      // A group of checkboxes is bound to an array, and must follow a `push` as it does a new array.
      if (Array.isArray(value)) trackItems(value);
      return value;
    },
    { equals: (previous, next) => Object.is(previous, next) && !Array.isArray(next) },
  );
  const property = new StoreField(current, (value) => {
    untrack(holder)[key] = value;
  });
  property.pin = () => pinnedField(untrack(holder), key);
  return property;
}

const pinnedFields = new WeakMap<object, Map<PropertyKey, unknown>>();

function pinnedField<T extends object, K extends keyof T>(object: T, key: K): Signal<T[K]> {
  const fields = pinnedFields.get(object) ?? new Map();
  pinnedFields.set(object, fields);
  if (!fields.has(key))
    fields.set(
      key,
      runWithOwner(undefined, () => field(object, key)),
    );
  return fields.get(key);
}

/** One for each array, since each checkbox of a group may have a `field` of its own. */
const itemWatchers = new WeakMap<unknown[], ReadonlySignal<unknown>>();

function trackItems(array: unknown[]): void {
  if (!itemWatchers.has(array))
    itemWatchers.set(
      array,
      runWithOwner(undefined, () => computed(() => Object.values(array))),
    );
  itemWatchers.get(array)!.get();
}

// Deep reactive state. Objects and arrays are tracked by property, and collections are tracked by key.

import { invalidArgument } from "./internal/base/errors.js";
import { clone } from "./internal/data/store/clone.js";
import { isStore, wrap } from "./internal/data/store/proxy.js";
import type { Snapshot } from "./internal/data/store/snapshot-types.js";

export { SignalMap, SignalSet } from "./internal/data/store/collections.js";
export { field } from "./internal/data/store/field.js";
export type { Snapshot };

/**
 * Returns a deep reactive proxy of a plain object or array. Read and write the proxy as usual. Each property is tracked
 * separately.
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

/**
 * Returns a plain deep copy of a store, or of a part of a store, and tracks everything that it copies. A `SignalMap` or
 * `SignalSet` becomes a Map or Set.
 */
export function snapshot<T>(state: T): Snapshot<T> {
  return clone(state, "plain") as Snapshot<T>;
}

// State kept in web storage as plain JSON: a signal, a store, and a cache.

import { createCodec, type PersistedOptions } from "./internal/data/storage/codec.js";
import { openItem } from "./internal/data/storage/item.js";
import { lens } from "./internal/reactive/lens.js";
import { computed, type Signal } from "./signals.js";

export type { StorageLike } from "./internal/data/storage/access.js";
export { type StorageCacheOptions, storageCache } from "./internal/data/storage/cache.js";
export { persistedStore } from "./internal/data/storage/persisted-store.js";
export type { PersistedOptions };

/**
 * A signal kept as JSON under `key`, in step across tabs. If storage fails, it works in memory and warns.
 *
 * @example
 * const theme = persisted("theme", "light");
 * const read = persisted("read", new Set<number>(), {
 *   serialize: (ids) => [...ids],
 *   parse: (data) => new Set(data as number[]),
 * });
 */
export function persisted<T>(key: string, initial: T, options: PersistedOptions<T> = {}): Signal<T> {
  const item = openItem("persisted", key, initial, createCodec("persisted", initial, options), options.storage);
  const current = computed(() => item.held.get().value, { equals: false });
  return lens(current, (value) => {
    const text = item.encode(value);
    // An effect that saves whatever it is shown must not replace data that this release cannot read.
    item.write(value, item.isStandIn(text) ? undefined : text);
  });
}

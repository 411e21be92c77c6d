// State that is saved in web storage: `persisted`, `persistedStore` and `storageCache`.

import { createCodec, type PersistedOptions } from "./internal/data/storage/codec.js";
import { watchCollections } from "./internal/data/storage/collections.js";
import { openItem } from "./internal/data/storage/item.js";
import { lens } from "./internal/reactive/lens.js";
import { computed, type Signal } from "./signals.js";

export type { StorageLike } from "./internal/data/storage/access.js";
export { type StorageCacheOptions, storageCache } from "./internal/data/storage/cache.js";
export { persistedStore } from "./internal/data/storage/persisted-store.js";
export type { PersistedOptions };

/**
 * Creates a signal that is saved under `key` and synchronized across tabs. The value may hold Sets, Maps, Dates and
 * BigInts. If storage fails, the signal works in memory and logs a warning.
 *
 * @example
 * const theme = persisted("theme", "light");
 * const read = persisted("read", new Set<number>());
 */
export function persisted<T>(key: string, initial: T, options: PersistedOptions<T> = {}): Signal<T> {
  const codec = createCodec("persisted", initial, options);
  const item = openItem("persisted", key, initial, codec, options.storage);
  const save = (value: T) => {
    const text = item.encode(value);
    // While the stored text is unreadable, the signal holds a fallback value. An effect that writes the fallback back
    // must not overwrite the stored text, which may come from a newer release of the app.
    item.write(value, item.isFallbackText(text) ? undefined : text);
  };
  const watch = options.parse || options.serialize ? undefined : watchCollections(item, codec, save);
  const read = () => {
    watch?.();
    return item.current.get().value;
  };
  const stored = computed(read, { equals: false });
  return lens(stored, (value) => {
    save(value);
    watch?.();
  });
}

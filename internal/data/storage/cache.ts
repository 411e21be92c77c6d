// `storageCache`: a cache for `memoize` that survives a reload.
//
// Each entry is a separate storage item, so the cost of a write does not grow with the cache:
//
//   name:[key]  →  {"version":1,"order":7,"value":…}

import { checkOptions, expectRange, invalidArgument } from "../../base/errors.js";
import { createStorageErrorCatcher, findStorage, itemNames, reloadOnPageRestore, type StorageLike } from "./access.js";
import { toJson } from "./json.js";
import { setCacheItem } from "./quota.js";

/** The options of `storageCache`. */
export interface StorageCacheOptions {
  /** Where to store the entries. The default is `localStorage`. */
  storage?: (StorageLike & Pick<Storage, "key" | "length">) | undefined;
  /** The maximum number of entries. The default is 1,000. */
  max?: number | undefined;
}

/** The stored format of one entry. `quota.ts` recognizes entries by this text, including the order of the keys. */
interface CachedResult {
  version: 1;
  /** Increases with each write, so that the entries can be sorted by age after a reload. */
  order: number;
  value: unknown;
}

/** The size limit of one cache. Browsers allow about five times this, so one cache cannot fill the storage. */
const MAX_CHARACTERS = 1_000_000;

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Creates a cache for `memoize` that is saved in web storage under `name`. If a key or result would not survive a JSON
 * round trip, its entry is kept in memory only.
 *
 * @example
 * const rate = memoize(fetchRate, { ttl: 3_600_000, cache: storageCache("rates") });
 */
export function storageCache(
  name: string,
  options: StorageCacheOptions = {},
): Pick<Map<unknown, unknown>, "get" | "has" | "delete" | "clear" | "size"> & {
  set(key: unknown, value: unknown): void;
} {
  if (typeof name !== "string" || !name)
    throw invalidArgument("storageCache", name, "a name to store the entries under");
  checkOptions("storageCache", options);
  const { storage: customStorage, max = 1000 } = options;
  expectRange("storageCache", "max", max, 1);
  const catchStorageError = createStorageErrorCatcher("storageCache", name);
  const storage = findStorage("storageCache", customStorage, catchStorageError);
  /** The entries in memory, least recently used first. `size` is the number of characters that an entry stores. */
  const entries = new Map<unknown, { value: unknown; size: number }>();
  let totalSize = 0;
  let order = 0;

  const toLosslessJson = (value: unknown) => {
    const json = catchStorageError(() => toJson(value));
    return json?.losses.length === 0 ? json.text : undefined;
  };
  /** Returns the name of the storage item for `key`, or a falsy value if JSON cannot represent `key`. */
  const itemName = (key: unknown) => {
    const json = Object(key) !== key && typeof key !== "bigint" && toLosslessJson([key]);
    return json && `${name}:${json}`;
  };

  /** Returns the keys of this cache that are in storage, including those that other tabs wrote. */
  const storedKeys = () =>
    (storage ? itemNames(storage) : []).flatMap((storedName) => {
      const keys = storedName.startsWith(`${name}:[`) && tryParse(storedName.slice(name.length + 1));
      return Array.isArray(keys) && itemName(keys[0]) === storedName ? keys : [];
    });

  function remove(key: unknown): boolean {
    const item = itemName(key);
    if (item) catchStorageError(() => storage?.removeItem(item));
    totalSize -= entries.get(key)?.size ?? 0;
    return entries.delete(key);
  }

  function add(key: unknown, value: unknown, size: number): void {
    entries.set(key, { value, size });
    totalSize += size;
    while (entries.size > max || totalSize > MAX_CHARACTERS) remove(entries.keys().next().value);
  }

  /** Replaces the entries in memory with those in storage. Only the first load warns of unreadable entries. */
  function load(isFirstLoad: boolean): void {
    const items = storedKeys().flatMap((key) => {
      const storedName = itemName(key) as string;
      const text = storage!.getItem(storedName) ?? "";
      const item = tryParse(text) as CachedResult | undefined;
      if (item?.version === 1 && typeof item.order === "number")
        return [{ ...item, key, size: storedName.length + text.length }];
      if (isFirstLoad)
        console.warn(`storageCache(): cannot read ${JSON.stringify(storedName)}; its result will be recomputed`);
      return [];
    });
    entries.clear();
    totalSize = 0;
    for (const item of items.sort((a, b) => a.order - b.order)) {
      add(item.key, item.value, item.size);
      order = item.order;
    }
  }

  catchStorageError(() => load(true));
  // `reloadOnPageRestore` holds its argument weakly. So `reload` is attached to `entries`, which every method of the
  // cache references, and stays alive for as long as any of those methods does.
  if (storage) reloadOnPageRestore(Object.assign(entries, { reload: () => catchStorageError(() => load(false)) }));

  return {
    get size() {
      return entries.size;
    },
    has: (key) => entries.has(key),
    get(key) {
      const entry = entries.get(key);
      if (entry && entries.delete(key)) entries.set(key, entry);
      return entry?.value;
    },
    set(key, value) {
      // Remove the old item first, so that a failed write cannot leave an outdated result for the next load.
      remove(key);
      const item = itemName(key);
      const text = item && toLosslessJson({ version: 1, order: ++order, value } satisfies CachedResult);
      const size = text ? item.length + text.length : Infinity;
      const fits = size <= MAX_CHARACTERS;
      // An entry that cannot be stored stays in memory only, and so has a size of 0.
      add(key, value, fits ? size : 0);
      if (fits && storage) catchStorageError(() => setCacheItem(storage, name, item as string, text as string));
    },
    delete: remove,
    clear() {
      entries.clear();
      totalSize = 0;
      catchStorageError(() => storedKeys().forEach(remove));
    },
  };
}

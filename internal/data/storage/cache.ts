// `storageCache`: a cache for `memoize` that survives a reload.
//
// Each entry is one item, so a write costs the same however full the cache is:
//
//   name:[key]  →  {"version":1,"order":7,"value":…}

import { expectOptions, expectRange, invalidArgument } from "../../base/errors.js";
import { createAttempt, findStorage, itemNames, restoreOnReturn, type StorageLike } from "./access.js";
import { toJson } from "./json.js";
import { setCacheItem } from "./quota.js";

export interface StorageCacheOptions {
  /** The default is `localStorage`. */
  storage?: (StorageLike & Pick<Storage, "key" | "length">) | undefined;
  /** The most entries it keeps. The default is 1,000. */
  max?: number | undefined;
}

interface CachedResult {
  version: 1;
  /** Rises with each write, so that a reload knows which entries are oldest. */
  order: number;
  value: unknown;
}

/** A browser allows about five times this, so one cache cannot crowd out the others. */
const MAX_CHARACTERS = 1_000_000;

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * A cache for `memoize`, kept in storage under `name`. A key or result that JSON would alter is kept in memory only.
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
  expectOptions("storageCache", options, ["storage", "max"]);
  const { storage: given, max = 1000 } = options;
  expectRange("storageCache", "max", max, 1);
  const attempt = createAttempt("storageCache", name);
  const storage = findStorage("storageCache", given, attempt);
  /** Least recently used first. */
  const entries = new Map<unknown, { value: unknown; size: number }>();
  let characters = 0;
  let order = 0;

  const exactJson = (value: unknown) => {
    const json = attempt(() => toJson(value));
    return json?.changes.length === 0 ? json.text : undefined;
  };
  const itemName = (key: unknown) => {
    const json = Object(key) !== key && typeof key !== "bigint" && exactJson([key]);
    return json && `${name}:${json}`;
  };

  /** The keys that the storage holds now, which include those of other tabs. */
  const storedKeys = () =>
    (storage ? itemNames(storage) : []).flatMap((stored) => {
      const keys = stored.startsWith(`${name}:[`) && tryParse(stored.slice(name.length + 1));
      return Array.isArray(keys) && itemName(keys[0]) === stored ? keys : [];
    });

  function remove(key: unknown): boolean {
    const item = itemName(key);
    if (item) attempt(() => storage?.removeItem(item));
    characters -= entries.get(key)?.size ?? 0;
    return entries.delete(key);
  }

  function add(key: unknown, value: unknown, size: number): void {
    entries.set(key, { value, size });
    characters += size;
    while (entries.size > max || characters > MAX_CHARACTERS) remove(entries.keys().next().value);
  }

  function load(isFirst: boolean): void {
    const items = storedKeys().flatMap((key) => {
      const stored = itemName(key) as string;
      const text = storage!.getItem(stored) ?? "";
      const item = tryParse(text) as CachedResult | undefined;
      if (item?.version === 1 && typeof item.order === "number")
        return [{ ...item, key, size: stored.length + text.length }];
      if (isFirst)
        console.warn(`storageCache(): cannot read ${JSON.stringify(stored)}; its result will be worked out again`);
      return [];
    });
    entries.clear();
    characters = 0;
    for (const item of items.sort((a, b) => a.order - b.order)) {
      add(item.key, item.value, item.size);
      order = item.order;
    }
  }

  attempt(() => load(true));
  // Tied to `entries`, which lives as long as any of the methods does.
  if (storage) restoreOnReturn(Object.assign(entries, { restore: () => attempt(() => load(false)) }));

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
      // The old item goes first, so that a failed write cannot leave an outdated result for the next load.
      remove(key);
      const item = itemName(key);
      const text = item && exactJson({ version: 1, order: ++order, value } satisfies CachedResult);
      const size = text ? item.length + text.length : Infinity;
      const fits = size <= MAX_CHARACTERS;
      add(key, value, fits ? size : 0);
      if (fits && storage) attempt(() => setCacheItem(storage, name, item as string, text as string));
    },
    delete: remove,
    clear() {
      entries.clear();
      characters = 0;
      attempt(() => storedKeys().forEach(remove));
    },
  };
}

// `storageCache`: a cache for `memoize` that survives a reload.
//
// Each entry is one item, so a write costs the same however full the cache is:
//
//   name:[key]  →  {"version":1,"order":7,"value":…}

import { expectRange, invalid } from "./errors.js";
import { createAttempt, findStorage, type StorageLike, toJson } from "./storage-access.js";

export interface StorageCacheOptions {
  /** The default is `localStorage`. */
  storage?: (StorageLike & Pick<Storage, "key" | "length">) | undefined;
  /** The most entries it keeps. The default is 1,000. */
  max?: number | undefined;
}

interface Item {
  version: 1;
  /** Rises with each write, so that a reload knows which entries are oldest. */
  order: number;
  value: unknown;
}

function tryParse(text: string | null): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}

/** A cache for `memoize`, kept in storage under `name`. A key or result that JSON would alter is kept in memory only. */
export function storageCache(
  name: string,
  { storage: given, max = 1000 }: StorageCacheOptions = {},
): Pick<Map<unknown, unknown>, "get" | "has" | "delete" | "clear" | "size"> & {
  set(key: unknown, value: unknown): void;
} {
  if (typeof name !== "string" || !name) throw invalid("storageCache", name, "a name to store the entries under");
  expectRange("storageCache", "max", max, 1);
  const attempt = createAttempt("storageCache", name);
  const storage = findStorage("storageCache", given, attempt);
  /** Least recently used first. */
  const entries = new Map<unknown, unknown>();
  let order = 0;

  const exactJson = (value: unknown) => {
    const json = attempt(() => toJson(value));
    return json?.exact ? json.text : undefined;
  };
  const itemName = (key: unknown) => {
    const json = Object(key) !== key && typeof key !== "bigint" && exactJson([key]);
    return json && `${name}:${json}`;
  };

  /** The keys that the storage holds now, which include those of other tabs. */
  const storedKeys = () =>
    Array.from({ length: storage?.length ?? 0 }, (_, index) => storage!.key(index) ?? "").flatMap((stored) => {
      const keys = stored.startsWith(`${name}:[`) && tryParse(stored.slice(name.length + 1));
      return Array.isArray(keys) && itemName(keys[0]) === stored ? keys : [];
    });

  function remove(key: unknown): boolean {
    const item = itemName(key);
    if (item) attempt(() => storage?.removeItem(item));
    return entries.delete(key);
  }

  function keep(key: unknown, value: unknown): void {
    entries.delete(key);
    entries.set(key, value);
    if (entries.size > max) remove(entries.keys().next().value);
  }

  attempt(() => {
    const items = storedKeys().flatMap((key) => {
      const item = tryParse(storage!.getItem(itemName(key) as string)) as Item | undefined;
      if (item?.version === 1 && typeof item.order === "number") return [{ key, ...item }];
      console.warn(`storageCache(): cannot read ${JSON.stringify(itemName(key))}; its result will be worked out again`);
      return [];
    });
    for (const item of items.sort((a, b) => a.order - b.order)) {
      keep(item.key, item.value);
      order = item.order;
    }
  });

  return {
    get size() {
      return entries.size;
    },
    has: (key) => entries.has(key),
    get(key) {
      const value = entries.get(key);
      if (entries.has(key)) keep(key, value);
      return value;
    },
    set(key, value) {
      // The old item goes first, so that a failed write cannot leave an outdated result for the next load.
      remove(key);
      keep(key, value);
      const item = itemName(key);
      const text = item && exactJson({ version: 1, order: ++order, value } satisfies Item);
      if (text) attempt(() => storage?.setItem(item, text));
    },
    delete: remove,
    clear() {
      entries.clear();
      attempt(() => storedKeys().forEach(remove));
    },
  };
}

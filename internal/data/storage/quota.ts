// Frees space when storage is full. Only `storageCache` entries are evicted, because only they can be recomputed.
//
// Entries are recognized by their stored format, so this also evicts from caches that this page has not opened.

import { itemNames, type StorageLike } from "./access.js";

/** These match the name and text that `cache.ts` stores: `name:[key]` and `{"version":1,"order":7,"value":…}`. */
const ENTRY_NAME = /:\[(".*"|-?\d[\d.e+-]*|true|false|null)\]$/s;
const ENTRY_TEXT = /^\{"version":1,"order":(\d+)(,"value":|\}$)/;
/**
 * Each group of entries is evicted in at most this many steps. A step usually frees more than one write needs, so that
 * the next writes do not have to scan the storage.
 */
const EVICTION_STEPS = 10;

interface CacheEntry {
  name: string;
  order: number;
  text: string;
}

const sizeOf = (entries: CacheEntry[]) => entries.reduce((sum, { name, text }) => sum + name.length + text.length, 0);

/** Returns the cache entries whose names pass `include`, oldest first. */
function findEntries(storage: StorageLike, include: (name: string) => boolean): CacheEntry[] {
  const entries = itemNames(storage).flatMap((name) => {
    const text = (include(name) && ENTRY_NAME.test(name) && storage.getItem(name)) || "";
    const order = ENTRY_TEXT.exec(text)?.[1];
    return order ? [{ name, order: Number(order), text }] : [];
  });
  return entries.sort((a, b) => a.order - b.order);
}

/**
 * Writes an item, evicting cache entries until the write succeeds. Each of `filters` selects a group of entries by
 * name, and the groups are evicted in order. If the item never fits, restores the evicted entries and throws.
 */
function setOrEvict(storage: StorageLike, name: string, text: string, filters: ((name: string) => boolean)[]): void {
  const removed: CacheEntry[] = [];
  let candidates: CacheEntry[] = [];
  let stepSize = 0;
  for (;;) {
    try {
      storage.setItem(name, text);
      return;
    } catch (error) {
      while (!candidates.length && filters.length) {
        candidates = findEntries(storage, filters.shift()!).reverse();
        stepSize = sizeOf(candidates) / EVICTION_STEPS;
      }
      if (!candidates.length) {
        for (const entry of removed) storage.setItem(entry.name, entry.text);
        throw error;
      }
      for (let freed = 0; freed < stepSize && candidates.length; ) {
        const entry = candidates.pop()!;
        storage.removeItem(entry.name);
        removed.push(entry);
        freed += sizeOf([entry]);
      }
    }
  }
}

/** Writes the item of a `persisted` signal or store. If storage is full, evicts entries from any cache. */
export function setDataItem(storage: StorageLike, name: string, text: string): void {
  setOrEvict(storage, name, text, [(other) => other !== name]);
}

/** Writes an entry of the cache named `cache`. If storage is full, evicts from that cache first, then from others. */
export function setCacheItem(storage: StorageLike, cache: string, name: string, text: string): void {
  setOrEvict(storage, name, text, [(other) => other.startsWith(`${cache}:[`), () => true]);
}

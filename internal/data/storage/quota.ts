// Making room in a full storage. Only `storageCache` entries are given up, since only they can be worked out again.
//
// They are known by their stored form, so those of a cache that this page has not opened give way too.

import { itemNames, type StorageLike } from "./access.js";

const ENTRY_NAME = /:\[(".*"|-?\d[\d.e+-]*|true|false|null)\]$/s;
const ENTRY_TEXT = /^\{"version":1,"order":(\d+)(,"value":|\}$)/;
/** Room is made in this many steps at most. A step frees more than one write needs, so that the next ones need no search. */
const STEPS = 10;

interface Spare {
  name: string;
  order: number;
  text: string;
}

const sizeOf = (entries: Spare[]) => entries.reduce((sum, { name, text }) => sum + name.length + text.length, 0);

/** The cache entries whose names `include` accepts, oldest first. */
function findEntries(storage: StorageLike, include: (name: string) => boolean): Spare[] {
  const entries = itemNames(storage).flatMap((name) => {
    const text = (include(name) && ENTRY_NAME.test(name) && storage.getItem(name)) || "";
    const order = ENTRY_TEXT.exec(text)?.[1];
    return order ? [{ name, order: Number(order), text }] : [];
  });
  return entries.sort((a, b) => a.order - b.order);
}

/**
 * Writes an item. While that fails it removes spare entries, group by group, in order. If it never fits, they are all put
 * back, and it throws.
 */
function setOrEvict(storage: StorageLike, name: string, text: string, groups: ((name: string) => boolean)[]): void {
  const removed: Spare[] = [];
  let spare: Spare[] = [];
  let step = 0;
  for (;;) {
    try {
      storage.setItem(name, text);
      return;
    } catch (error) {
      while (!spare.length && groups.length) {
        spare = findEntries(storage, groups.shift()!).reverse();
        step = sizeOf(spare) / STEPS;
      }
      if (!spare.length) {
        for (const entry of removed) storage.setItem(entry.name, entry.text);
        throw error;
      }
      for (let freed = 0; freed < step && spare.length; ) {
        const entry = spare.pop()!;
        storage.removeItem(entry.name);
        removed.push(entry);
        freed += sizeOf([entry]);
      }
    }
  }
}

/** Writes the app's own data, to which every cache gives way. */
export function setDataItem(storage: StorageLike, name: string, text: string): void {
  setOrEvict(storage, name, text, [(other) => other !== name]);
}

/** Writes an entry of the cache called `cache`. Its older entries give way, and then those of others. */
export function setCacheItem(storage: StorageLike, cache: string, name: string, text: string): void {
  setOrEvict(storage, name, text, [(other) => other.startsWith(`${cache}:[`), () => true]);
}

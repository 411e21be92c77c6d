// `persisted`: a signal kept in web storage as plain JSON.

import { expectFunction, invalid } from "./errors.js";
import { lens } from "./lens.js";
import { batch, computed, type Signal, signal } from "./signals.js";
import { createAttempt, findStorage, type StorageLike, toJson } from "./storage-access.js";

export { type StorageCacheOptions, storageCache } from "./storage-cache.js";
export type { StorageLike };

export interface PersistedOptions<T> {
  /** The default is `localStorage`. */
  storage?: StorageLike | undefined;
  /** Checks or upgrades the stored data. To reject it, throw or give `undefined`. */
  parse?: ((data: unknown) => T | undefined) | undefined;
}

/** One key of one storage, shared by every call that names it. */
interface Cell {
  /** The text that the storage was last seen to hold. */
  stored: string | null;
  /** The latest text, saved or not. The call that wrote it keeps the very value it was given. */
  latest: Signal<{ text: string | null; writer?: unknown; value?: unknown }>;
}

const cellsByStorage = new WeakMap<object, Map<string, Cell>>();
const NO_STORAGE = {};

function reread(cell: Cell, text: string | null | undefined): void {
  if (text === undefined || text === cell.stored) return;
  cell.stored = text;
  cell.latest.set({ text });
}

/** Another tab has written. Read the storage, not the event, which may be older than a write of ours. */
function onStorage({ storageArea, key }: StorageEvent): void {
  batch(() => {
    for (const [name, cell] of (storageArea && cellsByStorage.get(storageArea)) ?? []) {
      if (key === null || key === name) reread(cell, storageArea!.getItem(name));
    }
  });
}

function findCell(storage: object, key: string): Cell {
  const cells = cellsByStorage.get(storage) ?? new Map<string, Cell>();
  const cell = cells.get(key) ?? { stored: null, latest: signal({ text: null }) };
  cellsByStorage.set(storage, cells.set(key, cell));
  return cell;
}

/** Copies `text` to `key.unreadable`. An earlier copy moves on to the first free `key.unreadable.N`. */
function setAside(storage: StorageLike, key: string, text: string): void {
  const name = `${key}.unreadable`;
  const earlier = storage.getItem(name);
  if (earlier !== null && earlier !== text) {
    let number = 1;
    while (storage.getItem(`${name}.${number}`) !== null) number++;
    storage.setItem(`${name}.${number}`, earlier);
  }
  storage.setItem(name, text);
}

/** A signal kept as JSON under `key`, in step across tabs. If storage fails, it works in memory and warns. */
export function persisted<T>(key: string, initial: T, options: PersistedOptions<T> = {}): Signal<T> {
  if (typeof key !== "string" || !key) throw invalid("persisted", key, "a name to store the value under");
  const { parse } = options;
  if (parse !== undefined) expectFunction("persisted", parse);
  const attempt = createAttempt("persisted", key);
  const storage = findStorage("persisted", options.storage, attempt);
  const cell = findCell(storage ?? NO_STORAGE, key);
  reread(
    cell,
    attempt(() => storage?.getItem(key)),
  );
  // The same function each time, so there is one listener however many calls there are.
  if (storage) globalThis.addEventListener?.("storage", onStorage);

  /** The last text known to be readable, which spares a write from parsing it again. */
  let readable: string | null = null;
  let warnedOfLoss = false;

  function decode(text: string): { value: T } | { problem: unknown } {
    try {
      const data: unknown = JSON.parse(text);
      const value = parse ? parse(data) : (data as T);
      if (value === undefined) return { problem: "parse gave undefined" };
      readable = text;
      return { value };
    } catch (problem) {
      return { problem };
    }
  }

  const current = computed(
    () => {
      const { text, writer, value } = cell.latest.get();
      if (writer === save) return value as T;
      const result = text === null ? { value: initial } : decode(text);
      if ("value" in result) return result.value;
      console.warn(
        `persisted(): cannot read ${JSON.stringify(key)} (${result.problem}); using the initial value. A write will first copy it to ${key}.unreadable`,
      );
      return initial;
    },
    { equals: false },
  );

  function save(value: T): void {
    const json = attempt(() => toJson(value));
    const text = json ? (json.text ?? null) : cell.latest.peek().text;
    if (json && !json.exact && !parse && !warnedOfLoss) {
      warnedOfLoss = true;
      console.warn(
        `persisted(): ${JSON.stringify(key)} holds more than JSON can (a Date, Map, Set or NaN); store plain data, or revive it with parse`,
      );
    }
    if (storage && json) {
      attempt(() => {
        const old = storage.getItem(key);
        // If the copy fails, the old text is not overwritten.
        if (old !== null && old !== readable && "problem" in decode(old)) setAside(storage, key, old);
        if (text === null) storage.removeItem(key);
        else storage.setItem(key, text);
        cell.stored = readable = text;
      });
    }
    cell.latest.set({ text, writer: save, value });
  }

  // Read now, so that a problem is reported now.
  current.peek();
  return lens(current, save);
}

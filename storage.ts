// `persisted`: a signal kept in web storage as plain JSON.

import { expectFunction, expectOptions, invalid } from "./internal/base/errors.js";
import { createAttempt, findStorage, type StorageLike, toJson } from "./internal/data/storage-access.js";
import { findCell } from "./internal/data/storage-cells.js";
import { lens } from "./internal/reactive/lens.js";
import { computed, type Signal } from "./signals.js";

export { type StorageCacheOptions, storageCache } from "./internal/data/storage-cache.js";
export type { StorageLike };

export interface PersistedOptions<T> {
  /** The default is `localStorage`. */
  storage?: StorageLike | undefined;
  /** Checks or upgrades the stored data. To reject it, throw or give `undefined`. */
  parse?: ((data: unknown) => T | undefined) | undefined;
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
  expectOptions("persisted", options, ["storage", "parse"]);
  const { parse } = options;
  if (parse !== undefined) expectFunction("persisted", parse);
  const attempt = createAttempt("persisted", key);
  const storage = findStorage("persisted", options.storage, attempt);
  const cell = findCell(storage, key);
  cell.reread(attempt(() => storage?.getItem(key)));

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
      const { text, writer, value } = cell.get();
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
    const text = json ? (json.text ?? null) : cell.value.text;
    if (json && !json.exact && !(parse && json.revivable) && !warnedOfLoss) {
      warnedOfLoss = true;
      const advice = "use an array for a Map or Set, and revive a Date with parse";
      console.warn(`persisted(): ${JSON.stringify(key)} holds more than JSON can; ${advice}`);
    }
    if (storage && json) {
      attempt(() => {
        const old = storage.getItem(key);
        // Giving back what was just read must not undo what another tab has written since.
        if (old !== null && text === cell.stored) return;
        // If the copy fails, the old text is not overwritten.
        if (old !== null && old !== readable && "problem" in decode(old)) setAside(storage, key, old);
        if (text === null) storage.removeItem(key);
        else storage.setItem(key, text);
        cell.stored = readable = text;
      });
    }
    if (text !== cell.value.text || !Object.is(value, current.peek())) cell.change({ text, writer: save, value });
  }

  // Read now, so that a problem is reported now.
  current.peek();
  return lens(current, save);
}

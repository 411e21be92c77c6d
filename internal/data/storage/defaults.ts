// Gives a `persistedStore` the top-level properties of `initial` that its stored data lacks, as after a new release of
// the app has added one.
//
// A property that the app has deleted must not come back. So the names of such properties are stored in a second item,
// `key.deleted`. That keeps the store's own item plain JSON, for other code that reads it.

import { computed, untrack } from "../../reactive/primitives.js";
import { ownProperty } from "../equal.js";
import type { StorageLike } from "./access.js";
import { createCodec } from "./codec.js";
import { openItem, type StoredItem } from "./item.js";
import type { TextSignal } from "./text-signal.js";

/** Wraps `item` so that its value has the defaults. `source` is the text of the list of deleted properties. */
export function openDefaults<T extends object>(
  key: string,
  initial: T,
  item: StoredItem<T>,
  storage: StorageLike | undefined,
): { item: StoredItem<T>; source: TextSignal } {
  const codec = createCodec<string[]>("persistedStore", [], {
    parse: (data) => (Array.isArray(data) ? data : undefined),
  });
  const deleted = openItem("persistedStore", `${key}.deleted`, [], codec, storage);

  const defaultNames = Object.keys(initial).filter((name) => ownProperty(initial, name) !== undefined);

  const current = computed(() => {
    const [{ value }, names] = [item.current.get(), deleted.current.get().value];
    const missing = untrack(() =>
      Object.entries(initial).filter(([name]) => !Object.hasOwn(value, name) && !names.includes(name)),
    );
    return { value: missing.length ? untrack(() => ({ ...value, ...Object.fromEntries(missing) })) : value };
  });

  function write(value: T, text: string | null | undefined): void {
    const before = deleted.current.peek().value;
    const names = [...new Set([...before, ...defaultNames])].filter((name) => ownProperty(value, name) === undefined);
    // Write the names first, so that another tab has them when it reads the data.
    if (String(names) !== String(before)) deleted.write(names, names.length ? deleted.encode(names) : null);
    item.write(value, text);
  }
  return { item: { ...item, current, write }, source: deleted.source };
}

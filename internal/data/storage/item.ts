// Reads and writes a storage item (one key of web storage) for one `persisted` or `persistedStore` call.
//
// If the stored text cannot be decoded, the last good value (or the initial value) is used as a fallback. Unreadable
// text is backed up before a write replaces it.

import { invalidArgument } from "../../base/errors.js";
import { computed, untrack } from "../../reactive/primitives.js";
import type { ReadonlySignal } from "../../reactive/types.js";
import { createStorageErrorCatcher, findStorage, type StorageLike } from "./access.js";
import type { Codec, Encoded } from "./codec.js";
import { setDataItem } from "./quota.js";
import { getTextSignal, type LatestText, type TextSignal } from "./text-signal.js";

export interface StoredItem<T> {
  /** The item's raw text, shared by all calls with the same storage and key. */
  source: TextSignal;
  /** The decoded value, in a new wrapper object for each change. Unreadable text leaves it unchanged. */
  current: ReadonlySignal<{ value: T }>;
  /** Returns the text for `value`, and logs a warning if the text cannot represent the value fully. */
  encode(value: T): Encoded["text"];
  /** Returns whether the stored text is unreadable and `text` merely encodes the fallback value. */
  isFallbackText(text: Encoded["text"]): boolean;
  /** Sets the value in memory, and saves `text` unless it is `undefined`. `null` removes the item. */
  write(value: T, text: Encoded["text"]): void;
}

/** Copies `text` to `key.unreadable`. A previous backup moves to the first free `key.unreadable.N`. */
function backUpUnreadable(storage: StorageLike, key: string, text: string): void {
  const name = `${key}.unreadable`;
  const previousBackup = storage.getItem(name);
  if (previousBackup !== null && previousBackup !== text) {
    let number = 1;
    while (storage.getItem(`${name}.${number}`) !== null) number++;
    setDataItem(storage, `${name}.${number}`, previousBackup);
  }
  setDataItem(storage, name, text);
}

/** Reads the item at `key` and keeps it up to date. `caller` is the public function to name in errors and warnings. */
export function openItem<T>(
  caller: string,
  key: string,
  initial: T,
  codec: Codec<T>,
  customStorage: StorageLike | undefined,
): StoredItem<T> {
  if (typeof key !== "string" || !key) throw invalidArgument(caller, key, "a name to store the value under");
  const catchStorageError = createStorageErrorCatcher(caller, key);
  const storage = findStorage(caller, customStorage, catchStorageError);
  const source = getTextSignal(storage, key);
  source.syncFromStorage(catchStorageError(() => storage?.getItem(key)));
  const warn = (message: string) => console.warn(`${caller}(): ${message}`);

  /** The value of `current`. Replacing the wrapper notifies readers even if the value in it is the same object. */
  let box = { value: initial };
  /** The value of `source` when `box` was last updated. */
  let lastDecoded: LatestText | undefined;
  /** The last text known to be readable. A write need not decode this text again to check it. */
  let lastReadableText: string | null = null;
  /** Set while the text of `source` cannot be decoded. */
  let unreadable: { problem: unknown; fallbackText: Encoded["text"]; warned?: true } | undefined;
  let lastWarningKey: string | undefined;

  function decodeLatest(): void {
    if (lastDecoded === source.peek()) return;
    lastDecoded = source.peek();
    const { text } = lastDecoded;
    untrack(() => {
      const result = text === null ? { value: initial } : codec.decode(text);
      if ("value" in result) [box, lastReadableText, unreadable] = [result, text, undefined];
      else unreadable ??= { problem: result.problem, fallbackText: codec.encode(box.value).text };
    });
  }

  const current = computed(() => {
    source.get();
    decodeLatest();
    if (unreadable && !unreadable.warned) {
      unreadable.warned = true;
      const fallbackNote = box.value === initial ? "using the initial value" : "keeping the last good value";
      warn(
        `cannot read ${JSON.stringify(key)} (${unreadable.problem}); ${fallbackNote}. A write will first copy it to ${key}.unreadable`,
      );
    }
    return box;
  });

  function store(storage: StorageLike, text: string | null): void {
    const oldText = storage.getItem(key);
    // Writing back the text that was last read must not undo what another tab has written since.
    if (oldText !== null && text === source.storedText) return;
    // If the backup fails, it throws, so the old text is not overwritten.
    if (oldText !== null && oldText !== lastReadableText && "problem" in codec.decode(oldText))
      backUpUnreadable(storage, key, oldText);
    if (text === null) storage.removeItem(key);
    else setDataItem(storage, key, text);
    source.storedText = lastReadableText = text;
  }

  source.beforeSync.add(decodeLatest);
  // Decode immediately, so that unreadable text is reported when the item is opened.
  current.peek();

  return {
    source,
    current,
    encode(value) {
      const { text, warning, warningKey } = codec.encode(value);
      if (warning && warningKey !== lastWarningKey) warn(`${JSON.stringify(key)} ${warning}`);
      lastWarningKey = warningKey;
      return text;
    },
    isFallbackText(text) {
      current.peek();
      return !!unreadable && unreadable.fallbackText === text;
    },
    write(value, text) {
      decodeLatest();
      if (text !== undefined) {
        unreadable = undefined;
        if (storage) untrack(() => catchStorageError(() => store(storage, text)));
      }
      const latest = { text: text === undefined ? source.peek().text : text };
      // Nothing changed in memory, but this write may have saved text that was unsaved. `source` is kept from garbage
      // collection while it has unsaved text, and `watch` checks whether that is still necessary.
      if (latest.text === source.peek().text && Object.is(value, box.value)) return source.watch();
      box = { value };
      lastDecoded = latest;
      source.setLatest(latest);
    },
  };
}

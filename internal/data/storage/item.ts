// One call's view of a stored item: the last value that it could read, and writes that destroy nothing.

import { invalidArgument } from "../../base/errors.js";
import { computed, untrack } from "../../reactive/primitives.js";
import type { ReadonlySignal } from "../../reactive/types.js";
import { createAttempt, findStorage, type StorageLike } from "./access.js";
import { type Cell, findCell, type Latest } from "./cells.js";
import type { Codec, Encoded } from "./codec.js";
import { setDataItem } from "./quota.js";

export interface StoredItem<T> {
  cell: Cell;
  /** A new box for each value that is read or written. Text that cannot be read leaves it as it is. */
  held: ReadonlySignal<{ value: T }>;
  /** The text for `value`, with a warning if that falls short of it. */
  encode(value: T): Encoded["text"];
  /** Whether `text` only says again what is being shown in place of unreadable text. */
  isStandIn(text: Encoded["text"]): boolean;
  /** Holds `value`, and stores `text` if there is any. */
  write(value: T, text: Encoded["text"]): void;
}

/** Copies `text` to `key.unreadable`. An earlier copy moves on to the first free `key.unreadable.N`. */
function setAside(storage: StorageLike, key: string, text: string): void {
  const name = `${key}.unreadable`;
  const earlier = storage.getItem(name);
  if (earlier !== null && earlier !== text) {
    let number = 1;
    while (storage.getItem(`${name}.${number}`) !== null) number++;
    setDataItem(storage, `${name}.${number}`, earlier);
  }
  setDataItem(storage, name, text);
}

export function openItem<T>(
  caller: string,
  key: string,
  initial: T,
  codec: Codec<T>,
  given: StorageLike | undefined,
): StoredItem<T> {
  if (typeof key !== "string" || !key) throw invalidArgument(caller, key, "a name to store the value under");
  const attempt = createAttempt(caller, key);
  const storage = findStorage(caller, given, attempt);
  const cell = findCell(storage, key);
  cell.reread(attempt(() => storage?.getItem(key)));
  const warn = (message: string) => console.warn(`${caller}(): ${message}`);

  let box = { value: initial };
  /** What the cell held when `box` was last brought up to date. */
  let seen: Latest | undefined;
  /** The last text known to be readable, which spares a write from parsing it again. */
  let readable: string | null = null;
  /** Set for as long as the cell's text cannot be read. */
  let unreadable: { problem: unknown; standIn: Encoded["text"]; warned?: true } | undefined;
  let lastTopic: string | undefined;

  function catchUp(): void {
    if (seen === cell.peek()) return;
    seen = cell.peek();
    const { text } = seen;
    untrack(() => {
      const result = text === null ? { value: initial } : codec.decode(text);
      if ("value" in result) [box, readable, unreadable] = [result, text, undefined];
      else unreadable ??= { problem: result.problem, standIn: codec.encode(box.value).text };
    });
  }

  const held = computed(() => {
    cell.get();
    catchUp();
    if (unreadable && !unreadable.warned) {
      unreadable.warned = true;
      const kept = box.value === initial ? "using the initial value" : "keeping the last good value";
      warn(
        `cannot read ${JSON.stringify(key)} (${unreadable.problem}); ${kept}. A write will first copy it to ${key}.unreadable`,
      );
    }
    return box;
  });

  function store(storage: StorageLike, text: string | null): void {
    const old = storage.getItem(key);
    // Giving back what was just read must not undo what another tab has written since.
    if (old !== null && text === cell.stored) return;
    // If the copy fails, the old text is not overwritten.
    if (old !== null && old !== readable && "problem" in codec.decode(old)) setAside(storage, key, old);
    if (text === null) storage.removeItem(key);
    else setDataItem(storage, key, text);
    cell.stored = readable = text;
  }

  cell.beforeReread.add(catchUp);
  // Read now, so that a problem is reported now.
  held.peek();

  return {
    cell,
    held,
    encode(value) {
      const { text, warning, topic } = codec.encode(value);
      if (warning && topic !== lastTopic) warn(`${JSON.stringify(key)} ${warning}`);
      lastTopic = topic;
      return text;
    },
    isStandIn(text) {
      held.peek();
      return !!unreadable && unreadable.standIn === text;
    },
    write(value, text) {
      catchUp();
      if (text !== undefined) {
        unreadable = undefined;
        if (storage) untrack(() => attempt(() => store(storage, text)));
      }
      const latest = { text: text === undefined ? cell.peek().text : text };
      // The text may be saved at last, so that the cell need no longer be kept for it.
      if (latest.text === cell.peek().text && Object.is(value, box.value)) return cell.watch();
      box = { value };
      seen = latest;
      cell.change(latest);
    },
  };
}

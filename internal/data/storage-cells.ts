// One signal for each key of each storage, shared by every `persisted` call that names it, and fed by other tabs.

import { batch } from "../../signals.js";
import { put, Readable } from "../reactive/values.js";

/** The latest text, saved or not. The call that wrote it keeps the very value it was given. */
interface Latest {
  text: string | null;
  writer?: unknown;
  value?: unknown;
}

/** Cells are held weakly, so that keys no longer in use cost nothing. */
const cellsByStorage = new WeakMap<object, Map<string, WeakRef<Cell>>>();
/** Those that must stay all the same: an effect is waiting on them, or they hold text that is not saved. */
const needed = new Set<Cell>();
let collected: FinalizationRegistry<() => unknown> | undefined;

export class Cell extends Readable<Latest> {
  /** The text that the storage was last seen to hold. */
  stored: string | null = null;

  change(latest: Latest): void {
    put(this, latest);
    this.watch();
  }

  /** Takes in what the storage holds now, if that could be read. */
  reread(text: string | null | undefined): void {
    if (text === undefined || text === this.stored) return;
    this.stored = text;
    this.change({ text });
  }

  watch(): void {
    if (this.readers || this.value.text !== this.stored) needed.add(this);
    else needed.delete(this);
  }
}

/** Reads the storage, not the event, which may be older than a write of ours. */
function onStorage({ storageArea, key }: StorageEvent): void {
  batch(() => {
    for (const [name, cell] of (storageArea && cellsByStorage.get(storageArea)) ?? []) {
      if (key === null || key === name) cell.deref()?.reread(storageArea!.getItem(name));
    }
  });
}

/** With no storage, the cells of `globalThis` keep calls in step. */
export function findCell(storage: object | undefined, key: string): Cell {
  // The same function each time, so there is one listener however many calls there are.
  if (storage) globalThis.addEventListener?.("storage", onStorage);
  const cells = cellsByStorage.get(storage ?? globalThis) ?? new Map<string, WeakRef<Cell>>();
  const found = cells.get(key)?.deref();
  if (found) return found;
  const cell = new Cell({ text: null });
  cellsByStorage.set(storage ?? globalThis, cells.set(key, new WeakRef(cell)));
  collected ??= new FinalizationRegistry((forget) => forget());
  collected.register(cell, () => cells.get(key)?.deref() ?? cells.delete(key));
  return cell;
}

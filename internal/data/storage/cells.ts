// One signal for each key of each storage, shared by every call that names it, and fed by other tabs.

import { batch } from "../../reactive/graph.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import { createAttempt, restoreOnReturn, type StorageLike } from "./access.js";
import { WeakList, whenCollected } from "./weak.js";

/** The latest text, saved or not. Each write makes a new one. */
export interface Latest {
  text: string | null;
}

/** Cells are held weakly, so that keys no longer in use cost nothing. */
const cellsByStorage = new WeakMap<object, Map<string, WeakRef<Cell>>>();
/** Those that must stay all the same: an effect is waiting on them, or they hold text that is not saved. */
const needed = new Set<Cell>();

export class Cell extends Readable<Latest> {
  /** The text that the storage was last seen to hold. */
  stored: string | null = null;
  /** Called before text from outside replaces the latest, which may be the last that they can read. */
  readonly beforeReread: WeakList<() => void> = new WeakList();

  change(latest: Latest): void {
    writeIfChanged(this, latest);
    this.watch();
  }

  /** Takes in what the storage holds now, if that could be read. */
  reread(text: string | null | undefined): void {
    if (text === undefined || text === this.stored) return;
    for (const catchUp of this.beforeReread.members()) catchUp();
    this.stored = text;
    this.change({ text });
  }

  watch(): void {
    if (this.readers || this.value.text !== this.stored) needed.add(this);
    else needed.delete(this);
  }
}

/** Reads `key` again, or with `null` every key in use, as one update. */
function rereadCells(storage: StorageLike, key: string | null): void {
  batch(() => {
    for (const [name, cell] of cellsByStorage.get(storage) ?? []) {
      if (key !== null && key !== name) continue;
      cell.deref()?.reread(createAttempt("persisted", name)(() => storage.getItem(name)));
    }
  });
}

/** Reads the storage, not the event, which may be older than a write of ours. */
function onStorage({ storageArea, key }: StorageEvent): void {
  if (storageArea) rereadCells(storageArea, key);
}

function findCells(storage: StorageLike | undefined): Map<string, WeakRef<Cell>> {
  // With no storage, the cells of `globalThis` keep calls in step.
  const found = cellsByStorage.get(storage ?? globalThis);
  if (found) return found;
  const cells = new Map<string, WeakRef<Cell>>();
  cellsByStorage.set(storage ?? globalThis, cells);
  if (storage) restoreOnReturn(Object.assign(cells, { restore: () => rereadCells(storage, null) }));
  return cells;
}

export function findCell(storage: StorageLike | undefined, key: string): Cell {
  // The same function each time, so there is one listener however many calls there are.
  if (storage) globalThis.addEventListener?.("storage", onStorage);
  const cells = findCells(storage);
  const found = cells.get(key)?.deref();
  if (found) return found;
  const cell = new Cell({ text: null });
  cells.set(key, new WeakRef(cell));
  whenCollected(cell, () => cells.get(key)?.deref() ?? cells.delete(key));
  return cell;
}

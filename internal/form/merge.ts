// The three-way merge behind `reset(values, { keepDirty: true })`. The draft gets `values`, except for what the user has
// edited since a `base` version. Objects merge by property, and arrays by row.
//
// A "slot" is one position in the draft. A "row" is the slot of an array item, and keeps its identity when the item
// moves. A "layout" records which rows each array had, in order. See `slots.ts`.

import { constructorOf } from "../base/plain.js";
import { cacheKeyOf } from "../data/cache/key.js";
import { equal, type Fields, ownProperty } from "../data/equal.js";
import {
  byIds,
  byPosition,
  byValue,
  ID_FIELDS,
  idKeyOf,
  type MatchKey,
  matchIndexes,
  mergeOrders,
} from "../data/identity.js";
import { clone } from "../data/store/clone.js";
import { unwrap } from "../data/store/proxy.js";
import { isUnordered } from "../dom/forms/choices.js";
import { type DraftSlot, type RowLayout, RowSlot } from "./slots.js";

/** A plain copy of the draft's values, and the rows that its arrays had. */
export interface DraftVersion {
  values: object;
  layout: RowLayout;
  /** The version has been passed to the app's `submit` function. */
  isSent?: boolean;
}

/**
 * Compares deeply, but ignores the order of an array that a checkbox group or a `<select multiple>` wrote, which
 * `isUnordered` recognizes. Ticking the same boxes in another order is not a change.
 */
export const isUnchanged = (current: unknown, saved: unknown): boolean =>
  equal(current, saved, (array) => isUnordered(unwrap(array)));

/** Returns the value that `slot` has in `version`, in whichever position its row was then. */
export function valueIn(version: DraftVersion, slot: DraftSlot): unknown {
  const { parent } = slot;
  if (!parent) return version.values;
  const holder = valueIn(version, parent);
  const key = slot instanceof RowSlot ? String(indexIn(version.layout.get(parent), slot)) : slot.key();
  return typeof holder === "object" && holder ? ownProperty(holder, key) : undefined;
}

const rowIndexes = new WeakMap<RowSlot[], Map<RowSlot, number>>();

/** `rows.indexOf(row)` in constant time. The lists of a layout never change. */
function indexIn(rows: RowSlot[] = [], row: RowSlot): number | undefined {
  if (!rowIndexes.has(rows)) rowIndexes.set(rows, new Map(rows.map((each, index) => [each, index])));
  return rowIndexes.get(rows)!.get(row);
}

/**
 * Pairs items by the properties that the first of `items` without an ID has. A server that saves a new row returns those
 * properties, beside an ID and others of its own.
 */
function bySharedProperties(items: unknown[]): MatchKey {
  const sample = items.find((item) => constructorOf(item) === Object && !idKeyOf(item));
  const names = Object.keys(sample ?? {}).filter((name) => !ID_FIELDS.includes(name));
  return (item) =>
    names.length && constructorOf(item) === Object
      ? cacheKeyOf(names.map((name) => ownProperty(item, name)))
      : undefined;
}

export class Merge {
  readonly #base: DraftVersion;
  readonly #sent: DraftVersion | undefined;
  readonly #initial: DraftVersion;
  /** For each array that was merged by row, the row of each item of the new values. That includes removed rows. */
  readonly layout: RowLayout = new Map();
  /** The rows that each of those arrays is to have. */
  readonly #arrangements: RowLayout = new Map();

  /**
   * `sent` is the version that is being saved, if any. The new values may be the response to that save. `initial` has
   * the rows that did not come from the user.
   */
  constructor(base: DraftVersion, { sent, initial }: { sent?: DraftVersion | undefined; initial?: DraftVersion } = {}) {
    this.#base = base;
    this.#sent = sent;
    this.#initial = initial ?? base;
  }

  /**
   * Returns `values` with the draft's edits. Also adds, removes and moves the draft's rows, so that they line up with
   * the result by position. Call it untracked, in a batch.
   */
  apply(root: DraftSlot, values: object): object {
    const merged = clone(this.#merge(root, this.#base.values, values) as object, "plain");
    for (const [slot, rows] of this.#arrangements) slot.rows.arrange(rows);
    return merged;
  }

  /** `before` is the slot's value in the base, and `next` is its value in the new values. */
  #merge(slot: DraftSlot, before: unknown, next: unknown): unknown {
    const current = slot.value();
    // Undoing an edit that is being saved is an edit too.
    if (isUnchanged(current, before) && (!this.#sent || isUnchanged(current, valueIn(this.#sent, slot)))) return next;
    if (Array.isArray(current) && Array.isArray(next)) return this.#mergeRows(slot, next);
    if (Array.isArray(current)) this.layout.set(slot, []);
    if ([before, current, next].some((value) => constructorOf(value) !== Object)) return current;
    const entries = Object.keys({ ...(next as Fields), ...(current as Fields) }).map(
      (key) => [key, this.#merge(slot.property(key), ownProperty(before, key), ownProperty(next, key))] as const,
    );
    return Object.fromEntries(
      entries.filter(([key, value]) => value !== undefined || Object.hasOwn(next as Fields, key)),
    );
  }

  #mergeRows(slot: DraftSlot, next: unknown[]): unknown[] {
    const rows = slot.rows.get();
    const [baseRows, sentRows] = [this.#base.layout.get(slot), this.#sent?.layout.get(slot)];
    const nextRows = this.#findRows(slot, next).map((row) => row ?? new RowSlot(slot));
    const [inDraft, inBase, inSent] = [new Set(rows), new Set(baseRows), new Set(sentRows)];
    const nextItems = new Map(nextRows.map((row, index) => [row, next[index]]));
    const before = (row: RowSlot) => valueIn(inBase.has(row) || !inSent.has(row) ? this.#base : this.#sent!, row);
    // A row that the user has edited stays even if the new values lack it, as a row that the user has added does.
    const isOld = (row: RowSlot) =>
      inDraft.has(row)
        ? inBase.has(row) && (nextItems.has(row) || isUnchanged(row.value(), before(row)))
        : inBase.has(row) || inSent.has(row);
    const wasReordered = [baseRows, sentRows].some((oldRows) => {
      const oldIndexes = rows.flatMap((row) => indexIn(oldRows, row) ?? []);
      return oldIndexes.some((index, position) => index < oldIndexes[position - 1]!);
    });
    const arranged = wasReordered ? mergeOrders(rows, nextRows, isOld) : mergeOrders(nextRows, rows, isOld);
    this.layout.set(slot, nextRows);
    this.#arrangements.set(slot, arranged);
    return arranged.map((row) => {
      if (!nextItems.has(row)) return row.value();
      if (!inDraft.has(row)) return nextItems.get(row);
      // A row that both sides have added keeps the user's values, and gains the server's other properties.
      const added = constructorOf(row.value()) === Object ? {} : undefined;
      return this.#merge(row, before(row) ?? added, nextItems.get(row));
    });
  }

  /** Returns the row that each item of `next` stands for, if the array in `slot` has or had such a row. */
  #findRows(slot: DraftSlot, next: unknown[]): (RowSlot | undefined)[] {
    const found: (RowSlot | undefined)[] = next.map(() => undefined);
    /** Pairs the rows that `accepts` allows with the items that have no row yet. */
    const pair = (
      rows: RowSlot[],
      items: unknown[],
      matchKeys: MatchKey[],
      accepts = (_row: RowSlot, _item: unknown) => true,
    ) => {
      const matches = matchIndexes(items, next, matchKeys, {
        matches: found.map((row) => row && (indexIn(rows, row) ?? -1)),
      });
      const taken = new Set(found);
      for (const [index, item] of next.entries()) {
        const row = rows[matches[index]!];
        if (row && !taken.has(row) && accepts(row, item)) found[index] ??= row;
      }
    };
    const pairByContents = (rows: RowSlot[], items: unknown[]) => {
      // Of several equal items, the one at the same index is the likeliest.
      const inPlace: MatchKey = (_, index) => (equal(items[index], next[index]) ? index : undefined);
      pair(rows, items, [...byIds(), inPlace, byValue, bySharedProperties(items)]);
    };
    const inDraft = new Set(slot.rows.get());
    const isSelection = isUnordered(unwrap(slot.value() as unknown[]));
    for (const version of this.#sent ? [this.#sent, this.#base] : [this.#base]) {
      const rows = version.layout.get(slot) ?? [];
      const items = rows.map((row) => valueIn(version, row));
      // Numbers of the same count, such as a range or a point, are a tuple. An equal number elsewhere is a coincidence.
      const isTuple = !isSelection && items.length === next.length && items.every((item) => typeof item === "number");
      if (!isTuple || !rows.every((row) => inDraft.has(row))) pairByContents(rows, items);
      if (isSelection) continue;
      if (version.isSent) this.#pairNewRows(slot, rows, found);
      // Position is only a hint. Outside the response to a save, it must not remove an item or give a row a record's ID.
      pair(rows, items, [byPosition], (row, item) => !!version.isSent || (inDraft.has(row) && !idKeyOf(item)));
    }
    pairByContents(
      slot.rows.get(),
      slot.rows.get().map((row) => unwrap(row.value())),
    );
    return found;
  }

  /**
   * If as many of the user's new `rows` are left over as there are new items, the server has saved those rows as those
   * items, whatever it did to their values or to a temporary ID. Pairs them in order.
   */
  #pairNewRows(slot: DraftSlot, rows: RowSlot[], found: (RowSlot | undefined)[]): void {
    const [taken, initialRows] = [new Set(found), this.#initial.layout.get(slot)];
    const newRows = rows.filter((row) => !taken.has(row) && indexIn(initialRows, row) === undefined);
    const free = [...found.keys()].filter((index) => !found[index]);
    if (newRows.length === free.length)
      for (const [position, index] of free.entries()) found[index] = newRows[position];
  }
}

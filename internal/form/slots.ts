// A "slot" is one position in a form's draft, which is the store of values being edited. (It has nothing to do with
// `<slot>`.) Touched state and messages belong to slots, and not to paths, so they stay with a row when it moves.
//
//   root ─ "title"
//        └ "items" ─ row ─ "count"      The path of this slot is "items.0.count" for as long as its row is first.
//                  └ row ─ "count"
//
// A slot under an object is identified by its key. A slot under an array is a "row", and the array element that it
// holds is its "item". `RowList` decides which row each item belongs to.

import { constructorOf } from "../base/plain.js";
import { byContents, byIds, byPosition, byReference, byValue, matchIndexes } from "../data/identity.js";
import { trackContents, unwrap } from "../data/store/proxy.js";
import { isUnordered } from "../dom/forms/choices.js";
import { batch, Effect, startEffect } from "../reactive/graph.js";
import { untrack } from "../reactive/primitives.js";
import { dispose, owner, runWithOwner } from "../reactive/scope.js";
import type { ReadonlySignal } from "../reactive/types.js";
import { Computed, Writable } from "../reactive/values.js";
import { valueAt } from "./paths.js";

/** The rows that each array had at one moment. With it, a path from that moment can be resolved later. */
export type RowLayout = Map<DraftSlot, RowSlot[]>;

/** Creates a computed with no owner. A slot lasts as long as its form, whichever component first asks for it. */
export const unownedComputed = <T>(fn: () => T, equals?: false): ReadonlySignal<T> =>
  runWithOwner(undefined, () => new Computed(fn, { equals }));

/** One position in the draft. All methods that read the draft track what they read. */
export abstract class DraftSlot {
  abstract readonly parent: DraftSlot | undefined;
  #properties: Map<string, DraftSlot> | undefined;
  #rows: RowList | undefined;

  /** The value in this slot. */
  abstract value(): unknown;
  /** The last step of this slot's path. */
  abstract key(): string;

  /** The rows of the array in this slot. There are none while the slot holds anything else. */
  get rows(): RowList {
    this.#rows ??= new RowList(this);
    return this.#rows;
  }

  /** Whether fields are created relative to this slot: it is the root or a row. */
  get canHaveFields(): boolean {
    return !(this instanceof PropertySlot);
  }

  get root(): RootSlot {
    return this.parent?.root ?? (this as DraftSlot as RootSlot);
  }

  path(): string {
    return this.parent?.parent ? `${this.parent.path()}.${this.key()}` : this.key();
  }

  /** False once this row, or a row around this slot, has been removed. */
  isInDraft(): boolean {
    return this.parent?.isInDraft() ?? true;
  }

  /** This slot, then each slot around it. */
  withAncestors(): DraftSlot[] {
    return [this, ...(this.parent?.withAncestors() ?? [])];
  }

  /** This slot, and each slot in the draft under it that has been asked for. Call it untracked. */
  *withDescendants(): Generator<DraftSlot> {
    yield this;
    for (const child of [...(this.#properties?.values() ?? []), ...(this.#rows?.get() ?? [])])
      yield* child.withDescendants();
  }

  /** Returns the slot that `keys` lead to. An index means the row that has it now, or that had it in `layout`. */
  resolve(keys: string[], layout?: RowLayout): DraftSlot {
    return keys.reduce<DraftSlot>((slot, key) => {
      const rows = /^(0|[1-9]\d*)$/.test(key) ? (layout ? layout.get(slot) : slot.rows.get()) : undefined;
      return rows?.[Number(key)] ?? slot.property(key);
    }, this);
  }

  property(key: string): DraftSlot {
    this.#properties ??= new Map();
    return this.#properties.get(key) ?? this.#properties.set(key, new PropertySlot(this, key)).get(key)!;
  }
}

export class RootSlot extends DraftSlot {
  readonly parent = undefined;
  readonly values: object;
  /** Counts the resets. After a reset, `RowList` matches replaced items to rows by ID, and then by position. */
  readonly resets = new Writable(0);

  constructor(values: object) {
    super();
    this.values = values;
  }

  value(): unknown {
    return this.values;
  }

  key(): string {
    return "";
  }

  /** Records the rows of every array in the draft. It does not track. */
  captureLayout(): RowLayout {
    const layout: RowLayout = new Map();
    const isContainer = (value: unknown) => constructorOf(value) === Object || constructorOf(value) === Array;
    const visit = (slot: DraftSlot, value: object, around: object[]): void => {
      if (around.includes(value)) return;
      const rows = Array.isArray(value) ? slot.rows.get() : undefined;
      if (rows) layout.set(slot, rows);
      for (const [key, part] of Object.entries(value)) {
        if (isContainer(part)) visit(rows?.[Number(key)] ?? slot.property(key), unwrap(part), [...around, value]);
      }
    };
    untrack(() => visit(this, unwrap(this.values), []));
    return layout;
  }
}

class PropertySlot extends DraftSlot {
  readonly parent: DraftSlot;
  readonly #key: string;

  constructor(parent: DraftSlot, key: string) {
    super();
    this.parent = parent;
    this.#key = key;
  }

  value(): unknown {
    return valueAt(this.parent.value(), [this.#key]);
  }

  key(): string {
    return this.#key;
  }
}

export class RowSlot extends DraftSlot {
  readonly parent: DraftSlot;
  #index: ReadonlySignal<number> | undefined;
  #item: ReadonlySignal<unknown> | undefined;

  constructor(parent: DraftSlot) {
    super();
    this.parent = parent;
  }

  /** -1 once the row has been removed. */
  get index(): ReadonlySignal<number> {
    this.#index ??= unownedComputed(() => this.parent.rows.indexOf(this));
    return this.#index;
  }

  /** A removed row keeps its last item, for a clean-up or a timer that still reads it. */
  value(): unknown {
    if (!this.#item) {
      let item: unknown;
      this.#item = unownedComputed(() => {
        const index = this.index.get();
        if (index >= 0) item = (this.parent.value() as unknown[])[index];
        return item;
      });
    }
    return this.#item.get();
  }

  key(): string {
    return String(this.index.get());
  }

  override isInDraft(): boolean {
    return this.index.get() >= 0 && super.isInDraft();
  }
}

/**
 * The rows of one array. `splice`, `move` and `replace` change the array and its rows together. If the app changes the
 * array in any other way, `#match` has to work out which row each item belongs to.
 */
class RowList {
  readonly #slot: DraftSlot;
  /** The rows, with the array and the items that they were last matched to. */
  #lastMatch = { rows: [] as RowSlot[], items: [] as unknown[], array: undefined as unknown, resets: 0 };
  /** The row of each object that has been in the array. An item that is taken out and put back gets its row again. */
  readonly #rowOfItem = new WeakMap<object, RowSlot>();
  /** Counts the calls of `#edit`. Moving one of two equal strings changes the rows, but not the array. */
  readonly #edits = new Writable(0);
  readonly #rows = unownedComputed(() => this.#update());
  readonly #indexes = unownedComputed(() => new Map(this.get().map((row, index) => [row, index])));
  #isMatching = false;

  constructor(slot: DraftSlot) {
    this.#slot = slot;
  }

  get(): RowSlot[] {
    if (!this.#isMatching) this.#startMatching();
    return this.#rows.get();
  }

  indexOf(row: RowSlot): number {
    return this.#indexes.get().get(row) ?? -1;
  }

  /** Removes `count` rows at `start`, and inserts a new row for each of `items`. The slot must hold an array. */
  splice(start: number, count: number, ...items: unknown[]): void {
    this.#edit((array, rows) => {
      array.splice(start, count, ...items);
      rows.splice(start, count, ...items.map(() => new RowSlot(this.#slot)));
    });
  }

  move(from: number, to: number): void {
    this.#edit((...lists) => {
      for (const list of lists as unknown[][]) list.splice(to, 0, ...list.splice(from, 1));
    });
  }

  /** Makes `arranged` the rows. A row that is new to the array holds `undefined`, for the caller to replace. */
  arrange(arranged: RowSlot[]): void {
    this.#edit((array, rows) => {
      const items = new Map(rows.map((row, index) => [row, array[index]]));
      for (const [index, row] of arranged.entries()) [array[index], rows[index]] = [items.get(row), row];
      array.length = rows.length = arranged.length;
    });
  }

  /** Gives the row at `index` another item. */
  replace(index: number, item: unknown): void {
    this.#edit((array) => {
      array[index] = item;
    });
  }

  #edit(change: (array: unknown[], rows: RowSlot[]) => void): void {
    batch(() =>
      untrack(() => {
        const [array, rows] = [this.#slot.value() as unknown[], [...this.get()]];
        change(array, rows);
        this.#remember(array, Array.from(unwrap(array), unwrap), rows);
        this.#edits.update((count) => count + 1);
      }),
    );
  }

  /**
   * Matches the rows after every update, even while nothing renders them. Otherwise a removal and a later addition
   * would look like an edit of one row. The effect is disposed when its row leaves the draft, and `get` starts another.
   */
  #startMatching(): void {
    this.#isMatching = true;
    const run = () => {
      if (this.#slot.isInDraft()) this.#rows.get();
      else {
        this.#isMatching = false;
        dispose(owner!);
      }
    };
    runWithOwner(undefined, () => startEffect(new Effect(run)));
  }

  #update(): RowSlot[] {
    this.#edits.get();
    const [array, resets] = [this.#slot.value(), this.#slot.root.resets.get()];
    const items = Array.isArray(array) ? Array.from(trackContents(array), unwrap) : [];
    const last = this.#lastMatch;
    const added = items.slice(last.items.length);
    const isExtension =
      items.length >= last.items.length &&
      last.items.every((item, index) => Object.is(item, items[index])) &&
      !added.some((item) => this.#rowOfItem.has(item as object));
    // The usual changes, which are none at all and a `push`, need no matching.
    if (isExtension) {
      const rows = added.length ? last.rows.concat(added.map(() => new RowSlot(this.#slot))) : last.rows;
      this.#remember(array, items, rows, last.items.length);
    } else
      this.#remember(
        array,
        items,
        untrack(() => this.#match(array, items, resets !== last.resets)),
      );
    this.#lastMatch.resets = resets;
    return this.#lastMatch.rows;
  }

  /** Returns the row for each of `items`: an existing row if one matches, and otherwise a new row. */
  #match(array: unknown, items: unknown[], wasReset: boolean): RowSlot[] {
    const last = this.#lastMatch;
    // A checkbox group or a select replaces one choice with another, which is no edit of a row.
    const isSameLength = items.length === last.items.length && !isUnordered(unwrap(array as unknown[]));
    const oldIndexes = new Map(last.rows.map((row, index) => [row, index]));
    const taken = new Set<RowSlot>();
    // First, an object that has a row gets that row. So does a primitive that has not changed or moved.
    const ownRows = items.map((item, index) => {
      const isUnchanged = isSameLength && Object.is(item, last.items[index]);
      const row = Object(item) === item ? this.#rowOfItem.get(item as object) : isUnchanged && last.rows[index];
      return row && !taken.has(row) && taken.add(row) ? row : undefined;
    });
    // The remaining items are matched by each of these keys in turn (see `identity.ts`). An app that replaces the array
    // may have copied its items, hence `byContents`. If the length is the same, a new item at an index is an edit.
    const keys = wasReset
      ? [...byIds(), byPosition]
      : [byValue, ...byIds(), ...(array === last.array ? [] : [byContents]), ...(isSameLength ? [byPosition] : [])];
    // The old index of each row found so far. -1, here and below, tells `matchIndexes` to leave an item unmatched.
    const given = ownRows.map((row) => row && (oldIndexes.get(row) ?? -1));
    // An object may be in the array twice, as in the middle of a swap. The second occurrence keeps its row if the
    // object was there twice before. Otherwise it gets a new row, and is never treated as an edit of another row.
    const matches = matchIndexes(last.items, items, [byReference], { matches: given });
    for (const [index, item] of items.entries()) if (this.#rowOfItem.has(item as object)) matches[index] ??= -1;
    matchIndexes(last.items, items, keys, { matches });
    return items.map((_, index) => ownRows[index] ?? last.rows[matches[index]!] ?? new RowSlot(this.#slot));
  }

  /** Stores the result of a match or an edit in `#lastMatch` and `#rowOfItem`. The items before `start` are unchanged. */
  #remember(array: unknown, items: unknown[], rows: RowSlot[], start = 0): void {
    const last = this.#lastMatch;
    // If the rows are unchanged, keep the same array, so that the `#rows` computed notifies no reader.
    if (rows.length === last.rows.length && rows.every((row, index) => row === last.rows[index])) rows = last.rows;
    this.#lastMatch = { ...last, rows, items, array };
    let present: Set<RowSlot> | undefined;
    for (let index = start; index < items.length; index++) {
      const item = items[index];
      const own = this.#rowOfItem.get(item as object);
      if (Object(item) !== item || own === rows[index]) continue;
      // An object that is in the array twice stays mapped to its earlier row, for as long as that row is present.
      if (own) present ??= new Set(rows);
      if (!own || !present!.has(own)) this.#rowOfItem.set(item as object, rows[index]!);
    }
  }
}

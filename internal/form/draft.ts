// A form's draft: the store of values that the user is editing. The draft is compared with two earlier versions: the
// initial values, and the values that were last saved.
//
// Terms from `slots.ts`: a "slot" is one position in the draft, such as a property. A "row" is the slot of one array
// item, and keeps its identity when the item moves. A "layout" records which rows each array had, in order.
//
// `clone(x, "plain")` is a deep copy with nothing reactive in it. `clone(x, "live")` keeps getters, nested stores and
// signal collections reactive, and is used for values that go into the draft.

import { invalidArgument } from "../base/errors.js";
import { constructorOf } from "../base/plain.js";
import { equal, type Fields, ownProperty } from "../data/equal.js";
import { clone } from "../data/store/clone.js";
import { unwrap, wrap } from "../data/store/proxy.js";
import { reconcile } from "../data/store/reconcile.js";
import { isUnordered, unmarkUnordered } from "../dom/forms/choices.js";
import { batch } from "../reactive/graph.js";
import { computed, signal, untrack } from "../reactive/primitives.js";
import { matchForReset, RESET_MATCHING } from "./matching.js";
import { type DraftSlot, RootSlot, type RowLayout } from "./slots.js";

/** A plain copy of the draft's values, and the rows that its arrays had. */
export interface DraftVersion {
  values: object;
  layout: RowLayout;
}

/** Returns a plain copy of the values that the app passed to `caller`. */
export function copyValues(caller: string, values: unknown): object {
  if (constructorOf(values) !== Object) throw invalidArgument(caller, values, "a plain object of values");
  return untrack(() => clone(values as object, "plain"));
}

/**
 * Compares deeply, but ignores the order of an array that a checkbox group or a `<select multiple>` wrote, which
 * `isUnordered` recognizes. Ticking the same boxes in another order is not a change.
 */
const isUnchanged = (current: unknown, saved: unknown) => equal(current, saved, (array) => isUnordered(unwrap(array)));

/**
 * Replaces each repeat of an object within one array, as after `Array(3).fill(blank)`, with a copy. Each row can then
 * be edited alone. Mutates `values`, and returns it.
 */
function separateRows(values: object): object {
  const containers = new Set<unknown>([values]);
  // The loop also visits the containers that are added during it.
  for (const container of containers as Set<Fields>) {
    const items = new Set<unknown>();
    for (const [key, part] of Object.entries(container)) {
      if (constructorOf(part) !== Object && constructorOf(part) !== Array) continue;
      // The copy is not searched, since in cyclic data that would never end.
      if (Array.isArray(container) && items.has(part)) container[key] = clone(part, "plain");
      items.add(part);
      containers.add(part);
    }
  }
  return values;
}

export class Draft {
  /** The top slot. `root.values` is the store that the app reads and writes. */
  readonly root: RootSlot;
  /** The version that a reset restores. */
  initial: DraftVersion;
  /** The version that `dirty` compares the draft with. The constructor replaces the `undefined` at once. */
  readonly saved = signal<DraftVersion>(undefined as never);
  readonly dirty = computed(() => !isUnchanged(this.root.values, this.saved.get().values));

  constructor(initial: object) {
    this.root = new RootSlot(wrap(separateRows(clone(initial, "live"))));
    this.initial = { values: initial, layout: this.root.captureLayout() };
    this.saved.set(this.initial);
  }

  /** Returns a snapshot of the draft as it is now. */
  capture(): DraftVersion {
    return { values: copyValues("submit", this.root.values), layout: this.root.captureLayout() };
  }

  /**
   * Sets the draft, `initial` and `saved` to `values`. If `editedSince` is passed, the draft keeps every edit that was
   * made after that version.
   */
  reset(values: object, editedSince?: DraftVersion): void {
    batch(() =>
      untrack(() => {
        const keptArrays: RowLayout = new Map();
        this.assign(editedSince ? this.withEdits(values, editedSince, keptArrays) : values);
        // `layout` must say which row each item of `values` belongs to. An array that kept the user's edits does not
        // line up with `values`, so its entry in `keptArrays` overrides the captured rows with an empty list.
        const layout = new Map([...this.root.captureLayout(), ...keptArrays]);
        this.initial = { values, layout };
        this.saved.set(this.initial);
      }),
    );
  }

  /** Updates the draft in place to equal `values`. Call it untracked, in a batch. */
  assign(values: object): void {
    // The layout's keys are the slots of all arrays. Each array is about to get its order from `values` and not from
    // the user's clicks, so `isUnchanged` must stop ignoring that order.
    for (const slot of this.root.captureLayout().keys()) unmarkUnordered(unwrap(slot.value() as unknown[]));
    reconcile(this.root.values, separateRows(clone(values, "live")), RESET_MATCHING);
    this.root.resets.update((count) => count + 1);
  }

  /**
   * A three-way merge: returns a copy of `values` with the edits that the draft has had since `base`. An edit wins over
   * `values`. An edited array is kept whole, unless it still has the same rows of objects in the same order, in which
   * case it is merged row by row.
   *
   * `keptArrays` is an output. It gets an empty list for each array whose items no longer line up with `values`.
   */
  withEdits(values: object, base: DraftVersion, keptArrays: RowLayout = new Map()): object {
    // `before` is the slot's value in `base`, `current` is its value in the draft, and `next` is its value in `values`.
    const merge = (slot: DraftSlot, before: unknown, next: unknown): unknown => {
      const current = slot.value();
      if (isUnchanged(current, before)) return next;
      const areAll = (kind: unknown) => [before, current, next].every((value) => constructorOf(value) === kind);
      if (areAll(Object)) return mergeProperties(slot, before as Fields, next as Fields);
      if (areAll(Array) && hasSameObjectRows(slot)) return mergeRows(slot, before as unknown[], next as unknown[]);
      if (Array.isArray(current)) keptArrays.set(slot, []);
      return current;
    };
    const hasSameObjectRows = (slot: DraftSlot) => {
      const [rows, before] = [slot.rows.get(), base.layout.get(slot)];
      const isSame = (row: DraftSlot, index: number) => row === before![index] && constructorOf(row.value()) === Object;
      return rows.length > 0 && rows.length === before?.length && rows.every(isSame);
    };
    const mergeProperties = (slot: DraftSlot, before: Fields, next: Fields) => {
      const entries = Object.keys({ ...next, ...(slot.value() as Fields) }).map(
        (key) => [key, merge(slot.property(key), ownProperty(before, key), ownProperty(next, key))] as const,
      );
      return Object.fromEntries(entries.filter(([key, value]) => value !== undefined || Object.hasOwn(next, key)));
    };
    const mergeRows = (slot: DraftSlot, before: unknown[], next: unknown[]) => {
      // For each item of `next`, `matches` has the index of the same item in `before`, which is also its row's index.
      const [rows, matches] = [slot.rows.get(), matchForReset(before, next)];
      const merged = next.map((item, index) => {
        const match = matches[index];
        return match === undefined ? item : merge(rows[match]!, before[match], item);
      });
      // An edited row stays, even if `next` no longer has it.
      const matched = new Set(matches);
      const leftOut = rows.filter((row, index) => !matched.has(index) && !isUnchanged(row.value(), before[index]));
      if (leftOut.length) keptArrays.set(slot, []);
      return [...merged, ...leftOut.map((row) => row.value())];
    };
    return clone(merge(this.root, base.values, values) as object, "plain");
  }
}

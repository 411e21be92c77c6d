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
import type { Fields } from "../data/equal.js";
import { byIds, byPosition, haveDifferentIds, matchIndexes } from "../data/identity.js";
import { clone } from "../data/store/clone.js";
import { unwrap, wrap } from "../data/store/proxy.js";
import { type Matching, reconcile } from "../data/store/reconcile.js";
import { unmarkUnordered } from "../dom/forms/choices.js";
import { batch } from "../reactive/graph.js";
import { computed, signal, untrack } from "../reactive/primitives.js";
import { type DraftVersion, isUnchanged, type Merge } from "./merge.js";
import { type DraftSlot, RootSlot, type RowSlot } from "./slots.js";

/** Updates rows in place, so that they keep their elements and the focus. Rows match by ID, or else by position. */
const RESET_MATCHING: Matching = {
  canUpdate: (current, next) => !haveDifferentIds(current, next),
  matchItems: (current, next) => matchIndexes(current, next, [...byIds(), byPosition]).map((index) => current[index!]),
};

/** Returns a plain copy of the values that the app passed to `caller`. */
export function copyValues(caller: string, values: unknown): object {
  if (constructorOf(values) !== Object) throw invalidArgument(caller, values, "a plain object of values");
  return untrack(() => clone(values as object, "plain"));
}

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

  /** Whether the draft differs from `version`. A row that has taken the place of an equal row is a difference. */
  differsFrom({ values, layout }: DraftVersion): boolean {
    const hasOtherRows = ([slot, rows]: [DraftSlot, RowSlot[]]) =>
      slot.rows.get().some((row, index) => row !== rows[index] && constructorOf(row.value()) === Object);
    return untrack(() => !isUnchanged(this.root.values, values) || [...layout].some(hasOtherRows));
  }

  /** Sets the draft, `initial` and `saved` to `values`. With `merge`, the draft keeps the user's edits. */
  reset(values: object, merge?: Merge): void {
    batch(() =>
      untrack(() => {
        this.assign(values, merge);
        // `layout` must say which row each item of `values` belongs to. A merged array does not line up with `values`.
        this.initial = { values, layout: new Map([...this.root.captureLayout(), ...(merge?.layout ?? [])]) };
        this.saved.set(this.initial);
      }),
    );
  }

  /** Updates the draft in place to equal `values`, except for the edits that `merge` keeps. Call it untracked, in a batch. */
  assign(values: object, merge?: Merge): void {
    const merged = merge?.apply(this.root, values) ?? values;
    // The layout's keys are the slots of all arrays. Each array is about to get its order from `values` and not from
    // the user's clicks, so `isUnchanged` must stop ignoring that order.
    for (const slot of this.root.captureLayout().keys()) unmarkUnordered(unwrap(slot.value() as unknown[]));
    reconcile(this.root.values, separateRows(clone(merged, "live")), RESET_MATCHING);
    this.root.resets.update((count) => count + 1);
  }
}

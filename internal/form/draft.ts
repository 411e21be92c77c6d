// A form's draft, with the two versions that it is compared to: the initial values, and those that were last saved.

import { invalidArgument } from "../base/errors.js";
import { constructorOf } from "../base/plain.js";
import { equal, type Fields, ownProperty } from "../data/equal.js";
import { clone } from "../data/store/clone.js";
import { unwrap, wrap } from "../data/store/proxy.js";
import { reconcile } from "../data/store/reconcile.js";
import { isSelection, unmarkSelection } from "../dom/forms/choices.js";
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

/** The order in which the user ticks checkboxes, or picks options, is no change. */
const isUnchanged = (current: unknown, saved: unknown) => equal(current, saved, (array) => isSelection(unwrap(array)));

/** Copies an object that is in one array twice, as after `Array(3).fill(blank)`, so that each row can be edited alone. */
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
  readonly root: RootSlot;
  /** What a reset returns to. */
  initial: DraftVersion;
  /** What `dirty` compares the draft with. */
  readonly saved = signal<DraftVersion>(undefined as never);
  readonly dirty = computed(() => !isUnchanged(this.root.values, this.saved.get().values));

  constructor(initial: object) {
    this.root = new RootSlot(wrap(separateRows(clone(initial, "live"))));
    this.initial = { values: initial, layout: this.root.captureLayout() };
    this.saved.set(this.initial);
  }

  capture(): DraftVersion {
    return { values: copyValues("submit", this.root.values), layout: this.root.captureLayout() };
  }

  /** Makes `values` the initial and the saved values, and the draft. With `editedSince`, the edits since then stay. */
  reset(values: object, editedSince?: DraftVersion): void {
    batch(() =>
      untrack(() => {
        const kept: RowLayout = new Map();
        this.assign(editedSince ? this.withEdits(values, editedSince, kept) : values);
        // The rows of an array that was kept are not those of `values`.
        const layout = new Map([...this.root.captureLayout(), ...kept]);
        this.initial = { values, layout };
        this.saved.set(this.initial);
      }),
    );
  }

  /** Updates the draft in place to equal `values`. Call it untracked, in a batch. */
  assign(values: object): void {
    for (const slot of this.root.captureLayout().keys()) unmarkSelection(unwrap(slot.value() as unknown[]));
    reconcile(this.root.values, separateRows(clone(values, "live")), RESET_MATCHING);
    this.root.resets.update((count) => count + 1);
  }

  /**
   * Returns `values` with the edits that the draft has had since `base`. An array counts as one field, unless it still
   * has the same rows of objects in the same order. Each array that is kept whole gets an empty entry in `kept`.
   */
  withEdits(values: object, base: DraftVersion, kept: RowLayout = new Map()): object {
    const merge = (slot: DraftSlot, before: unknown, next: unknown): unknown => {
      const current = slot.value();
      if (isUnchanged(current, before)) return next;
      const areAll = (kind: unknown) => [before, current, next].every((value) => constructorOf(value) === kind);
      if (areAll(Object)) return mergeProperties(slot, before as Fields, next as Fields);
      if (areAll(Array) && hasSameObjectRows(slot)) return mergeRows(slot, before as unknown[], next as unknown[]);
      if (Array.isArray(current)) kept.set(slot, []);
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
      const [rows, matches] = [slot.rows.get(), matchForReset(before, next)];
      const merged = next.map((item, index) => {
        const match = matches[index];
        return match === undefined ? item : merge(rows[match]!, before[match], item);
      });
      // An edited row stays, even if `next` no longer has it.
      const matched = new Set(matches);
      const leftOut = rows.filter((row, index) => !matched.has(index) && !isUnchanged(row.value(), before[index]));
      if (leftOut.length) kept.set(slot, []);
      return [...merged, ...leftOut.map((row) => row.value())];
    };
    return clone(merge(this.root, base.values, values) as object, "plain");
  }
}

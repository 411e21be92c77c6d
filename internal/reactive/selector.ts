// `selector`: subscribes to a source once, and notifies only the readers of the keys that a change affects.

import { invalidArgument } from "../base/errors.js";
import { Effect, isObserverSubscribed, runEagerly, startEffect } from "./graph.js";
import { addCleanup, createScope, owner, runWithOwner } from "./scope.js";
import { type Triggers, trackKey, triggerKey } from "./triggers.js";
import type { ReadonlySignal } from "./types.js";
import { isLive, readUnowned, toSignal } from "./values.js";

/** The placeholder value for a source that threw, or that has not been read yet. */
const UNKNOWN = {};

/** Tracks the source, and notifies the readers of the old and new keys. If either is unknown, notifies all readers. */
class SelectorEffect extends Effect<ReadonlySignal<unknown>> {
  /** One subscribable source for each key that has readers. See `triggers.ts`. */
  triggers: Triggers = new Map();
  selected: unknown = UNKNOWN;

  override run(): void {
    const { triggers, selected: previous } = this;
    // If no readers are left, return without reading the source, which unsubscribes this effect from it.
    if (previous !== UNKNOWN && !triggers.size) return;
    try {
      this.selected = this.input.get();
    } catch {
      this.selected = UNKNOWN;
    }
    const areBothKnown = previous !== UNKNOWN && this.selected !== UNKNOWN;
    for (const key of areBothKnown ? [previous, this.selected] : [...triggers.keys()]) triggerKey(triggers, key);
  }
}

/**
 * Returns a tracked function that tests whether the value of `source` equals a key. A change reruns only the readers of
 * the old and the new key, so selecting one row of many costs the same as selecting one of two.
 * @example
 * const isSelected = selector(selectedId);
 * <tr class={{ selected: () => isSelected(row.id) }} />
 */
export function selector<T>(source: ReadonlySignal<T> | (() => T)): (key: T) => boolean {
  if (!isLive(source)) throw invalidArgument("selector", source, "a signal or a function");
  const selected = toSignal(source);
  let effect: SelectorEffect | undefined;
  // Run the effect during the write itself. If it waited for the end of the batch, as other effects do, a computed that
  // uses the selector would be out of date inside that batch.
  runEagerly(SelectorEffect);
  // The effect has no owner, because readers may outlive the current scope. If no readers remain when the scope is
  // disposed, unsubscribe the effect then, instead of at the source's next write.
  addCleanup(createScope(owner), () => effect?.triggers.size || effect?.release());
  return (key) => {
    // A caller that writes do not notify, such as a handler, gains nothing from per-key tracking.
    if (!isObserverSubscribed()) return matches(selected.get(), key);
    // Start the effect for the first reader, and again if it has unsubscribed from the source since.
    if (!effect?.sources) effect = runWithOwner(undefined, () => startEffect(new SelectorEffect(selected)));
    trackKey(effect.triggers, key);
    return matches(readUnowned(selected), key);
  };
}

/** Compares as a Map compares its keys (SameValueZero), because a Map lookup decides which readers are notified. */
function matches(selected: unknown, key: unknown): boolean {
  return selected === key || Object.is(selected, key);
}

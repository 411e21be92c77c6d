// `selector`: one subscription to a source, shared out by key.

import { invalidArgument } from "../base/errors.js";
import { Effect, isObserverSubscribed, runEagerly, startEffect } from "./graph.js";
import { addCleanup, createScope, owner, runWithOwner } from "./scope.js";
import { type Triggers, trackKey, triggerKey } from "./triggers.js";
import type { ReadonlySignal } from "./types.js";
import { isLive, toSignal } from "./values.js";

/** Stands for the value of a source that threw, or that has not been read yet. */
const UNKNOWN = {};

/** Wakes the readers of the old and the new key. */
class SelectorEffect extends Effect<ReadonlySignal<unknown>> {
  triggers: Triggers = new Map();
  selected: unknown = UNKNOWN;

  override run(): void {
    const { triggers, selected: previous } = this;
    // With no reader left it reads nothing, and so lets go of the source.
    if (previous !== UNKNOWN && !triggers.size) return;
    try {
      this.selected = this.input.get();
    } catch {
      this.selected = UNKNOWN;
    }
    const known = previous !== UNKNOWN && this.selected !== UNKNOWN;
    for (const key of known ? [previous, this.selected] : [...triggers.keys()]) triggerKey(triggers, key);
  }
}

/**
 * Gives a tracked test of whether `source` holds a key. A change wakes only the readers of the old
 * and the new key, so selecting one row of many costs the same as selecting one of two.
 * @example
 * const isSelected = selector(selectedId);
 * <tr class={{ selected: () => isSelected(row.id) }} />
 */
export function selector<T>(source: ReadonlySignal<T> | (() => T)): (key: T) => boolean {
  if (!isLive(source)) throw invalidArgument("selector", source, "a signal or a function");
  const selected = toSignal(source);
  let relay: SelectorEffect | undefined;
  // Waiting for the flush would leave a computed over a selector stale inside a batch.
  runEagerly(SelectorEffect);
  // A relay has no owner, since readers may outlive this scope. If none has, it must not wait for a write to let go.
  addCleanup(createScope(owner), () => relay?.triggers.size || relay?.release());
  return (key) => {
    if (!isObserverSubscribed()) return matches(selected.get(), key);
    if (!relay?.sources) relay = runWithOwner(undefined, () => startEffect(new SelectorEffect(selected)));
    trackKey(relay.triggers, key);
    return matches(selected.peek(), key);
  };
}

/** Equality as a Map sees it, since a Map decides who is woken. */
function matches(selected: unknown, key: unknown): boolean {
  return selected === key || Object.is(selected, key);
}

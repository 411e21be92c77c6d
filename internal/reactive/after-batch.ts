// Defers a callback until the current batch ends.

import { Effect, startEffect } from "./graph.js";
import { runWithOwner } from "./scope.js";
import { Readable, writeIfChanged } from "./values.js";

/**
 * Calls `fn` once, untracked and with no owner. It runs after the effects that are already queued, and before any that
 * are queued later. Outside a batch, it runs immediately.
 */
export function afterBatch(fn: () => void): void {
  // Only a write can queue an effect. So start an effect that does nothing until `isDue` is set, and then set `isDue`.
  const isDue = new Readable(false);
  const run = () => {
    if (isDue.get()) runWithOwner(undefined, fn);
  };
  runWithOwner(undefined, () => startEffect(new Effect(run)));
  writeIfChanged(isDue, true);
}

// Waiting for the open batch to end.

import { Effect, startEffect } from "./graph.js";
import { runWithOwner } from "./scope.js";
import { Readable, writeIfChanged } from "./values.js";

/** Calls `fn` once, untracked and with no owner: after the effects that are queued now, and before those woken later. */
export function afterBatch(fn: () => void): void {
  const due = new Readable(false);
  const run = () => {
    if (due.get()) runWithOwner(undefined, fn);
  };
  runWithOwner(undefined, () => startEffect(new Effect(run)));
  writeIfChanged(due, true);
}

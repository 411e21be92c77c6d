// Waiting for the open batch to end.

import { Effect, start } from "./graph.js";
import { within } from "./scope.js";
import { put, Readable } from "./values.js";

/** Calls `fn` once, untracked and with no owner: after the effects that are queued now, and before those woken later. */
export function afterBatch(fn: () => void): void {
  const due = new Readable(false);
  const run = () => {
    if (due.get()) within(undefined, fn);
  };
  within(undefined, () => start(new Effect(run)));
  put(due, true);
}

// A batch for the library's own writes, which have no caller to throw to.

import { batch } from "./graph.js";
import { runWithOwner } from "./scope.js";

/**
 * Runs `fn` as one untracked batch with no owner. An error from `fn`, or from an effect that `fn` triggers, is logged
 * with `console.error` instead of thrown. So an effect that throws cannot fail a save, a fetch or a navigation.
 */
export function loggedBatch(fn: () => unknown): void {
  try {
    batch(() => runWithOwner(undefined, fn));
  } catch (error) {
    console.error(error);
  }
}

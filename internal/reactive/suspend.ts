// Suspends the effects under a scope, for use while it is not yet known whether that scope will be disposed.

import { type Effect, SUSPENDED, updateIfStale } from "./graph.js";
import type { Owner } from "./scope.js";

/**
 * Suspends `scope`: effects under it that become stale wait instead of running. Returns a function that resumes the
 * scope and runs the waiting effects. Call that function inside a batch.
 */
export function suspendEffects(scope: Owner): () => void {
  const suspended = new Set<Owner>();
  scope.flags = SUSPENDED;
  scope.suspendedEffects = suspended;
  return () => {
    scope.flags = scope.suspendedEffects = undefined;
    for (const effect of suspended) updateIfStale(effect as Effect);
  };
}

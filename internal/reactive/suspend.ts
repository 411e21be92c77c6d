// Holding back the effects under a scope, while it is not known whether that scope will last.

import { type Effect, SUSPENDED, updateIfStale } from "./graph.js";
import type { Owner } from "./scope.js";

/** Effects under `scope` that are woken wait from now on. Gives the function that runs them; call that in a batch. */
export function suspendEffects(scope: Owner): () => void {
  const held = new Set<Owner>();
  scope.flags = SUSPENDED;
  scope.suspendedEffects = held;
  return () => {
    scope.flags = scope.suspendedEffects = undefined;
    for (const effect of held) updateIfStale(effect as Effect);
  };
}

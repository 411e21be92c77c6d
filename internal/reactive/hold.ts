// Holding back the effects under a scope, while it is not known whether that scope will last.

import { type Effect, HOLDING, settle } from "./graph.js";
import type { Owner } from "./scope.js";

/** Effects under `scope` that are woken wait from now on. Gives the function that runs them; call that in a batch. */
export function holdBack(scope: Owner): () => void {
  const held = new Set<Owner>();
  scope.flags = HOLDING;
  scope.held = held;
  return () => {
    scope.flags = scope.held = undefined;
    for (const effect of held) settle(effect as Effect);
  };
}

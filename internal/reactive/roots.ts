// Scopes that outlive the one in which they were made.

import { attach, createScope, detach, enter, type Owner, owner, tracking } from "./scope.js";

/**
 * From now on nothing above `scope` ends it, holds it back or takes its errors, and it keeps none of that in memory.
 * It still sees what the app had provided there.
 */
export function uproot(scope: Owner): Owner {
  detach(scope);
  scope.ended = false;
  let above = scope.parent;
  let copy = scope;
  for (; above; above = above.parent) {
    const { provides, provided } = above;
    // The app's keys are symbols. Ours, such as the router's for the view around, are not for a scope that outlives it.
    if (typeof provides === "symbol") copy = copy.parent = { parent: undefined, ended: false, provides, provided };
  }
  copy.parent = undefined;
  return scope;
}

/** Calls `fn` as if directly, but what it makes outlives the current scope, unless it throws. `onMade` gets the scope of that. */
export function outliving<T>(fn: () => T, onMade: (scope: Owner) => void): T {
  const outer = owner;
  if (!outer) return fn();
  const scope = createScope();
  // As if attached, so that what it makes lives even if the current scope has ended.
  scope.ended = false;
  enter(scope, tracking);
  try {
    const result = fn();
    onMade(uproot(scope));
    return result;
  } catch (error) {
    scope.ended = undefined;
    attach(scope);
    throw error;
  } finally {
    enter(outer, tracking);
  }
}

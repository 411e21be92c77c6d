// Scopes that outlive the one in which they were made.

import { attach, currentRun, detach, type Owner, owner, setCurrentOwner } from "./scope.js";

/**
 * From now on nothing above `scope` ends it, holds it back or takes its errors, and it keeps none of that in memory.
 * It still sees what the app had provided there. With `newParent`, that owner's boundaries and holds apply to it.
 */
export function makeRoot(scope: Owner, newParent?: Owner): Owner {
  detach(scope);
  scope.ended = false;
  let above = scope.parent;
  let copy = scope;
  for (; above; above = above.parent) {
    const { provides, provided } = above;
    // The app's keys are symbols. Ours, such as the router's for the view around, are not for a scope that outlives it.
    if (typeof provides === "symbol") copy = copy.parent = { parent: undefined, ended: false, provides, provided };
  }
  copy.parent = newParent;
  return scope;
}

/**
 * Calls `fn` in `scope`, a new child of the current owner, and tracks its reads as a direct call would. Afterwards `scope`
 * is uprooted, unless `fn` throws.
 */
export function outliving<T>(scope: Owner, fn: () => T, newParent?: Owner): T {
  const outer = owner;
  // As if attached, so that what it makes lives even if the current scope has ended.
  scope.ended = false;
  setCurrentOwner(scope, currentRun);
  try {
    const result = fn();
    makeRoot(scope, newParent);
    return result;
  } catch (error) {
    scope.ended = undefined;
    attach(scope);
    throw error;
  } finally {
    setCurrentOwner(outer, currentRun);
  }
}

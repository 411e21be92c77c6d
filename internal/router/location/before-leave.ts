// Implements `beforeLeave`: callbacks that can cancel a navigation before its guards run.
//
// `state.shown` is the history entry whose page is rendered.

import { beginNavigation } from "../navigation/navigation.js";
import type { Navigation, RouterState } from "../state.js";
import type { LeaveHook } from "../types.js";
import { pathOf, queryOf } from "../url.js";
import { toLocation } from "./current-route.js";
import { releaseListeners, retainListeners } from "./location.js";

/** Registers `fn` as a leave hook, and returns a function that removes it. */
export function addLeaveHook(state: RouterState, fn: LeaveHook): () => void {
  // Wrap `fn`, so that adding the same function twice creates two entries in the set.
  const hook: LeaveHook = (to, from) => fn(to, from);
  // Install the navigation code here, so that an app with no router and no leave hook does not bundle it.
  state.beginNavigation = beginNavigation;
  state.askToLeave = askToLeave;
  state.leaveHooks ??= new Set();
  state.leaveHooks.add(hook);
  retainListeners(state);
  return () => {
    if (state.leaveHooks!.delete(hook)) releaseListeners(state);
  };
}

/**
 * Calls the hooks in order, and returns whether all of them allow the navigation. A hook that throws refuses it. The
 * hooks are skipped if neither the path nor the query changes. `yield` works like `await` here (see `runSteps` in
 * `navigation/lifecycle.ts`).
 */
function* askToLeave(state: RouterState, to: Navigation): Generator<unknown, boolean> {
  const from = state.shown.value;
  if (pathOf(from.url) === pathOf(to.url) && queryOf(from.url) === queryOf(to.url)) return true;
  try {
    for (const hook of state.leaveHooks!) if ((yield hook(toLocation(to), toLocation(from))) === false) return false;
    return true;
  } catch (error) {
    console.error(error);
    return false;
  }
}

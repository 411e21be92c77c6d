// `beforeLeave`: the hooks that may refuse a navigation.

import { beginNavigation } from "../navigation/navigation.js";
import type { Navigation, RouterState } from "../state.js";
import type { LeaveHook } from "../types.js";
import { pathOf, queryOf } from "../url.js";
import { toLocation } from "./current-route.js";
import { addListener, removeListener } from "./location.js";

/** Gives the function that removes it. */
export function addLeaveHook(state: RouterState, fn: LeaveHook): () => void {
  // Its own function, since `fn` may be added twice.
  const hook: LeaveHook = (to, from) => fn(to, from);
  state.begin = beginNavigation;
  state.askToLeave = askToLeave;
  state.leaveHooks ??= new Set();
  state.leaveHooks.add(hook);
  addListener(state);
  return () => {
    if (state.leaveHooks!.delete(hook)) removeListener(state);
  };
}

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

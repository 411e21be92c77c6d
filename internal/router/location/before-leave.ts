// Implements `beforeLeave`: callbacks that can cancel a navigation before its guards run, and that make the browser
// ask before it unloads the document.
//
// `state.shown` is the history entry whose page is rendered.

import { isThenable } from "../../base/plain.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { combineDisposers, listenTo } from "../history/driver.js";
import { beginNavigation } from "../navigation/navigation.js";
import { findLocationChange, type Navigation, type RouterState } from "../state.js";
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
  // Listen only while there are hooks, because a `beforeunload` listener can keep a page out of the back/forward cache.
  if (!state.leaveHooks.size) state.stopAskingOnUnload = combineDisposers([askOnUnload(state), watchEdits(state)]);
  state.leaveHooks.add(hook);
  state.mayUnload = false;
  retainListeners(state);
  return () => {
    if (!state.leaveHooks!.delete(hook)) return;
    if (!state.leaveHooks!.size) state.stopAskingOnUnload!();
    releaseListeners(state);
  };
}

/** Notes an edit that the user makes while the next page loads. Returns a function that removes the listener. */
function watchEdits(state: RouterState): () => void {
  const input = () => {
    const navigation = findLocationChange(state);
    const isOnOldPage =
      navigation?.cause === "request" && pathOf(navigation.from.url) === pathOf(state.shown.value.url);
    if (isOnOldPage && navigation.phase !== "asking" && pathOf(navigation.url) !== pathOf(navigation.from.url))
      navigation.wasEdited = true;
  };
  return listenTo(globalThis, { input }, /* capture */ true);
}

/**
 * Makes the browser ask before a reload or a visit to another site, unless every hook allows leaving. Returns a function
 * that removes the listeners.
 *
 * The event cannot wait for a promise. But a browser runs microtasks between two listeners, so the first listener calls
 * the hooks and the second has the answer of any async hook that did not wait.
 */
function askOnUnload(state: RouterState): () => void {
  /** The hooks that have not allowed the current unload. */
  let objectors = new Set<LeaveHook>();
  const callHooks = () => {
    const own = new Set(state.mayUnload ? [] : state.leaveHooks);
    objectors = own;
    state.mayUnload = false;
    for (const hook of own) {
      const answer = hook({ ...toLocation({ url: "/" }), path: "" }, toLocation(state.shown.value));
      if (answer === false) break;
      if (isThenable(answer)) answer.then((result) => result === false || own.delete(hook), console.error);
      else own.delete(hook);
    }
  };
  return combineDisposers([
    listenTo(globalThis, { beforeunload: () => loggedBatch(callHooks) }),
    listenTo(globalThis, { beforeunload: (event: Event) => void (objectors.size && event.preventDefault()) }),
  ]);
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

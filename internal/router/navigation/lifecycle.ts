// Running navigations. Each is a generator, so it is synchronous unless something in it has to wait,
// and stopping it is a matter of never resuming it.

import { isThenable } from "../../base/plain.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Navigation, RouterState } from "../state.js";
import { invalidate } from "./goals.js";

/** One untracked update of the page. An effect that throws in it is reported, and does not stop the router. */
export function updateRouter(state: RouterState, change: () => void): void {
  loggedBatch(() => {
    try {
      change();
    } finally {
      writeIfChanged(state.navigating, state.navigations.size > 0);
    }
  });
}

/** Runs `steps` for as long as they are the navigation's. `onWait` is told each time they yield a promise. */
export function runSteps(
  state: RouterState,
  navigation: Navigation,
  steps: Generator<unknown>,
  onWait: () => void,
): void {
  const resume = (input?: unknown, failed?: boolean): void => {
    if (navigation.steps !== steps) return;
    const { done, value } = failed ? steps.throw(input) : steps.next(input);
    if (isThenable(value)) {
      value.then(
        (result) => updateRouter(state, () => resume(result)),
        (error) => updateRouter(state, () => resume(error, true)),
      );
      onWait();
    } else if (!done) resume(value);
  };
  navigation.steps = steps;
  resume();
}

/** Ends a navigation, which has `shown` its page or been stopped. */
export function finishNavigation(state: RouterState, navigation: Navigation, shown: boolean): void {
  if (!state.navigations.delete(navigation)) return;
  navigation.steps = undefined;
  clearTimeout(navigation.timer);
  if (shown && navigation.changesLocation) state.lastCompleted = navigation;
  // Also for one that was stopped: it may be the last, and this is what wakes those waiting for idle.
  whenIdle(state, () => navigation.resolve(shown));
  if (shown) return;
  navigation.resolve(false);
  if (!navigation.asked) for (const { router } of navigation.plans) invalidate(router);
}

/** Calls `fn` once no navigation is under way. It waits a microtask, since views are made as their batch ends. */
export function whenIdle(state: RouterState, fn: () => void): void {
  state.onIdle.push(fn);
  queueMicrotask(() => {
    if (state.navigations.size) return;
    for (const next of state.onIdle.splice(0)) {
      try {
        next();
      } catch (error) {
        // The later callbacks settle the promises of navigations.
        console.error(error);
      }
    }
  });
}

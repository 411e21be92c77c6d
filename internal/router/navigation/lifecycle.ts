// Runs and finishes navigations, and tracks which location each router is up to date with.
//
// A navigation is a generator. It runs synchronously until it yields a promise, and is cancelled by never resuming it.
//
// Each router has a `locationKey`, which combines the URL and the reload count that the router shows or is navigating
// to. A router whose key differs from that of the current location is stale, and `revalidate` brings it up to date.
//
// `state.shown` is the history entry whose page is rendered.

import { isThenable } from "../../base/plain.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Navigation, RouterState } from "../state.js";
import { type Router, whenIdle } from "../state.js";

/**
 * Runs `change` in one untracked batch, and then updates `state.navigating`. An error from `change` or from an effect
 * is logged, and does not stop the router.
 */
export function updateRouter(state: RouterState, change: () => void): void {
  loggedBatch(() => {
    try {
      change();
    } finally {
      writeIfChanged(state.navigating, state.navigations.size > 0);
    }
  });
}

/**
 * Runs the generator `steps` until it is done, or the navigation is restarted or finished. Calls `onWait` each time the
 * generator yields a promise.
 */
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
  navigation.isActive = true;
  navigation.steps = steps;
  resume();
}

/** Finishes a navigation. `didRender` is true if it rendered its page, and false if it was cancelled. */
export function finishNavigation(state: RouterState, navigation: Navigation, didRender: boolean): void {
  if (!state.navigations.delete(navigation)) return;
  navigation.isActive = false;
  navigation.steps = undefined;
  clearTimeout(navigation.timer);
  if (didRender && navigation.changesLocation) state.lastCompleted = navigation;
  // Call `whenIdle` for a cancelled navigation too. It may be the last in progress, and this call is what runs the
  // queued idle callbacks.
  whenIdle(state, () => navigation.resolve(didRender));
  if (didRender) return;
  navigation.resolve(false);
  // Any cause but "request" is a revalidation, which marked its routers as up to date when it planned them. Undo that.
  if (navigation.cause !== "request") for (const { router } of navigation.plans) invalidateRouter(router);
}

const locationKeyOf = (reloads: number, url: string): string => `${reloads}${url}`;

/** Whether the router shows `url` or is navigating to it, with no call of `reload()` since. */
export const isPendingOrCurrent = (state: RouterState, router: Router, url: string): boolean =>
  router.locationKey === locationKeyOf(state.reloads, url);

export const isAnyRouterStale = (state: RouterState): boolean =>
  state.routers.value.some((router) => !isPendingOrCurrent(state, router, state.shown.value.url));

/** Records that the router is navigating to `url`, so that it does not count as stale for that URL. */
export function markPending(router: Router, reloads: number, url: string): void {
  router.locationKey = locationKeyOf(reloads, url);
}

/** Records that the router has rendered `url` completely. */
export function markCurrent(router: Router, reloads: number, url: string): void {
  markPending(router, reloads, url);
  router.shownUrl = url;
}

/** Marks the router as stale, so that the next `revalidate` updates it. */
export function invalidateRouter(router: Router): void {
  router.locationKey = undefined;
}

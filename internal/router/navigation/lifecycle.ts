// The bookkeeping of navigations: running and finishing them, and which location each router is up to date with.
//
// A navigation is a generator. It runs synchronously until it yields a promise, and is cancelled by never resuming it.
//
// Each router has a `locationKey`, for the URL and the count of reloads that it shows or is navigating to. A router whose
// key differs from that of the current location is stale, and `revalidate` brings it up to date.

import { isThenable } from "../../base/plain.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Navigation, RouterState } from "../state.js";
import { type Router, whenIdle } from "../state.js";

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
  navigation.isActive = true;
  navigation.steps = steps;
  resume();
}

/** Ends a navigation, which has `shown` its page or been stopped. */
export function finishNavigation(state: RouterState, navigation: Navigation, shown: boolean): void {
  if (!state.navigations.delete(navigation)) return;
  navigation.isActive = false;
  navigation.steps = undefined;
  clearTimeout(navigation.timer);
  if (shown && navigation.changesLocation) state.lastCompleted = navigation;
  // Also for one that was stopped: it may be the last, and this is what wakes those waiting for idle.
  whenIdle(state, () => navigation.resolve(shown));
  if (shown) return;
  navigation.resolve(false);
  if (navigation.cause !== "request") for (const { router } of navigation.plans) invalidate(router);
}

const locationKeyOf = (reloads: number, url: string): string => `${reloads}${url}`;

/** Whether the router shows `url`, or is on its way to it, as of the last reload. */
export const isPendingOrCurrent = (state: RouterState, router: Router, url: string): boolean =>
  router.locationKey === locationKeyOf(state.reloads, url);

export const isAnyRouterStale = (state: RouterState): boolean =>
  state.routers.value.some((router) => !isPendingOrCurrent(state, router, state.shown.value.url));

export function markPending(router: Router, reloads: number, url: string): void {
  router.locationKey = locationKeyOf(reloads, url);
}

/** The router shows `url` in full. */
export function markCurrent(router: Router, reloads: number, url: string): void {
  markPending(router, reloads, url);
  router.shownUrl = url;
}

/** Has the router take part in the next catching up. */
export function invalidate(router: Router): void {
  router.locationKey = undefined;
}

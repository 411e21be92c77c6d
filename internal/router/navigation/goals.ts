// What each router shows or is catching up with: a URL, and a count of reloads. One whose goal is another is behind.

import type { Router, RouterState } from "../state.js";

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

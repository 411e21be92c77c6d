// What each router shows or is catching up with: a URL, and a count of reloads. One whose goal is another is behind.

import type { Router, RouterState } from "../state.js";

const goalOf = (reloads: number, url: string): string => `${reloads}${url}`;

/** Whether the router shows `url`, or is on its way to it, as of the last reload. */
export const isAimedAt = (state: RouterState, router: Router, url: string): boolean =>
  router.goal === goalOf(state.reloads, url);

export const isAnyBehind = (state: RouterState): boolean =>
  state.routers.value.some((router) => !isAimedAt(state, router, state.shown.value.url));

export function aim(router: Router, reloads: number, url: string): void {
  router.goal = goalOf(reloads, url);
}

/** The router shows `url` in full. */
export function reach(router: Router, reloads: number, url: string): void {
  aim(router, reloads, url);
  router.url = url;
}

/** Has the router take part in the next catching up. */
export function fallBehind(router: Router): void {
  router.goal = undefined;
}

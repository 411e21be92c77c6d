// A navigation takes every router on the page from one location to the next, together:
//
//   ask to leave ─▶ guard ─▶ write the URL ─▶ load ─▶ transition ─▶ commit
//                     ▲────── redirect, not found ──┘
//
// Routers that are behind the location (one is new, the query was written, `reload` was called, a live guard is in
// doubt) catch up in a navigation that leaves the URL alone. Call all of this inside `transact`.

import {
  findLocationChange,
  type Match,
  type Navigation,
  type NavigationRequest,
  type RouterState,
  viewsAt,
  whenIdle,
} from "../state.js";
import { inherited, type Route } from "../table/table.js";
import { pathOf } from "../url.js";
import { dropUnusedCalls } from "./calls.js";
import { commit } from "./commit.js";
import { restoreEntry, returnToAccepted, writeUrl } from "./entries.js";
import { guard, type Interruption, keepRest } from "./guards.js";
import { finishNavigation, invalidate, isAnyRouterStale, markPending, runSteps, updateRouter } from "./lifecycle.js";
import { findInterruption, startLoaders } from "./loaders.js";
import { activePlans, createPlan, failureOf, firstUnready } from "./plans.js";

const PENDING_DELAY = 100;
const MAX_REDIRECTS = 20;

/** Starts a navigation, stopping those that it overtakes. `resolve` is told whether its page was shown. */
export function beginNavigation(
  state: RouterState,
  request: NavigationRequest,
  resolve: Navigation["resolve"] = () => {},
): void {
  const navigation: Navigation = {
    ...request,
    resolve,
    changesLocation: request.cause === "request",
    from: state.shown.value,
    plans: [],
    calls: new Set(),
    notFoundRoutes: [],
    changedOutlets: new Map(),
  };
  navigation.timer = setTimeout(() => {
    navigation.isSlow = true;
    updateRouter(state, () => progress(state, navigation));
  }, PENDING_DELAY);
  state.navigations.add(navigation);
  if (!request.router) cancelOthers(state, navigation);
  if (request.cause === "request") {
    state.redirects = 0;
    state.lastCompleted?.resolve(true);
    dropUnusedCalls(state);
  }
  // Aborting a loader runs the app's code, which may have navigated.
  if (state.navigations.has(navigation)) restartNavigation(state, navigation);
  if (request.cause === "request") recheckLiveGuards(state);
}

/** Views that a live guard holds must not wait for a navigation elsewhere, which may be waiting for a dialog in them. */
export function recheckLiveGuards(state: RouterState): void {
  for (const router of state.routers.value) {
    if (
      findLocationChange(state)?.cause !== "request" ||
      !viewsAt(router.outlet).some(({ instance: page }) => page?.suspension.value)
    )
      continue;
    for (const other of state.navigations)
      if (other.router === router && !other.changesLocation) finishNavigation(state, other, false);
    beginNavigation(state, { ...state.shown.value, replace: true, cause: "live guard", router });
  }
}

/** Runs a navigation from its guards on. Loaders that it has started go on if they still hold. */
export function restartNavigation(state: RouterState, navigation: Navigation): void {
  navigation.notFoundRoutes = [];
  runSteps(state, navigation, phases(state, navigation), () => progress(state, navigation));
}

/** Brings the routers up to the location, if one is behind it and no new page is on its way. */
export function revalidate(state: RouterState, cause: "revalidation" | "save" = "revalidation"): void {
  if (isAnyRouterStale(state) && !findLocationChange(state))
    beginNavigation(state, { ...state.shown.value, replace: true, cause });
}

/** Runs the guards again, and the loaders and views that failed. */
export function retry(state: RouterState): void {
  updateRouter(state, () => {
    for (const router of state.routers.value) invalidate(router);
    revalidate(state);
  });
}

/** Runs the loader of `route` again, wherever it is showing or on its way, now that its data has been saved. */
function refresh(state: RouterState, route: Route): void {
  updateRouter(state, () => {
    route.revision++;
    const isOnlyForSaves = !isAnyRouterStale(state) && [...state.navigations].every(({ cause }) => cause === "save");
    for (const router of state.routers.value) {
      if (viewsAt(router.outlet).some((view) => view.route === route)) invalidate(router);
    }
    for (const navigation of [...state.navigations]) {
      const hasRoute = navigation.plans.some(({ matches }) => matches.some((match) => match.route === route));
      if (hasRoute && navigation.isActive) restartNavigation(state, navigation);
    }
    revalidate(state, isOnlyForSaves ? "save" : "revalidation");
  });
}

function cancelOthers(state: RouterState, navigation: Navigation): void {
  for (const other of state.navigations) if (other !== navigation) finishNavigation(state, other, false);
}

function* phases(state: RouterState, navigation: Navigation): Generator<unknown, void> {
  try {
    if (navigation.cause === "request" && !navigation.phase && !(yield* askToLeave(state, navigation)))
      refuse(state, navigation);
    else if (yield* prepare(state, navigation)) {
      yield startTransition(navigation);
      commit(state, navigation, true, (route) => refresh(state, route));
      finishNavigation(state, navigation, true);
    }
  } catch (error) {
    abandon(state, navigation, error);
    return;
  }
  dropUnusedCalls(state);
  revalidate(state);
}

/** Ends a navigation in which something other than a guard, loader or view has thrown. The last accepted page stays. */
function abandon(state: RouterState, navigation: Navigation, error: unknown): void {
  console.error(error);
  const wasActive = navigation.isActive;
  finishNavigation(state, navigation, false);
  if (wasActive && navigation.changesLocation) returnToAccepted(state);
  dropUnusedCalls(state);
  // A navigation that was itself catching up would only throw again.
  if (navigation.cause === "request") revalidate(state);
}

function* askToLeave(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  navigation.phase = "asking";
  yield returnToShown(state, navigation);
  return !state.askToLeave || (yield* state.askToLeave(state, navigation));
}

/** Asking for the page that is showing, while the history is at another that is loading, calls that one off. */
function returnToShown(state: RouterState, navigation: Navigation): Promise<void> | undefined {
  // After a push, what is showing may be this navigation's own pending view.
  const entry = navigation.pushed ? navigation.from : state.shown.value;
  if (!navigation.replace && !state.restoring && navigation.url === entry.url) {
    if (navigation.pushed) navigation.state = entry.state;
    restoreEntry(state, entry);
  }
  return state.restoring?.done;
}

/** Guards, writes the URL and loads, over again after each redirect. Gives whether there is a page to show. */
function* prepare(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  for (;;) {
    plan(state, navigation);
    const stop = (yield* guard(state, navigation)) ?? (yield* load(state, navigation));
    if (!stop) return true;
    if (!handleInterruption(state, navigation, stop)) return false;
    yield returnToShown(state, navigation);
  }
}

function plan(state: RouterState, navigation: Navigation): void {
  const { changesLocation } = navigation;
  const routers = navigation.router && !changesLocation ? [navigation.router] : state.routers.value;
  navigation.phase = "guarding";
  navigation.onLoaded = undefined;
  // The call that turned a route down is part of why the not-found page shows.
  if (!navigation.notFoundRoutes.length) navigation.calls.clear();
  navigation.plans = routers.map((router) => createPlan(state, navigation, router));
  if (!changesLocation) for (const router of routers) markPending(router, state.reloads, navigation.url);
}

function* load(state: RouterState, navigation: Navigation): Generator<unknown, Interruption | undefined> {
  navigation.phase = "loading";
  writeUrl(state, navigation);
  // A load that was started before a restart tells the navigation that has it now.
  startLoaders(state, navigation, () => updateRouter(state, () => progressAll(state)));
  const isWaiting = awaited(state, navigation).length && !findInterruption(state, navigation);
  yield isWaiting && new Promise<void>((resolve) => (navigation.onLoaded = resolve));
  return findInterruption(state, navigation);
}

/** Resolves when the browser has its picture of the old page. Gives nothing if there is to be no View Transition. */
function startTransition({ cause, isAnimated, from, url, plans }: Navigation): Promise<void> | undefined {
  const isWanted =
    cause === "request" &&
    !isAnimated &&
    pathOf(from.url) !== pathOf(url) &&
    plans.some(({ router }) => router.options.transition);
  if (!isWanted || !document.startViewTransition) return undefined;
  // `ready` rejects when a later transition skips this one, which is no error.
  return new Promise((resolve) => document.startViewTransition(resolve).ready.catch(() => {}));
}

/** Acts on what stopped a navigation. Gives whether it is to be planned again. */
function handleInterruption(state: RouterState, navigation: Navigation, stop: Interruption): boolean {
  const moving = findLocationChange(state);
  // A page that its guard has turned down has no say in being left.
  if (navigation.cause === "live guard" && moving?.phase === "asking") restartNavigation(state, moving);
  if (!navigation.isActive) return false;
  if (stop.leave) return leaveApp(state, navigation, stop.leave);
  if (stop.target !== undefined) return redirect(state, navigation, stop.target, stop.keepsRest);
  if (stop.refused && navigation.cause === "request") return refuse(state, navigation);
  // A refused write to the query is undone. With no page to stay on, a refused route is not found.
  const { shownUrl: url } = stop.router;
  if (stop.refused && state.undoQuery && url && url !== navigation.url && pathOf(url) === pathOf(navigation.url)) {
    finishNavigation(state, navigation, false);
    state.undoQuery(state, url);
    return false;
  }
  navigation.notFoundRoutes.push(stop.route);
  return true;
}

function redirect(state: RouterState, navigation: Navigation, target: string, keepsRest?: boolean): boolean {
  if (!navigation.changesLocation && findLocationChange(state)) {
    finishNavigation(state, navigation, false);
    return false;
  }
  if (++state.redirects > MAX_REDIRECTS) {
    navigation.error = new Error(`routes(): still redirecting after 20 hops, at ${navigation.url}; break the loop`);
    return true;
  }
  const url = state.history.value.resolve(target, navigation.url);
  navigation.url = keepsRest ? keepRest(url, navigation.url) : url;
  if (!keepsRest) navigation.state = undefined;
  navigation.changesLocation = true;
  if (navigation.cause === "save") navigation.cause = "revalidation";
  navigation.notFoundRoutes = [];
  cancelOthers(state, navigation);
  whenIdle(state, () => {
    state.redirects = 0;
  });
  return true;
}

/** The page stays as it is until the browser has left it, and still works if the browser never does. */
function leaveApp(state: RouterState, navigation: Navigation, leave: (replace: boolean) => void): false {
  cancelOthers(state, navigation);
  finishNavigation(state, navigation, false);
  // Or they would try to catch up, and meet the same redirect.
  for (const router of state.routers.value) markPending(router, state.reloads, state.shown.value.url);
  leave(!!(navigation.replace || navigation.pushed || state.isEntryProvisional));
  return false;
}

function refuse(state: RouterState, navigation: Navigation): false {
  finishNavigation(state, navigation, false);
  returnToAccepted(state);
  return false;
}

/** What each router is waiting for, with the view to show meanwhile. */
function awaited(state: RouterState, navigation: Navigation): { match: Match; pending: unknown }[] {
  return activePlans(state, navigation).flatMap((plan) => {
    const match = firstUnready(plan);
    return match && !failureOf(match) ? { match, pending: inherited(match.route, plan.router.options, "pending") } : [];
  });
}

/** Ends the wait for the loaders, or once it is late shows what is ready, if pending views can stand for the rest. */
function progress(state: RouterState, navigation: Navigation): void {
  if (!navigation.isActive) return;
  const waits = awaited(state, navigation);
  // While a guard may still say no, the old view must stay as it is.
  const mayShow = navigation.isSlow && !(navigation.cause === "request" && navigation.phase === "guarding");
  if (!waits.length || findInterruption(state, navigation)) navigation.onLoaded?.();
  else if (mayShow && waits.every(({ match, pending }) => !match.view && pending)) {
    try {
      commit(state, navigation, false, (route) => refresh(state, route));
    } catch (error) {
      abandon(state, navigation, error);
    }
  }
}

export function progressAll(state: RouterState): void {
  for (const navigation of state.navigations) progress(state, navigation);
}

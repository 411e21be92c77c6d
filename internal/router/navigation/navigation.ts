// A navigation moves all the routers on the page from one location to the next, together:
//
//   ask to leave ─▶ guard ─▶ write the URL ─▶ load ─▶ transition ─▶ commit
//                     ▲────── redirect, not found ──┘
//
// A router can also be stale for the current location: it was just mounted, the query was written, `reload` was called,
// or a live guard must rerun. Stale routers are revalidated by a navigation that does not change the URL.
//
// Call the exports of this file inside `updateRouter`. `retry` and `reloadRouters` call `updateRouter` themselves.
//
// The phases are generators, in which `yield` works like `await` (see `runSteps` in `lifecycle.ts`). `../state.ts`
// defines the terms used here. In short:
// - cause: why the navigation began. "request" means `navigate`, a click, a form, or a move of the history.
// - shown: the history entry whose page is rendered. accepted: the entry to return to if a navigation is refused.
// - plan: what one router will render. match: one route in a plan. call: one run of a guard or a loader.
// - live guard: a guard that runs again when a signal that it read changes. Its views are suspended until then.

import { reportCaught } from "../../base/caught.js";
import { noteChange } from "../../base/writes.js";
import {
  findLocationChange,
  type Match,
  type Navigation,
  type NavigationRequest,
  type RouterState,
  viewsAt,
  whenIdle,
} from "../state.js";
import { inheritedField, type Route } from "../table/table.js";
import { pathOf } from "../url.js";
import { keepFocusAfterRetry } from "../views/scroll-and-focus.js";
import { disposeUnusedCalls } from "./calls.js";
import { commit } from "./commit.js";
import { reloadAfterDeploy } from "./deploys.js";
import { restoreEntry, returnToAccepted, writeUrl } from "./entries.js";
import { type Interruption, keepQueryAndAnchor, runGuardPhase } from "./guards.js";
import {
  finishNavigation,
  invalidateRouter,
  isAnyRouterStale,
  markPending,
  runSteps,
  updateRouter,
} from "./lifecycle.js";
import { findInterruption, findLoadFailure, startLoaders } from "./loaders.js";
import { activePlans, createPlan, failureOf, firstUnready } from "./plans.js";

/** How long a navigation waits, in ms, before it renders pending views. */
const PENDING_DELAY = 100;
const MAX_REDIRECTS = 20;

/** Creates the record of a navigation, without starting it. */
export function createNavigation(
  state: RouterState,
  request: NavigationRequest,
  resolve: Navigation["resolve"] = () => {},
): Navigation {
  return {
    ...request,
    resolve,
    changesLocation: request.cause === "request",
    from: state.shown.value,
    plans: [],
    calls: new Set(),
    notFoundRoutes: [],
    changedOutlets: new Map(),
  };
}

/**
 * Starts a navigation. It cancels all the others, unless the request is for a single router. `resolve` receives whether
 * the page was rendered.
 */
export function beginNavigation(state: RouterState, request: NavigationRequest, resolve?: Navigation["resolve"]): void {
  const navigation = createNavigation(state, request, resolve);
  navigation.timer = setTimeout(() => {
    navigation.isSlow = true;
    updateRouter(state, () => checkProgress(state, navigation));
  }, PENDING_DELAY);
  state.navigations.add(navigation);
  if (!request.router) cancelOthers(state, navigation);
  if (request.cause === "request") {
    state.redirects = 0;
    // The previous navigation has rendered its page, but its promise may still be waiting for nested routers.
    state.lastCompleted?.resolve(true);
    disposeUnusedCalls(state);
  }
  // Aborting a loader runs the app's code, which may have navigated.
  if (state.navigations.has(navigation)) restartNavigation(state, navigation);
  if (request.cause === "request") recheckLiveGuards(state);
}

/**
 * Reruns the shown page's live guards while a navigation to another page is in progress. Suspended views must not wait
 * for that navigation, because it may itself be waiting for a dialog in one of those views.
 */
export function recheckLiveGuards(state: RouterState): void {
  for (const router of state.routers.value) {
    if (
      findLocationChange(state)?.cause !== "request" ||
      !viewsAt(router.outlet).some(({ instance }) => instance?.suspension.value)
    )
      continue;
    for (const other of state.navigations)
      if (other.router === router && !other.changesLocation) finishNavigation(state, other, /* didRender */ false);
    beginNavigation(state, { ...state.shown.value, replace: true, cause: "live guard", router });
  }
}

/** Runs a navigation, or reruns it from its guard phase. Loaders that it has started are reused if still valid. */
export function restartNavigation(state: RouterState, navigation: Navigation): void {
  navigation.notFoundRoutes = [];
  runSteps(state, navigation, phases(state, navigation), () => checkProgress(state, navigation));
}

/** Brings the routers up to date with the location, if any is stale and no navigation is changing the location. */
export function revalidate(state: RouterState, cause: "revalidation" | "save" = "revalidation"): void {
  if (isAnyRouterStale(state) && !findLocationChange(state))
    beginNavigation(state, { ...state.shown.value, replace: true, cause });
}

/** Reruns the guards and loaders of the current page. */
export function reloadRouters(state: RouterState): void {
  state.reloads++;
  noteChange();
  updateRouter(state, () => revalidate(state));
}

/** Reruns the guards, and the loaders and views that failed. */
export function retry(state: RouterState): void {
  updateRouter(state, () => {
    keepFocusAfterRetry(state);
    for (const router of state.routers.value) invalidateRouter(router);
    revalidate(state);
  });
}

/** Reruns the loader of `route` after its data has been saved, wherever the route is rendered or being loaded. */
function refreshRoute(state: RouterState, route: Route): void {
  updateRouter(state, () => {
    route.revision++;
    const isOnlyForSaves = !isAnyRouterStale(state) && [...state.navigations].every(({ cause }) => cause === "save");
    for (const router of state.routers.value) {
      if (viewsAt(router.outlet).some((view) => view.route === route)) invalidateRouter(router);
    }
    for (const navigation of [...state.navigations]) {
      const hasRoute = navigation.plans.some(({ matches }) => matches.some((match) => match.route === route));
      if (hasRoute && navigation.isActive) restartNavigation(state, navigation);
    }
    revalidate(state, isOnlyForSaves ? "save" : "revalidation");
  });
}

function cancelOthers(state: RouterState, navigation: Navigation): void {
  for (const other of state.navigations)
    if (other !== navigation) finishNavigation(state, other, /* didRender */ false);
}

/** Runs the phases in the diagram at the top of this file. */
function* phases(state: RouterState, navigation: Navigation): Generator<unknown, void> {
  try {
    // `phase` is already set if this is a restart, which does not ask to leave again.
    if (navigation.cause === "request" && !navigation.phase && !(yield* askToLeave(state, navigation)))
      refuseNavigation(state, navigation);
    else if ((yield* guardAndLoad(state, navigation)) && (yield* askAgainIfEdited(state, navigation))) {
      yield startTransition(navigation);
      commit(state, navigation, /* isFinal */ true, (route) => refreshRoute(state, route));
      finishNavigation(state, navigation, /* didRender */ true);
    }
  } catch (error) {
    abortOnError(state, navigation, error);
    return;
  }
  disposeUnusedCalls(state);
  revalidate(state);
}

/** Cancels a navigation in which something other than a guard, loader or view threw. The last accepted page stays. */
function abortOnError(state: RouterState, navigation: Navigation, error: unknown): void {
  reportCaught?.(error, "route");
  console.error(error);
  const wasActive = navigation.isActive;
  finishNavigation(state, navigation, /* didRender */ false);
  if (wasActive && navigation.changesLocation) returnToAccepted(state);
  disposeUnusedCalls(state);
  // Revalidate only after a request. Repeating a failed revalidation would just throw again.
  if (navigation.cause === "request") revalidate(state);
}

function* askToLeave(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  navigation.phase = "asking";
  yield returnToShown(state, navigation);
  return !state.askToLeave || (yield* state.askToLeave(state, navigation));
}

/** Asks the leave hooks again if the user has gone on editing during the load. Returns whether to commit. */
function* askAgainIfEdited(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  if (!navigation.wasEdited) return true;
  navigation.wasEdited = false;
  navigation.phase = "asking";
  if (!(yield* state.askToLeave!(state, navigation))) return refuseNavigation(state, navigation);
  navigation.phase = "loading";
  return true;
}

/**
 * Handles a navigation to the shown URL while the history is at another entry that is still loading, by moving the
 * history back. Returns a promise if a move back is in progress.
 */
function returnToShown(state: RouterState, navigation: Navigation): Promise<void> | undefined {
  // After a push, the shown entry may belong to this navigation's own pending view.
  const entry = navigation.pushed ? navigation.from : state.shown.value;
  if (!navigation.replace && !state.restoring && navigation.url === entry.url) {
    if (navigation.pushed) navigation.state = entry.state;
    restoreEntry(state, entry);
  }
  return state.restoring?.done;
}

/**
 * Runs the guards, writes the URL and runs the loaders, and starts over after each redirect or not-found. Returns
 * whether there is a page to commit.
 */
function* guardAndLoad(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  for (;;) {
    planRouters(state, navigation);
    const interruption = (yield* runGuardPhase(state, navigation)) ?? (yield* runLoadPhase(state, navigation));
    if (!interruption) return true;
    if (!handleInterruption(state, navigation, interruption)) return false;
    yield returnToShown(state, navigation);
  }
}

function planRouters(state: RouterState, navigation: Navigation): void {
  const { changesLocation } = navigation;
  const routers = navigation.router && !changesLocation ? [navigation.router] : state.routers.value;
  navigation.phase = "guarding";
  navigation.onLoaded = undefined;
  // Keep the calls after a not-found, because the not-found page depends on the call that ruled out the route.
  if (!navigation.notFoundRoutes.length) navigation.calls.clear();
  navigation.plans = routers.map((router) => createPlan(state, navigation, router));
  if (!changesLocation) for (const router of routers) markPending(router, state.reloads, navigation.url);
}

function* runLoadPhase(state: RouterState, navigation: Navigation): Generator<unknown, Interruption | undefined> {
  navigation.phase = "loading";
  writeUrl(state, navigation);
  // Check every navigation, because another navigation may have reused the loader call by the time it settles.
  startLoaders(state, navigation, () => updateRouter(state, () => checkAllProgress(state)));
  const isWaiting = awaitedMatches(state, navigation).length && !findInterruption(state, navigation);
  yield isWaiting && new Promise<void>((resolve) => (navigation.onLoaded = resolve));
  const interruption = findInterruption(state, navigation);
  const failure = !interruption && findLoadFailure(state, navigation);
  if (failure) yield* reloadAfterDeploy(state, navigation, ...failure);
  return interruption;
}

/**
 * Starts a View Transition, and resolves when the browser has captured the old page. Returns `undefined` if the
 * navigation has no transition.
 */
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

/** Handles a redirect, a refusal or a not-found. Returns whether the navigation should be planned again. */
function handleInterruption(state: RouterState, navigation: Navigation, interruption: Interruption): boolean {
  const locationChange = findLocationChange(state);
  // A page that its live guard has rejected may not block leaving, so skip its `beforeLeave` callbacks.
  if (navigation.cause === "live guard" && locationChange?.phase === "asking") restartNavigation(state, locationChange);
  if (!navigation.isActive) return false;
  if (interruption.leave) return leaveApp(state, navigation, interruption.leave);
  if (interruption.target !== undefined)
    return redirect(state, navigation, interruption.target, interruption.keepsQuery);
  if (interruption.refused && navigation.cause === "request") return refuseNavigation(state, navigation);
  // Undo a write to the query that a guard refused. Otherwise there is no page to stay on, so treat the refused route
  // as not found.
  const { shownUrl } = interruption.router;
  if (
    interruption.refused &&
    state.undoQuery &&
    shownUrl &&
    shownUrl !== navigation.url &&
    pathOf(shownUrl) === pathOf(navigation.url)
  ) {
    finishNavigation(state, navigation, /* didRender */ false);
    state.undoQuery(state, shownUrl);
    return false;
  }
  navigation.notFoundRoutes.push(interruption.route);
  return true;
}

/** Points the navigation at `target`. Returns whether the navigation should be planned again. */
function redirect(state: RouterState, navigation: Navigation, target: string, keepsQuery?: boolean): boolean {
  if (!navigation.changesLocation && findLocationChange(state)) {
    finishNavigation(state, navigation, /* didRender */ false);
    return false;
  }
  if (++state.redirects > MAX_REDIRECTS) {
    navigation.error = new Error(`routes(): still redirecting after 20 hops, at ${navigation.url}; break the loop`);
    return true;
  }
  const url = state.history.value.resolve(target, navigation.url);
  navigation.url = keepsQuery ? keepQueryAndAnchor(url, navigation.url) : url;
  if (!keepsQuery) navigation.state = undefined;
  navigation.changesLocation = true;
  if (navigation.cause === "save") navigation.cause = "revalidation";
  navigation.notFoundRoutes = [];
  cancelOthers(state, navigation);
  whenIdle(state, () => {
    state.redirects = 0;
  });
  return true;
}

/** Performs an external redirect. The page stays rendered, and keeps working if the browser never leaves. */
function leaveApp(state: RouterState, navigation: Navigation, leave: (replace: boolean) => void): false {
  cancelOthers(state, navigation);
  finishNavigation(state, navigation, /* didRender */ false);
  // Mark every router as up to date. Otherwise `revalidate` would run the guard again and repeat the external redirect.
  for (const router of state.routers.value) markPending(router, state.reloads, state.shown.value.url);
  state.mayUnload = true;
  leave(!!(navigation.replace || navigation.pushed || state.isEntryProvisional));
  return false;
}

/** Cancels the navigation, and returns to the last entry whose guards passed. */
function refuseNavigation(state: RouterState, navigation: Navigation): false {
  finishNavigation(state, navigation, /* didRender */ false);
  returnToAccepted(state);
  return false;
}

/** Returns the match that each router is waiting for, with the pending view for that match. */
function awaitedMatches(state: RouterState, navigation: Navigation): { match: Match; pending: unknown }[] {
  return activePlans(state, navigation).flatMap((plan) => {
    const match = firstUnready(plan);
    if (!match || failureOf(match)) return [];
    const { options, removeServerContent } = plan.router;
    // The body that the server rendered is a better stand-in than a pending view.
    return { match, pending: !removeServerContent && inheritedField(match.route, options, "pending") };
  });
}

/**
 * Resumes the navigation if it has nothing left to wait for. Otherwise, if the navigation is slow, commits the routes
 * that are ready, provided that every awaited route has a pending view and no mounted view.
 */
function checkProgress(state: RouterState, navigation: Navigation): void {
  if (!navigation.isActive) return;
  const awaited = awaitedMatches(state, navigation);
  // While a guard or a leave hook may still refuse the request, the old view must stay mounted.
  const mayBeRefused = navigation.wasEdited || (navigation.cause === "request" && navigation.phase === "guarding");
  const mayShow = navigation.isSlow && !mayBeRefused;
  if (!awaited.length || findInterruption(state, navigation)) navigation.onLoaded?.();
  else if (mayShow && awaited.every(({ match, pending }) => !match.view && pending)) {
    try {
      commit(state, navigation, /* isFinal */ false, (route) => refreshRoute(state, route));
    } catch (error) {
      abortOnError(state, navigation, error);
    }
  }
}

/** Calls `checkProgress` for every navigation in progress. */
export function checkAllProgress(state: RouterState): void {
  for (const navigation of state.navigations) checkProgress(state, navigation);
}

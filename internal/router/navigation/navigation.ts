// A navigation takes every router on the page from one location to the next, together:
//
//   ask to leave ─▶ guard ─▶ write the URL ─▶ load ─▶ transition ─▶ commit
//                     ▲────── redirect, not found ──┘
//
// Routers that are behind the location (one is new, the query was written, `reload` was called, a live guard is in
// doubt) catch up in a navigation that leaves the URL alone. Call all of this inside `transact`.

import {
  type Match,
  movingNavigation,
  type Navigation,
  type NavigationRequest,
  type RouterState,
  viewsAt,
} from "../state.js";
import { inherited, type Route } from "../table/table.js";
import { pathOf } from "../url.js";
import { dropUnusedCalls } from "./calls.js";
import { commit, type Reruns } from "./commit.js";
import { restore, returnToAccepted, writeUrl } from "./entries.js";
import { aim, fallBehind, isAnyBehind } from "./goals.js";
import { guard, keepRest, type Stop } from "./guards.js";
import { findStop, startLoaders } from "./loaders.js";
import { activePlans, createPlan, failureOf, firstUnready } from "./plans.js";
import { finish, run, transact, whenIdle } from "./runner.js";

const PENDING_DELAY = 100;
const MAX_REDIRECTS = 20;

/** Starts a navigation, stopping those that it overtakes. `resolve` is told whether its page was shown. */
export function begin(state: RouterState, request: NavigationRequest, resolve: Navigation["resolve"] = () => {}): void {
  const navigation: Navigation = {
    ...request,
    resolve,
    moves: !!request.asked,
    from: state.shown.value,
    plans: [],
    calls: new Set(),
    missing: [],
    changed: new Map(),
  };
  navigation.timer = setTimeout(() => {
    navigation.late = true;
    transact(state, () => progress(state, navigation));
  }, PENDING_DELAY);
  state.navigations.add(navigation);
  if (!request.joining) overtake(state, navigation);
  if (request.asked) {
    state.redirects = 0;
    state.unannounced?.resolve(true);
    dropUnusedCalls(state);
  }
  // Aborting a loader runs the app's code, which may have navigated.
  if (state.navigations.has(navigation)) restart(state, navigation);
  if (request.asked) recheck(state);
}

/** Views that a live guard holds must not wait for a navigation elsewhere, which may be waiting for a dialog in them. */
export function recheck(state: RouterState): void {
  for (const router of state.routers.value) {
    if (!movingNavigation(state)?.asked || !viewsAt(router.outlet).some(({ page }) => page?.held.value)) continue;
    for (const other of state.navigations) if (other.joining === router && !other.moves) finish(state, other, false);
    begin(state, { ...state.shown.value, replace: true, joining: router, rechecks: true });
  }
}

/** Runs a navigation from its guards on. Loaders that it has started go on if they still hold. */
export function restart(state: RouterState, navigation: Navigation): void {
  navigation.missing = [];
  run(state, navigation, phases(state, navigation), () => progress(state, navigation));
}

/** Brings the routers up to the location, if one is behind it and no new page is on its way. */
export function catchUp(state: RouterState, followsSave = false): void {
  if (isAnyBehind(state) && !movingNavigation(state))
    begin(state, { ...state.shown.value, replace: true, followsSave });
}

/** Runs the guards again, and the loaders and views that failed. */
export function retry(state: RouterState): void {
  transact(state, () => {
    for (const router of state.routers.value) fallBehind(router);
    catchUp(state);
  });
}

/** Runs the loader of `route` again, wherever it is showing or on its way, now that its data has been saved. */
function refresh(state: RouterState, route: Route): void {
  transact(state, () => {
    route.revision++;
    const isCalm = !isAnyBehind(state) && [...state.navigations].every(({ followsSave }) => followsSave);
    for (const router of state.routers.value) {
      if (viewsAt(router.outlet).some((view) => view.route === route)) fallBehind(router);
    }
    for (const navigation of [...state.navigations]) {
      const hasRoute = navigation.plans.some(({ matches }) => matches.some((match) => match.route === route));
      if (hasRoute && navigation.steps) restart(state, navigation);
    }
    catchUp(state, isCalm);
  });
}

const rerunsOf = (state: RouterState): Reruns => ({
  retry: () => retry(state),
  refresh: (route) => refresh(state, route),
});

function overtake(state: RouterState, navigation: Navigation): void {
  for (const other of state.navigations) if (other !== navigation) finish(state, other, false);
}

function* phases(state: RouterState, navigation: Navigation): Generator<unknown, void> {
  try {
    if (navigation.asked && !navigation.phase && !(yield* askToLeave(state, navigation))) refuse(state, navigation);
    else if (yield* prepare(state, navigation)) {
      yield startTransition(navigation);
      commit(state, navigation, true, rerunsOf(state));
      finish(state, navigation, true);
    }
  } catch (error) {
    abandon(state, navigation, error);
    return;
  }
  dropUnusedCalls(state);
  catchUp(state);
}

/** Ends a navigation in which something other than a guard, loader or view has thrown. The last accepted page stays. */
function abandon(state: RouterState, navigation: Navigation, error: unknown): void {
  console.error(error);
  const wasActive = !!navigation.steps;
  finish(state, navigation, false);
  if (wasActive && navigation.moves) returnToAccepted(state);
  dropUnusedCalls(state);
  // A navigation that was itself catching up would only throw again.
  if (navigation.asked) catchUp(state);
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
    restore(state, entry);
  }
  return state.restoring?.done;
}

/** Guards, writes the URL and loads, over again after each redirect. Gives whether there is a page to show. */
function* prepare(state: RouterState, navigation: Navigation): Generator<unknown, boolean> {
  for (;;) {
    plan(state, navigation);
    const stop = (yield* guard(state, navigation)) ?? (yield* load(state, navigation));
    if (!stop) return true;
    if (!divert(state, navigation, stop)) return false;
    yield returnToShown(state, navigation);
  }
}

function plan(state: RouterState, navigation: Navigation): void {
  const { joining, moves, missing } = navigation;
  const routers = joining && !moves ? [joining] : state.routers.value;
  navigation.phase = "guarding";
  navigation.onLoaded = undefined;
  // The call that turned a route down is part of why the not-found page shows.
  if (!missing.length) navigation.calls.clear();
  navigation.plans = routers.map((router) => createPlan(state, navigation, router));
  if (!moves) for (const router of routers) aim(router, state.reloads, navigation.url);
}

function* load(state: RouterState, navigation: Navigation): Generator<unknown, Stop | undefined> {
  navigation.phase = "loading";
  writeUrl(state, navigation);
  // A load that was started before a restart tells the navigation that has it now.
  startLoaders(state, navigation, () => transact(state, () => progressAll(state)));
  const isWaiting = awaited(state, navigation).length && !findStop(state, navigation);
  yield isWaiting && new Promise<void>((resolve) => (navigation.onLoaded = resolve));
  return findStop(state, navigation);
}

/** Resolves when the browser has its picture of the old page. Gives nothing if there is to be no View Transition. */
function startTransition({ asked, isAnimated, from, url, plans }: Navigation): Promise<void> | undefined {
  const isWanted =
    asked && !isAnimated && pathOf(from.url) !== pathOf(url) && plans.some(({ router }) => router.options.transition);
  if (!isWanted || !document.startViewTransition) return undefined;
  // `ready` rejects when a later transition skips this one, which is no error.
  return new Promise((resolve) => document.startViewTransition(resolve).ready.catch(() => {}));
}

/** Acts on what stopped a navigation. Gives whether it is to be planned again. */
function divert(state: RouterState, navigation: Navigation, stop: Stop): boolean {
  const moving = movingNavigation(state);
  // A page that its guard has turned down has no say in being left.
  if (navigation.rechecks && moving?.phase === "asking") restart(state, moving);
  if (!navigation.steps) return false;
  if (stop.leave) return leaveApp(state, navigation, stop.leave);
  if (stop.target !== undefined) return redirect(state, navigation, stop.target, stop.keepsRest);
  if (stop.refused && navigation.asked) return refuse(state, navigation);
  // A refused write to the query is undone. With no page to stay on, a refused route is not found.
  const { url } = stop.router;
  if (stop.refused && state.undoQuery && url && url !== navigation.url && pathOf(url) === pathOf(navigation.url)) {
    finish(state, navigation, false);
    state.undoQuery(state, url);
    return false;
  }
  navigation.missing.push(stop.route);
  return true;
}

function redirect(state: RouterState, navigation: Navigation, target: string, keepsRest?: boolean): boolean {
  if (!navigation.moves && movingNavigation(state)) {
    finish(state, navigation, false);
    return false;
  }
  if (++state.redirects > MAX_REDIRECTS) {
    navigation.error = new Error(`routes(): still redirecting after 20 hops, at ${navigation.url}; break the loop`);
    return true;
  }
  const url = state.history.value.resolve(target, navigation.url);
  navigation.url = keepsRest ? keepRest(url, navigation.url) : url;
  if (!keepsRest) navigation.state = undefined;
  navigation.moves = true;
  navigation.followsSave = false;
  navigation.missing = [];
  overtake(state, navigation);
  whenIdle(state, () => {
    state.redirects = 0;
  });
  return true;
}

/** The page stays as it is until the browser has left it, and still works if the browser never does. */
function leaveApp(state: RouterState, navigation: Navigation, leave: (replace: boolean) => void): false {
  overtake(state, navigation);
  finish(state, navigation, false);
  // Or they would try to catch up, and meet the same redirect.
  for (const router of state.routers.value) aim(router, state.reloads, state.shown.value.url);
  leave(!!(navigation.replace || navigation.pushed || state.provisional));
  return false;
}

function refuse(state: RouterState, navigation: Navigation): false {
  finish(state, navigation, false);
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
  if (!navigation.steps) return;
  const waits = awaited(state, navigation);
  // While a guard may still say no, the old view must stay as it is.
  const mayShow = navigation.late && !(navigation.asked && navigation.phase === "guarding");
  if (!waits.length || findStop(state, navigation)) navigation.onLoaded?.();
  else if (mayShow && waits.every(({ match, pending }) => !match.view && pending)) {
    try {
      commit(state, navigation, false, rerunsOf(state));
    } catch (error) {
      abandon(state, navigation, error);
    }
  }
}

export function progressAll(state: RouterState): void {
  for (const navigation of state.navigations) progress(state, navigation);
}

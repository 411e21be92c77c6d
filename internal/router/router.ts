// The life of one router: it joins the page, shows its views, and leaves.

import { invalidArgument } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { toNode } from "../dom/children.js";
import { isBeingReplaced } from "../dom/mount.js";
import { addCleanup, dispose, owner, runWithOwner } from "../reactive/scope.js";
import { Readable, writeIfChanged } from "../reactive/values.js";
import { dev } from "./dev.js";
import { hash } from "./history/browser.js";
import type { HistoryDriver } from "./history/driver.js";
import { addListener, handleMove, listenToClicks, removeListener, useHistory } from "./location/location.js";
import { listenToSubmits } from "./location/submits.js";
import { showCurrentEntry } from "./navigation/entries.js";
import { finishNavigation, updateRouter } from "./navigation/lifecycle.js";
import { watchGuards } from "./navigation/live-guards.js";
import { beginNavigation, progressAll, retry } from "./navigation/navigation.js";
import { findLocationChange, type Router, type RouterState } from "./state.js";
import { createOutlet } from "./views/fallbacks.js";
import { currentHost, showOutlet } from "./views/outlets.js";
import { manageScroll } from "./views/scroll.js";
import { scheduleInitialScroll } from "./views/scroll-and-focus.js";
import { showTitle } from "./views/titles.js";

/** Adds a router to the page for as long as the current scope lasts, and gives its views. */
export function createRouter(state: RouterState, given: Pick<Router, "tree" | "options" | "target">): Node {
  const router: Router = {
    ...given,
    outlet: createOutlet(),
    scope: owner!,
    retry: () => retry(state),
    host: currentHost(),
    calls: new Readable([]),
  };
  const history = given.options.history as HistoryDriver | undefined;
  if (history && history !== state.history.value) for (const { scope } of state.routers.value) dispose(scope);
  addCleanup(router.scope, () => updateRouter(state, () => leave(state, router)));
  // Clicks in an iframe do not reach this window.
  const { ownerDocument } = unshadowed(router.target);
  if (ownerDocument !== document) addCleanup(router.scope, listenToClicks(state, ownerDocument!));
  addCleanup(router.scope, listenToSubmits(state, router));
  updateRouter(state, () => join(state, router, history));
  dev?.checkBase(router.tree, state.history.value.href("/"));
  const scope = router.options.liveGuards ? watchGuards(state, router) : router.scope;
  return runWithOwner(scope, toNode, showOutlet(state, router, router.outlet));
}

/** Throws if a router that stays on the page, when one is put in `target`, is on another history. */
export function expectOneHistory(state: RouterState, target: Node, history: HistoryDriver | undefined): void {
  const stays = (router: Router) => !unshadowed(target).contains(router.target) && !isBeingReplaced(router.target);
  if (history && (!history.poll || (history !== state.history.value && state.routers.value.some(stays)))) {
    throw invalidArgument("routes", history, "one history");
  }
}

function join(state: RouterState, router: Router, history: HistoryDriver | undefined): void {
  const isFirst = !state.routers.value.length;
  state.begin = beginNavigation;
  if (history) useHistory(state, history);
  addListener(state);
  handleMove(state);
  writeIfChanged(state.routers, [...state.routers.value, router]);
  if (isFirst) scheduleInitialScroll(state);
  manageScroll(state);
  beginNavigation(state, { ...state.shown.value, replace: true, cause: "new router", router });
}

function leave(state: RouterState, router: Router): void {
  const others = state.routers.value.filter((other) => other !== router);
  const moving = findLocationChange(state);
  writeIfChanged(state.routers, others);
  for (const navigation of state.navigations) {
    if (!others.length || (navigation.router === router && navigation !== moving))
      finishNavigation(state, navigation, false);
  }
  showTitle(state);
  manageScroll(state);
  // Later, since this may be the middle of a commit.
  queueMicrotask(() => updateRouter(state, () => progressAll(state)));
  // With nothing left to load, the location catches up with the history at once.
  if (!others.length && moving) showCurrentEntry(state, true);
  removeListener(state);
  if (!others.length) useHistory(state, hash);
}

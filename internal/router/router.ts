// The life of one router: it joins the page, shows its views, and leaves.

import { invalid } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { toNode } from "../dom/children.js";
import { isBeingReplaced } from "../dom/mount.js";
import { addCleanup, dispose, owner, within } from "../reactive/scope.js";
import { put, Readable } from "../reactive/values.js";
import { dev } from "./dev.js";
import { hash } from "./history/browser.js";
import type { HistoryDriver } from "./history/driver.js";
import { addListener, handleMove, listenToClicks, removeListener, useHistory } from "./location/location.js";
import { listenToSubmits } from "./location/submits.js";
import { arrive } from "./navigation/entries.js";
import { watchGuards } from "./navigation/live-guards.js";
import { begin, progressAll } from "./navigation/navigation.js";
import { finish, transact } from "./navigation/runner.js";
import { movingNavigation, type Router, type RouterState } from "./state.js";
import { planFirstLanding } from "./views/landing.js";
import { currentHost, showOutlet } from "./views/outlets.js";
import { manageScroll } from "./views/scroll.js";
import { createOutlet } from "./views/stand-ins.js";
import { showTitle } from "./views/titles.js";

/** Adds a router to the page for as long as the current scope lasts, and gives its views. */
export function createRouter(state: RouterState, given: Pick<Router, "tree" | "options" | "target">): Node {
  const router: Router = {
    ...given,
    outlet: createOutlet(),
    scope: owner!,
    host: currentHost(),
    calls: new Readable([]),
  };
  const history = given.options.history as HistoryDriver | undefined;
  if (history && history !== state.history.value) for (const { scope } of state.routers.value) dispose(scope);
  addCleanup(router.scope, () => transact(state, () => leave(state, router)));
  // Clicks in an iframe do not reach this window.
  const { ownerDocument } = unshadowed(router.target);
  if (ownerDocument !== document) addCleanup(router.scope, listenToClicks(state, ownerDocument!));
  addCleanup(router.scope, listenToSubmits(state, router));
  transact(state, () => join(state, router, history));
  dev?.checkBase(router.tree, state.history.value.href("/"));
  const scope = router.options.liveGuards ? watchGuards(state, router) : router.scope;
  return within(scope, toNode, showOutlet(state, router, router.outlet));
}

/** Throws if a router that stays on the page, when one is put in `target`, is on another history. */
export function expectOneHistory(state: RouterState, target: Node, history: HistoryDriver | undefined): void {
  const stays = (router: Router) => !unshadowed(target).contains(router.target) && !isBeingReplaced(router.target);
  if (history && (!history.poll || (history !== state.history.value && state.routers.value.some(stays)))) {
    throw invalid("routes", history, "one history");
  }
}

function join(state: RouterState, router: Router, history: HistoryDriver | undefined): void {
  const isFirst = !state.routers.value.length;
  state.begin = begin;
  if (history) useHistory(state, history);
  addListener(state);
  handleMove(state);
  put(state.routers, [...state.routers.value, router]);
  if (isFirst) planFirstLanding(state);
  manageScroll(state);
  begin(state, { ...state.shown.value, replace: true, joining: router });
}

function leave(state: RouterState, router: Router): void {
  const others = state.routers.value.filter((other) => other !== router);
  const moving = movingNavigation(state);
  put(state.routers, others);
  for (const navigation of state.navigations) {
    if (!others.length || (navigation.joining === router && navigation !== moving)) finish(state, navigation, false);
  }
  showTitle(state);
  manageScroll(state);
  // Later, since this may be the middle of a commit.
  queueMicrotask(() => transact(state, () => progressAll(state)));
  // With nothing left to load, the location catches up with the history at once.
  if (!others.length && moving) arrive(state, true);
  removeListener(state);
  if (!others.length) useHistory(state, hash);
}

// Mounts and unmounts one router: registers it in the shared state, starts its first navigation, and cleans up.
//
// `state.shown` is the history entry whose page is rendered. See `state.ts` for the rest of the shared state.
// `unshadowed(node)` reaches a DOM member even on a form that has a control of the same name.

import { invalidArgument } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { noteWrite } from "../base/writes.js";
import { toNode } from "../dom/children.js";
import { isBeingReplaced } from "../dom/mount.js";
import { addCleanup, dispose, owner, runWithOwner } from "../reactive/scope.js";
import { Readable, writeIfChanged } from "../reactive/values.js";
import { dev } from "./dev.js";
import { hashDriver } from "./history/browser.js";
import { type HistoryDriver, listenTo } from "./history/driver.js";
import { handleMove, listenToClicks, releaseListeners, retainListeners, setHistory } from "./location/location.js";
import { listenToIntent } from "./location/prefetch.js";
import { listenToSubmits } from "./location/submits.js";
import { watchReloads } from "./navigation/deploys.js";
import { showCurrentEntry } from "./navigation/entries.js";
import { finishNavigation, updateRouter } from "./navigation/lifecycle.js";
import { watchGuards } from "./navigation/live-guards.js";
import { beginNavigation, checkAllProgress, reloadRouters, retry } from "./navigation/navigation.js";
import { findLocationChange, type Router, type RouterState } from "./state.js";
import { matchTable } from "./table/table.js";
import { pathOf } from "./url.js";
import { createOutlet } from "./views/fallbacks.js";
import { currentHost } from "./views/host.js";
import { renderOutlet } from "./views/outlets.js";
import { manageScroll } from "./views/scroll.js";
import { scheduleInitialScroll } from "./views/scroll-and-focus.js";
import { updateTitle } from "./views/titles.js";

/** Creates a router that lives until the current scope is disposed. Returns the node that renders its views. */
export function createRouter(
  state: RouterState,
  config: Pick<Router, "tree" | "options" | "target" | "removeServerContent">,
): Node {
  const router: Router = {
    ...config,
    outlet: createOutlet(),
    scope: owner!,
    retry: () => retry(state),
    hasPageAt: (url) => hasPageAt(router, url),
    host: currentHost(),
    calls: new Readable([]),
    prefetches: new Map(),
  };
  const history = config.options.history as HistoryDriver | undefined;
  // All routers share one history, so dispose those on the old history. `expectOneHistory` has already checked that
  // they are about to be removed from the page.
  if (history && history !== state.history.value) for (const { scope } of state.routers.value) dispose(scope);
  addCleanup(router.scope, () => updateRouter(state, () => removeRouter(state, router)));
  // Clicks in an iframe do not reach this window.
  const { ownerDocument } = unshadowed(router.target);
  if (ownerDocument !== document) addCleanup(router.scope, listenToClicks(state, ownerDocument!));
  if (config.options.reloadOnDeploy !== false) addCleanup(router.scope, watchReloads(state));
  addCleanup(router.scope, listenToSubmits(state, router));
  addCleanup(router.scope, reloadOnRestore(state, router));
  if (config.options.prefetch) addCleanup(router.scope, listenToIntent(state, router));
  updateRouter(state, () => addRouter(state, router, history));
  dev?.checkBase(router.tree, state.history.value.href("/"));
  const scope = router.options.liveGuards === false ? router.scope : watchGuards(state, router);
  return runWithOwner(scope, toNode, renderOutlet(state, router, router.outlet));
}

/**
 * Throws if `history` is not a history, or differs from the history of a router that will stay mounted after a new
 * router is mounted in `target`. All routers on a page must share one history.
 */
export function expectOneHistory(state: RouterState, target: Node, history: HistoryDriver | undefined): void {
  const stays = (router: Router) => !unshadowed(target).contains(router.target) && !isBeingReplaced(router.target);
  // Every history driver has `poll`, so a value without it is not a history.
  if (history && (!history.poll || (history !== state.history.value && state.routers.value.some(stays)))) {
    throw invalidArgument("routes", history, "one history");
  }
}

/**
 * Reruns the guards and loaders when the page returns from the back/forward cache, since the user may have signed out in
 * a later page. Returns a function that removes the listener.
 */
function reloadOnRestore(state: RouterState, router: Router): () => void {
  const pageshow = ({ persisted }: PageTransitionEvent) => {
    // One reload serves all the routers.
    if (!persisted || router !== state.routers.value[0]) return;
    noteWrite();
    reloadRouters(state);
  };
  return listenTo(globalThis, { pageshow });
}

function hasPageAt({ tree }: Router, url: string): boolean {
  const route = matchTable(tree, pathOf(url))?.chain.at(-1);
  // `rest` is set for a `[...name]` page file, which is a page although its pattern is `*`.
  return !!route && (route.segments.join() !== "*" || !!route.fields.rest);
}

function addRouter(state: RouterState, router: Router, history: HistoryDriver | undefined): void {
  const isFirst = !state.routers.value.length;
  state.beginNavigation = beginNavigation;
  if (history) setHistory(state, history);
  retainListeners(state);
  handleMove(state);
  writeIfChanged(state.routers, [...state.routers.value, router]);
  // `modalCounts` is keyed by entry index, and is recorded only while a router is mounted. Since then the history may
  // have moved or been swapped for another, so the counts cannot be trusted.
  if (isFirst) state.modalCounts.clear();
  if (isFirst) scheduleInitialScroll(state);
  manageScroll(state);
  beginNavigation(state, { ...state.shown.value, replace: true, cause: "new router", router });
}

function removeRouter(state: RouterState, router: Router): void {
  const others = state.routers.value.filter((other) => other !== router);
  const locationChange = findLocationChange(state);
  router.removeServerContent?.();
  writeIfChanged(state.routers, others);
  for (const navigation of state.navigations) {
    if (!others.length || (navigation.router === router && navigation !== locationChange))
      finishNavigation(state, navigation, /* didRender */ false);
  }
  updateTitle(state);
  manageScroll(state);
  // Other navigations may have been waiting for this router. Check in a microtask, because a commit may be running.
  queueMicrotask(() => updateRouter(state, () => checkAllProgress(state)));
  // With no router left there is nothing to load, so show the history's current entry immediately.
  if (!others.length && locationChange) showCurrentEntry(state, /* isAccepted */ true);
  releaseListeners(state);
  if (!others.length) setHistory(state, hashDriver);
}

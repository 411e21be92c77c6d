// The commit phase: the old views end, the location changes, and the new views take their outlets, in one update.

import { sameJson } from "../../base/plain.js";
import { retryBoundariesAround } from "../../dom/boundary.js";
import { FetchedSignal } from "../../reactive/fetched.js";
import { dispose } from "../../reactive/scope.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import type { Match, Navigation, Outlet, Plan, RouteInstance, RouterState, ShownView } from "../state.js";
import { whenIdle } from "../state.js";
import { inherited, type Route } from "../table/table.js";
import { createOutlet, errorView, fallbackView, notFoundView } from "../views/fallbacks.js";
import { savePosition } from "../views/scroll.js";
import { scheduleScrollAndFocus } from "../views/scroll-and-focus.js";
import { createTitle, showTitle } from "../views/titles.js";
import { showCurrentEntry, writeUrl } from "./entries.js";
import { finishNavigation, invalidate, markCurrent, markPending } from "./lifecycle.js";
import { activePlans, failureOf, isReady, keyOf, recordOf } from "./plans.js";

/** Runs the loader of `route` again, after its data has been saved. */
type Refresh = (route: Route) => void;

/** Shows the navigation as far as it is ready. Until it is `final`, pending views stand for the rest. Call it in a batch. */
export function commit(state: RouterState, navigation: Navigation, final: boolean, refresh: Refresh): void {
  writeUrl(state, navigation);
  if (navigation.changesLocation) {
    savePosition(state);
    // Whatever was catching these routers up with the old location is of no use now.
    for (const other of state.navigations) {
      if (!other.changesLocation && navigation.plans.some(({ router }) => router === other.router))
        finishNavigation(state, other, false);
    }
  }
  // Views end first, so that their clean-ups still see the location they were made for.
  for (const plan of activePlans(state, navigation)) closeViews(navigation, plan);
  // A clean-up may have navigated.
  if (!navigation.isActive) return;

  if (navigation.changesLocation) {
    showCurrentEntry(state, navigation.phase === "loading");
    scheduleScrollAndFocus(state, navigation);
  }
  for (const plan of activePlans(state, navigation)) {
    const { router } = plan;
    openViews(state, plan, refresh);
    if (navigation.changesLocation) retryBoundaries(router.outlet);
    for (const call of router.calls.value) {
      call.isShown = (navigation.calls.has(call) && !!call.isDone) || (!final && !!call.isShown);
      if (call.isShown && call.kind === "loader") call.controller = undefined;
    }
    if (final) markCurrent(router, plan.reloads, navigation.url);
    else if (!navigation.changesLocation) markPending(router, plan.reloads, navigation.url);
  }
  if (final) showTitle(state);
}

/** Ends the outermost view that the plan does not keep, and with it those inside. */
function closeViews(navigation: Navigation, { router, matches }: Plan): void {
  let { outlet } = router;
  let innermost = outlet;
  let paramsChanged = false;
  invalidate(router);
  // A view may also have failed, and been replaced, since the plan was made.
  const replaced = matches.find((match) => {
    innermost = outlet;
    if (failureOf(match) || !match.view || outlet.value !== match.view) return true;
    paramsChanged ||= !sameJson(match.view.instance!.params.value, match.params);
    if (paramsChanged && !match.route!.chain.some(({ fields }) => fields.modal === true))
      navigation.hasNewParams = true;
    outlet = match.view.outlet;
    return false;
  });
  const view = outlet.value;
  if (replaced || view || paramsChanged) {
    const isNewRoute = replaced ? view?.route !== replaced.route : !!view;
    navigation.changedOutlets.set(innermost, isNewRoute || !!navigation.changedOutlets.get(innermost));
  }
  const stillPending = replaced && !failureOf(replaced) && !isReady(replaced);
  if (!view || (stillPending && view.fallback === inherited(replaced.route, router.options, "pending"))) return;
  writeIfChanged(outlet, undefined);
  if (view.scope) dispose(view.scope);
}

function openViews(state: RouterState, { router, matches }: Plan, refresh: Refresh): void {
  const { retry } = router;
  let { outlet } = router;
  const releases: (() => void)[] = [];
  if (!matches.length) writeIfChanged(outlet, notFoundView());
  for (const match of matches) {
    const error = inherited(match.route, router.options, "error");
    // The view that was to stay has failed meanwhile, and its data has gone with it.
    if (outlet.value !== match.view) match.keepsViewOnError = false;
    const failure = failureOf(match);
    const standIn = (view: ShownView) => writeIfChanged(outlet, { ...view, route: match.route });
    if (failure) standIn(errorView(failure.error, error, retry));
    else if (!isReady(match) && !outlet.value) {
      standIn(fallbackView(inherited(match.route, router.options, "pending")!, error));
    }
    if (failure || !isReady(match)) break;
    if (!match.view || outlet.value !== match.view) {
      try {
        match.view = { ...createView(match, refresh), error };
      } catch (thrown) {
        standIn(errorView(thrown, error, retry));
        break;
      }
      writeIfChanged(outlet, match.view);
    }
    const page = match.view.instance!;
    if (!sameJson(page.params.value, match.params)) writeIfChanged(page.params, match.params);
    // Only a new load, so that a write to `data` outlasts a change of query.
    if (page.load !== match.load) takeLoad(state, page, match);
    writeIfChanged(page.commits, page.commits.value + 1);
    if (page.suspension.value) releases.push(page.suspension.value);
    writeIfChanged(page.suspension, undefined);
    outlet = match.view.outlet;
  }
  for (const release of releases) release();
}

function takeLoad(state: RouterState, page: RouteInstance, match: Match): void {
  page.load = match.load;
  const { failure, result } = match.load!;
  const error = failure && (failure.error ?? new Error("routes(): a loader failed and gave no reason"));
  writeIfChanged(page.failure, error);
  if (failure) whenIdle(state, () => page.failure.readers || console.error(error));
  else {
    page.revision = match.route!.revision;
    page.data.showRecord(recordOf(match), result);
  }
}

/** A boundary around an outlet may be showing its fallback for an error of the page that is going. */
function retryBoundaries(outlet: Outlet): void {
  retryBoundariesAround(outlet.placedIn);
  if (outlet.value) retryBoundaries(outlet.value.outlet);
}

function createView({ route, params }: Match, refresh: Refresh): ShownView {
  route!.dataSource ??= { saves: new Map(), refresh: () => refresh(route!) };
  const signals = {
    params: new Readable(params),
    data: new FetchedSignal<unknown>(undefined, route!.dataSource),
    commits: new Readable(0),
  };
  const page: RouteInstance = {
    ...signals,
    key: keyOf(route!, params),
    title: createTitle(route!, signals),
    revision: route!.revision,
    failure: new Readable(undefined),
    suspension: new Readable(undefined),
  };
  return { route, instance: page, outlet: createOutlet() };
}

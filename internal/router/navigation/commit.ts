// The commit phase of a navigation. In one batch, it disposes the old views, changes the location, and puts the new
// views in their outlets.
//
// A "plan" is what one router will render, and a "match" is one route in a plan. An outlet is a signal that holds the
// view at one level of nesting, and a view's `instance` holds its params and data. See `../state.ts`.

import { reportCaught } from "../../base/caught.js";
import { sameJson } from "../../base/plain.js";
import { retryBoundariesAround } from "../../dom/boundary.js";
import { afterBatch } from "../../reactive/after-batch.js";
import { FetchedSignal } from "../../reactive/fetched.js";
import { dispose } from "../../reactive/scope.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import type { Failure, Match, Navigation, Outlet, Plan, RouteInstance, RouterState, ShownView } from "../state.js";
import { whenIdle } from "../state.js";
import { inheritedField, type Route } from "../table/table.js";
import { recordReads } from "../views/copies.js";
import { createOutlet, errorView, fallbackView, notFoundView } from "../views/fallbacks.js";
import { recordModalCount } from "../views/modals.js";
import { savePosition } from "../views/scroll.js";
import { scheduleScrollAndFocus } from "../views/scroll-and-focus.js";
import { createTitle, updateTitle } from "../views/titles.js";
import { showCurrentEntry, writeUrl } from "./entries.js";
import { finishNavigation, invalidateRouter, markCurrent, markPending } from "./lifecycle.js";
import { activePlans, failureOf, isReady, recordKeyOf, viewKeyOf } from "./plans.js";
import { dropStaleViews } from "./stale-views.js";

/** Reruns the loader of `route` after its data has been saved. */
type Refresh = (route: Route) => void;

/**
 * Renders the routes of the navigation that are ready. Unless `isFinal`, pending views take the place of the other
 * routes. Call it in a batch.
 */
export function commit(state: RouterState, navigation: Navigation, isFinal: boolean, refresh: Refresh): void {
  writeUrl(state, navigation);
  if (navigation.changesLocation) {
    savePosition(state);
    // Cancel the navigations that were bringing these routers up to date with the old location.
    for (const other of state.navigations) {
      if (!other.changesLocation && navigation.plans.some(({ router }) => router === other.router))
        finishNavigation(state, other, /* didRender */ false);
    }
  }
  dropStaleViews(navigation);
  // Dispose the old views first, so that their clean-ups still see the location that they were rendered for.
  for (const plan of activePlans(state, navigation)) disposeOldViews(navigation, plan);
  // A clean-up may have navigated.
  if (!navigation.isActive) return;

  if (navigation.changesLocation) {
    // In the loading phase, all the guards have passed, so the entry can no longer be refused.
    showCurrentEntry(state, /* isAccepted */ navigation.phase === "loading");
    scheduleScrollAndFocus(state, navigation);
  }
  for (const plan of activePlans(state, navigation)) {
    const { router } = plan;
    router.removeServerContent?.();
    router.removeServerContent = undefined;
    showNewViews(state, plan, refresh);
    if (navigation.changesLocation) retryBoundaries(router.outlet);
    for (const call of router.calls.value) {
      // Mark the guard and loader calls that the rendered page depends on, so that they are not disposed. Until the
      // final commit, that includes the calls of the previous page.
      call.isShown = (navigation.calls.has(call) && !!call.isDone) || (!isFinal && !!call.isShown);
      // A loader whose result is rendered must not be aborted when its call is disposed.
      if (call.isShown && call.kind === "loader") call.controller = undefined;
    }
    if (isFinal) markCurrent(router, plan.reloads, navigation.url);
    else if (!navigation.changesLocation) markPending(router, plan.reloads, navigation.url);
  }
  recordModalCount(state);
  if (isFinal) updateTitle(state);
}

/**
 * Disposes the outermost view that the plan does not keep, along with the views nested in it. Also records what changed
 * on `navigation`, for scroll and focus.
 */
function disposeOldViews(navigation: Navigation, { router, matches }: Plan): void {
  let { outlet } = router;
  let innermost = outlet;
  let paramsChanged = false;
  invalidateRouter(router);
  // Check each outlet too, because a view may have thrown and been replaced since the plan was created.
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
  // Keep a pending view that is already rendered, if this commit would only render it again.
  const stillPending = replaced && !failureOf(replaced) && !isReady(replaced);
  if (!view || (stillPending && view.fallback === inheritedField(replaced.route, router.options, "pending"))) return;
  writeIfChanged(outlet, undefined);
  if (view.scope) dispose(view.scope);
}

/** Fills each outlet, outermost first. It updates a view that stays, and otherwise creates a view or a fallback. */
function showNewViews(state: RouterState, { router, matches }: Plan, refresh: Refresh): void {
  const { retry } = router;
  let { outlet } = router;
  const resumers: (() => void)[] = [];
  if (!matches.length) writeIfChanged(outlet, notFoundView());
  for (const match of matches) {
    const error = inheritedField(match.route, router.options, "error");
    // If the view to keep has thrown in the meantime, its data is gone too, so there is nothing to keep.
    if (!match.view || outlet.value !== match.view) {
      match.keepsViewOnError = false;
      if (match.isFrozen) match.failure = matches.find(({ guardFailure }) => guardFailure)!.guardFailure!;
    }
    const failure = failureOf(match);
    const showFallback = (view: ShownView) => writeIfChanged(outlet, { ...view, route: match.route });
    if (failure) showFallback(errorView(failure.error, error, retry));
    else if (!isReady(match) && !outlet.value) {
      showFallback(fallbackView(inheritedField(match.route, router.options, "pending")!, error));
    }
    if (failure || !isReady(match)) break;
    if (!match.view || outlet.value !== match.view) {
      try {
        match.view = { ...createView(state, match, refresh), error };
      } catch (thrown) {
        showFallback(errorView(thrown, error, retry));
        break;
      }
      writeIfChanged(outlet, match.view);
    }
    const instance = match.view.instance!;
    if (!sameJson(instance.params.value, match.params)) writeIfChanged(instance.params, match.params);
    // Apply only a new load, so that a write to `data` survives a change of the query.
    if (match.isFrozen) setLoadError(state, instance, match.guardFailure);
    else if (instance.load !== match.load) applyLoadResult(state, instance, match);
    else if (!match.load?.failure) setLoadError(state, instance, undefined);
    // Recompute the route's title.
    writeIfChanged(instance.commits, instance.commits.value + 1);
    // A view that was suspended for a live guard (see `live-guards.ts`) resumes once all the views are up to date.
    if (instance.suspension.value) resumers.push(instance.suspension.value);
    writeIfChanged(instance.suspension, undefined);
    outlet = match.view.outlet;
  }
  for (const resume of resumers) resume();
}

/** Stores the loader's result or error on the instance. */
function applyLoadResult(state: RouterState, instance: RouteInstance, match: Match): void {
  instance.load = match.load;
  const { failure, result, writesAtStart } = match.load!;
  setLoadError(state, instance, failure);
  if (failure) return;
  const { data, loadedBy } = instance;
  // A write that was made for another user must not hold back this user's data.
  if (loadedBy && !loadedBy.isOutdated && data.dropsResult(recordKeyOf(match), writesAtStart)) {
    afterBatch(data.dataSource.refresh);
    return;
  }
  instance.loadedBy = match.load;
  instance.awaitsNewQuery = false;
  instance.revision = match.route!.revision;
  // Sets `data` to the result, unless a save for the same inputs is in progress (see `reactive/fetched.ts`).
  data.showRecord(recordKeyOf(match), result);
}

/** Sets or clears the failure that a view has survived. The error is logged if nothing subscribes to `loadError`. */
function setLoadError(state: RouterState, instance: RouteInstance, failure: Failure | undefined): void {
  const error = failure && (failure.error ?? new Error("routes(): a guard or a loader failed and gave no reason"));
  writeIfChanged(instance.failure, error);
  if (!failure) return;
  reportCaught?.(error, "route");
  whenIdle(state, () => instance.failure.readers || console.error(error));
}

/** Resets the error boundaries around each outlet, which may be showing an error from the previous page. */
function retryBoundaries(outlet: Outlet): void {
  retryBoundariesAround(outlet.placedIn);
  if (outlet.value) retryBoundaries(outlet.value.outlet);
}

/** Whether a navigation may be about to give `route` data that its view does not have yet. */
function isLoading({ navigations }: RouterState, route: Route): boolean {
  const matches = [...navigations].flatMap(({ plans }) => plans.flatMap((plan) => plan.matches));
  return matches.some((match) => match.route === route && match.load && match.load !== match.view?.instance?.load);
}

function createView(state: RouterState, { route, params }: Match, refresh: Refresh): ShownView {
  route!.dataSource ??= {
    saves: new Map(),
    refresh: () => refresh(route!),
    isFetching: () => isLoading(state, route!),
  };
  const signals = {
    params: new Readable(params),
    data: new FetchedSignal<unknown>(undefined, route!.dataSource),
    commits: new Readable(0),
  };
  const instance: RouteInstance = {
    ...signals,
    key: viewKeyOf(route!, params),
    title: createTitle(route!, signals),
    reads: { paramNames: new Set(), copied: new Set() },
    revision: route!.revision,
    failure: new Readable(undefined),
    suspension: new Readable(undefined),
  };
  recordReads(instance);
  return { route, instance, outlet: createOutlet() };
}

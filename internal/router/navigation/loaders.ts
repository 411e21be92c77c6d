// The load phase of a navigation. All the loaders that have to run, and the imports of lazy views, start in parallel.
//
// A "plan" is what one router will render, and a "match" is one route in a plan. A "call" is the record of one run of a
// loader. A "layout" is a parent route. See `../state.ts`.

import { addCleanup, runWithOwner } from "../../reactive/scope.js";
import type { LoaderCall, Match, Navigation, Plan, Router, RouterState } from "../state.js";
import { importView } from "../table/table.js";
import { createCall, createCallContext, disposeUnusedCalls, observeOnce, RouteInterrupt, runCall } from "./calls.js";
import type { Interruption } from "./guards.js";
import { activePlans, failureOf, firstUnready, loadKey, recordKeyOf } from "./plans.js";

/** Calls `startPlanLoaders` for each of the navigation's routers. */
export function startLoaders(state: RouterState, navigation: Navigation, onProgress: () => void): void {
  disposeUnusedCalls(state);
  for (const plan of activePlans(state, navigation)) startPlanLoaders(navigation, plan, onProgress);
}

/** Imports each lazy view, and starts each loader that has no reusable call. Calls `onProgress` as each settles. */
export function startPlanLoaders(navigation: Navigation, plan: Plan, onProgress: () => void): void {
  let layout: Match | undefined;
  for (const match of plan.matches) {
    // A loader may have navigated.
    if (match.failure || match.isFrozen || !navigation.isActive) continue;
    importView(match.route!)
      ?.catch((error) => (match.failure = { error }))
      .then(onProgress);
    if (!match.route!.fields.load) continue;
    for (const prefetch of plan.router.prefetches.values()) match.load ??= prefetch.take(navigation, plan, match);
    // A call that used `parent()` cannot be reused if the layout has a different call.
    if (match.load?.parentCall && match.load.parentCall !== layout?.load) navigation.calls.delete(match.load);
    if (match.load && navigation.calls.has(match.load)) match.load.layout = layout;
    else startLoader(navigation, plan, match, layout)?.then(onProgress);
    layout = match;
  }
}

function startLoader(
  navigation: Navigation,
  plan: Plan,
  match: Match,
  layout: Match | undefined,
): LoaderCall["settled"] {
  const controller = new AbortController();
  const fields = { kind: "loader", key: loadKey(plan, match), layout, controller } as const;
  const call = createCall<LoaderCall>(plan.router, navigation, match, fields);
  addCleanup(call.scope, () => call.controller?.abort());
  match.load = call;
  const context = createCallContext(call, match, {
    signal: controller.signal,
    parent: <T>() => readParentData<T>(call),
  });
  const run = () => {
    call.settled = runCall(call, () => match.route!.fields.load!(context));
  };
  call.outdated = runWithOwner(call.scope, () => (navigation.isPrefetch ? observeOnce(run) : void run()));
  call.writesAtStart = match.view?.instance?.data.writes;
  return call.settled;
}

/**
 * Implements `context.parent()`. Resolves to the data that the nearest layout with a loader will render, including
 * local writes and saves in progress.
 */
async function readParentData<T>(call: LoaderCall): Promise<T> {
  const { layout } = call;
  if (!layout) return undefined as T;
  const load = layout.load!;
  call.parentCall = load;
  await load.settled;
  const failure = failureOf(layout);
  if (failure) throw failure.error;
  const instance = layout.view?.instance;
  // Use the mounted view's data if the view survived a failed load, or already has this load's result.
  if (instance && (load.failure || instance.load === load)) return instance.data.value as T;
  // While a save of this data is in progress, the view will render the optimistic value (see `reactive/fetched.ts`).
  const saving = layout.route!.dataSource?.saves.get(recordKeyOf(layout));
  return (saving ? saving.target.peek() : load.result) as T;
}

/** Returns the first error that keeps a router from rendering its page and that arose in the load phase. */
export function findLoadFailure(state: RouterState, navigation: Navigation): [Router, unknown] | undefined {
  for (const plan of activePlans(state, navigation)) {
    const match = firstUnready(plan);
    const failure = match?.hasPassedGuards && failureOf(match);
    if (failure) return [plan.router, failure.error];
  }
  return undefined;
}

/**
 * Returns the `redirect()` or `notFound()` that a loader has thrown, but only once that route's layouts have loaded.
 */
export function findInterruption(state: RouterState, navigation: Navigation): Interruption | undefined {
  for (const plan of activePlans(state, navigation)) {
    const match = firstUnready(plan);
    const error = match && failureOf(match)?.error;
    if (error instanceof RouteInterrupt) return { router: plan.router, route: match!.route!, ...error.redirection };
  }
  return undefined;
}

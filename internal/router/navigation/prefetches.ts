// A prefetch is the guard and load phases of a navigation that may never happen.
//
// It runs on a copy of the router with its own list of calls, so nothing that is rendered or in progress knows of it.
// A navigation that needs one of its loader calls takes that call over.

import { isThenable } from "../../base/plain.js";
import { changeCount } from "../../base/writes.js";
import { dispose } from "../../reactive/scope.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import type { Call, Navigation, Plan, Prefetch, Router, RouterState } from "../state.js";
import { guardRoute } from "./guards.js";
import { updateRouter } from "./lifecycle.js";
import { startPlanLoaders } from "./loaders.js";
import { checkAllProgress, createNavigation } from "./navigation.js";
import { activePlans, createPlan, findLoad } from "./plans.js";

/** How long after its start a prefetch may be used, in milliseconds. */
const MAX_AGE = 5000;

/** Returns the signals that turn true when a signal that one of `calls` read has changed. */
const changesOf = (calls: Call[]) => calls.flatMap(({ outdated }) => outdated ?? []);

/** Returns the routers whose views `router` is nested in, outermost first, and then the router itself. */
const withHosts = (router: Router): Router[] => [...(router.host ? withHosts(router.host.router) : []), router];

/** Runs the guards of all `plans`, and the loaders of the last. */
function* runPhases(state: RouterState, navigation: Navigation, plans: Plan[]): Generator<unknown, void> {
  for (const plan of plans)
    for (const match of plan.matches) if (match.failure || (yield* guardRoute(navigation, plan, match))) return;
  // A navigation may have taken a call over by the time that it settles.
  startPlanLoaders(navigation, plans.at(-1)!, () => updateRouter(state, () => checkAllProgress(state)));
}

/** Runs `steps` for as long as `isWanted`. A failure ends them in silence. */
async function runQuietly(
  state: RouterState,
  prefetch: Prefetch,
  steps: Generator<unknown>,
  isWanted: () => boolean,
): Promise<void> {
  let next: IteratorResult<unknown> | undefined;
  const step = () => {
    state.runningPrefetch = prefetch;
    try {
      next = steps.next();
    } catch {
      prefetch.spoil();
    }
    state.runningPrefetch = undefined;
  };
  try {
    while (!next?.done && isWanted()) {
      updateRouter(state, step);
      if (isThenable(next?.value)) await next.value;
    }
  } catch {
    // An import has failed.
  }
}

/** Prefetches `url`, unless that page is shown, is already prefetched, or has opted out. */
export function startPrefetch(state: RouterState, router: Router, url: string): void {
  const shown = state.shown.value;
  if (url === shown.url || router.prefetches.get(url)?.isFresh()) return;
  router.prefetches.get(url)?.drop();

  const navigation = { ...createNavigation(state, { url, cause: "request" }), isPrefetch: true, isActive: true };
  const routers = withHosts(router);
  navigation.plans = routers.map((mounted) => createPlan(state, navigation, mounted));
  if (activePlans(state, navigation).length < routers.length) return;
  // The calls of the shown page are in the list too, so that a layout's loader does not run again.
  const shownCalls = state.routers.value.flatMap((mounted) => mounted.calls.value);
  const calls = new Readable(shownCalls);
  const plans = navigation.plans.map((plan) => ({ ...plan, router: { ...plan.router, calls, prefetches: new Map() } }));
  const ownCalls = () => calls.value.filter((call) => !shownCalls.includes(call));
  const shownGuardChanges = changesOf(shownCalls.filter(({ kind }) => kind === "guard"));
  // A loader may have read a layout's data through `parent()`.
  const layoutData = plans.at(-1)!.matches.flatMap(({ view }) => view?.instance?.data ?? []);
  const countChanges = () => layoutData.reduce((count, { writes }) => count + writes, changeCount);
  const [changesAtStart, deadline] = [countChanges(), Date.now() + MAX_AGE];

  const prefetch: Prefetch = {
    isFresh: () =>
      navigation.isActive &&
      countChanges() === changesAtStart &&
      Date.now() < deadline &&
      ![...shownGuardChanges, ...changesOf(ownCalls())].some((changed) => changed.peek()),
    take(taker, plan, match) {
      const call = prefetch.isFresh() ? findLoad(plan, match, taker.url, ownCalls()) : undefined;
      if (!call) return undefined;
      calls.value = calls.value.filter((other) => other !== call);
      writeIfChanged(router.calls, [...router.calls.value, call]);
      taker.calls.add(call);
      call.targetUrl = taker.url;
      // Hovering again may prefetch again.
      if (!ownCalls().some(({ kind }) => kind === "loader")) prefetch.drop();
      return call;
    },
    spoil() {
      navigation.isActive = false;
    },
    drop() {
      prefetch.spoil();
      clearTimeout(timer);
      if (router.prefetches.get(url) === prefetch) router.prefetches.delete(url);
      for (const { scope } of ownCalls()) dispose(scope);
    },
  };
  const timer = setTimeout(prefetch.drop, MAX_AGE);
  router.prefetches.set(url, prefetch);

  // A lazy module may opt out too, so this is asked again after each step.
  const isWanted = () =>
    navigation.isActive &&
    !state.navigations.size &&
    state.shown.value === shown &&
    plans.every(({ matches }) => matches.every(({ route }) => route?.fields.prefetch !== false));
  runQuietly(state, prefetch, runPhases(state, navigation, plans), isWanted);
}

/** Drops the router's prefetches, except that of `keptUrl`. This aborts their loaders. */
export function dropPrefetches(router: Router, keptUrl?: string): void {
  for (const [url, prefetch] of router.prefetches) if (url !== keptUrl) prefetch.drop();
}

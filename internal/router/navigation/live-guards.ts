// Live guards. When a signal that a guard read changes, the effects of the views under that guard are suspended until
// the guard, and the loaders under it, have run again.
//
// A "call" is the record of one run of a guard. Its `outdated` signal turns true when a signal that it read changes.

import { Effect, startEffect } from "../../reactive/graph.js";
import { createScopeUnder, type Owner } from "../../reactive/scope.js";
import { suspendEffects } from "../../reactive/suspend.js";
import { writeIfChanged } from "../../reactive/values.js";
import { findLocationChange, type GuardCall, type Router, type RouterState, viewsAt, whenIdle } from "../state.js";
import type { Route } from "../table/table.js";
import { invalidateRouter, updateRouter } from "./lifecycle.js";
import { recheckLiveGuards, restartNavigation, revalidate } from "./navigation.js";

/** How many times in a row a guard may make its loaders run again. A loader may itself write the guard's signal. */
const MAX_RELOADS = 20;

/**
 * Starts an effect that watches the router's guards, and returns the scope for the router's views. The effect owns that
 * scope, so it runs before any effect in the views.
 */
export function watchGuards(state: RouterState, router: Router): Owner {
  const watch = () => {
    const outdated = router.calls
      .get()
      .filter((call): call is GuardCall => call.kind === "guard" && !!call.outdated?.get());
    if (outdated.length) updateRouter(state, () => rerunGuards(state, router, outdated));
  };
  return createScopeUnder(startEffect(new Effect(watch)));
}

function rerunGuards(state: RouterState, router: Router, outdated: GuardCall[]): void {
  // Stop watching these calls. Each guard gets a new call, with a new `outdated` signal, when it runs again.
  for (const call of outdated) call.outdated = undefined;
  for (const { route, instance, scope } of viewsAt(router.outlet)) {
    if (instance?.suspension.value || !outdated.some((call) => route?.chain.includes(call.route))) continue;
    const resume = scope ? suspendEffects(scope) : () => {};
    // A pending or error view is never resumed, because it is about to be replaced.
    if (instance) writeIfChanged(instance.suspension, resume);
  }
  invalidateRouter(router);
  outdateLoaders(
    state,
    router,
    outdated.filter((call) => call.hasOtherInputs!()).map(({ route }) => route),
  );
  const navigation = findLocationChange(state);
  if (navigation && outdated.some((call) => navigation.calls.has(call))) restartNavigation(state, navigation);
  recheckLiveGuards(state);
  revalidate(state);
}

/** Makes the loaders under the `guarded` routes of `router` run again. That includes those of nested routers. */
function outdateLoaders(state: RouterState, router: Router, guarded: Route[]): void {
  if (!guarded.length) return;
  whenIdle(state, () => {
    state.guardReloads = 0;
  });
  if (++state.guardReloads > MAX_RELOADS) {
    console.error(
      new Error("routes(): a loader or view keeps changing a signal that its guard reads; use peek() there"),
    );
    return;
  }
  const isGuarded = (own: Router, route: Route | undefined): boolean =>
    own === router
      ? guarded.some((guard) => route?.chain.includes(guard))
      : !!own.host && isGuarded(own.host.router, own.host.view.route);
  for (const other of state.routers.value) {
    const lastLoads = viewsAt(other.outlet).flatMap(({ instance }) => instance?.loadedBy ?? []);
    for (const call of [...other.calls.value, ...lastLoads]) {
      if (call.kind !== "loader" || !isGuarded(other, call.route)) continue;
      call.isOutdated = true;
      call.route.generation = (call.route.generation ?? 0) + 1;
      // The new data will not show the saves in progress, so it must be fetched again after them.
      for (const saves of call.route.dataSource?.saves.values() ?? []) saves.needsRefetch = true;
      invalidateRouter(other);
    }
  }
}

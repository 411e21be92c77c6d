// Implements the `liveGuards` option. When a signal that a guard read changes, the effects of the views under that
// guard are suspended until the guard has run again.
//
// A "call" is the record of one run of a guard. Its `outdated` signal turns true when a signal that it read changes.

import { Effect, startEffect } from "../../reactive/graph.js";
import { createScopeUnder, type Owner } from "../../reactive/scope.js";
import { suspendEffects } from "../../reactive/suspend.js";
import { writeIfChanged } from "../../reactive/values.js";
import { findLocationChange, type GuardCall, type Router, type RouterState, viewsAt } from "../state.js";
import { invalidateRouter, updateRouter } from "./lifecycle.js";
import { recheckLiveGuards, restartNavigation, revalidate } from "./navigation.js";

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
  const navigation = findLocationChange(state);
  if (navigation && outdated.some((call) => navigation.calls.has(call))) restartNavigation(state, navigation);
  recheckLiveGuards(state);
  revalidate(state);
}

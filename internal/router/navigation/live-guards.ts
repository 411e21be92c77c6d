// `liveGuards`: when a signal that a guard read changes, the views under that guard are held until it has answered again.

import { Effect, startEffect } from "../../reactive/graph.js";
import { createScopeUnder, type Owner } from "../../reactive/scope.js";
import { suspendEffects } from "../../reactive/suspend.js";
import { writeIfChanged } from "../../reactive/values.js";
import { findLocationChange, type GuardCall, type Router, type RouterState, viewsAt } from "../state.js";
import { invalidate, updateRouter } from "./lifecycle.js";
import { recheckLiveGuards, restartNavigation, revalidate } from "./navigation.js";

/** Gives the scope for the router's views. It is under the effect that watches the guards, so that one runs first. */
export function watchGuards(state: RouterState, router: Router): Owner {
  const watch = () => {
    const outdated = router.calls
      .get()
      .filter((call): call is GuardCall => call.kind === "guard" && !!call.outdated?.get());
    if (outdated.length) updateRouter(state, () => guardAgain(state, router, outdated));
  };
  return createScopeUnder(startEffect(new Effect(watch)));
}

function guardAgain(state: RouterState, router: Router, outdated: GuardCall[]): void {
  for (const call of outdated) call.outdated = undefined;
  for (const { route, instance: page, scope } of viewsAt(router.outlet)) {
    if (page?.suspension.value || !outdated.some((call) => route?.chain.includes(call.route))) continue;
    const release = scope ? suspendEffects(scope) : () => {};
    // A pending or error view is never let go, since it is about to be replaced.
    if (page) writeIfChanged(page.suspension, release);
  }
  invalidate(router);
  const navigation = findLocationChange(state);
  if (navigation && outdated.some((call) => navigation.calls.has(call))) restartNavigation(state, navigation);
  recheckLiveGuards(state);
  revalidate(state);
}

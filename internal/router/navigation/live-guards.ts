// `liveGuards`: when a signal that a guard read changes, the views under that guard are held until it has answered again.

import { Effect, start } from "../../reactive/graph.js";
import { holdBack } from "../../reactive/hold.js";
import { createScopeUnder, type Owner } from "../../reactive/scope.js";
import { put } from "../../reactive/values.js";
import { type Call, movingNavigation, type Router, type RouterState, viewsAt } from "../state.js";
import { fallBehind } from "./goals.js";
import { catchUp, recheck, restart } from "./navigation.js";
import { transact } from "./runner.js";

/** Gives the scope for the router's views. It is under the effect that watches the guards, so that one runs first. */
export function watchGuards(state: RouterState, router: Router): Owner {
  const watch = () => {
    const outdated = router.calls.get().filter((call) => call.outdated?.get());
    if (outdated.length) transact(state, () => guardAgain(state, router, outdated));
  };
  return createScopeUnder(start(new Effect(watch)));
}

function guardAgain(state: RouterState, router: Router, outdated: Call[]): void {
  for (const call of outdated) call.outdated = undefined;
  for (const { route, page, scope } of viewsAt(router.outlet)) {
    if (page?.held.value || !outdated.some((call) => route?.chain.includes(call.route))) continue;
    const release = scope ? holdBack(scope) : () => {};
    // A pending or error view is never let go, since it is about to be replaced.
    if (page) put(page.held, release);
  }
  fallBehind(router);
  const navigation = movingNavigation(state);
  if (navigation && outdated.some((call) => navigation.calls.has(call))) restart(state, navigation);
  recheck(state);
  catchUp(state);
}

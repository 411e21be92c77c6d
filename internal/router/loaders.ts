// The load phase: every loader that has to run starts at once.

import { within } from "../reactive/scope.js";
import { createCall, createContext, dropUnusedCalls, perform } from "./calls.js";
import type { Stop } from "./guards.js";
import { Interrupt } from "./interrupt.js";
import { activePlans, failureOf, firstUnready, loadKey } from "./plans.js";
import type { Navigation, RouterState } from "./state.js";

/** `onProgress` is told as each slow one ends. */
export function startLoaders(state: RouterState, navigation: Navigation, onProgress: () => void): void {
  dropUnusedCalls(state);
  for (const plan of activePlans(state, navigation)) {
    for (const match of plan.matches) {
      const load = match.route?.fields.load;
      // A loader may have navigated.
      if (!load || match.load || match.failure || !navigation.steps) continue;
      const call = createCall(plan.router, navigation, match);
      call.key = loadKey(plan, match);
      call.controller = new AbortController();
      match.load = call;
      const context = createContext(call, match, { signal: call.controller.signal });
      within(call.scope, () => perform(call, () => load(context)))?.then(onProgress);
    }
  }
}

/** The redirect or not-found that a loader has thrown, once the layouts around it have loaded. */
export function findStop(state: RouterState, navigation: Navigation): Stop | undefined {
  for (const plan of activePlans(state, navigation)) {
    const match = firstUnready(plan);
    const error = match && failureOf(match)?.error;
    if (error instanceof Interrupt) return { router: plan.router, route: match!.route!, target: error.target };
  }
  return undefined;
}

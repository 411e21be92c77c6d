// The load phase: every loader that has to run starts at once.

import { addCleanup, runWithOwner } from "../../reactive/scope.js";
import type { LoaderCall, Match, Navigation, Plan, RouterState } from "../state.js";
import { createCall, createCallContext, dropUnusedCalls, RouteInterrupt, runCall } from "./calls.js";
import type { Interruption } from "./guards.js";
import { activePlans, failureOf, firstUnready, loadKey, recordOf } from "./plans.js";

/** `onProgress` is told as each slow one ends. */
export function startLoaders(state: RouterState, navigation: Navigation, onProgress: () => void): void {
  dropUnusedCalls(state);
  for (const plan of activePlans(state, navigation)) {
    let layout: Match | undefined;
    for (const match of plan.matches) {
      // A loader may have navigated.
      if (!match.route?.fields.load || match.failure || !navigation.isActive) continue;
      if (match.load?.parentCall && match.load.parentCall !== layout?.load) navigation.calls.delete(match.load);
      if (match.load && navigation.calls.has(match.load)) match.load.layout = layout;
      else startLoader(navigation, plan, match, layout)?.then(onProgress);
      layout = match;
    }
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
    parent: <T>() => askLayout<T>(call),
  });
  call.settled = runWithOwner(call.scope, () => runCall(call, () => match.route!.fields.load!(context)));
  return call.settled;
}

/** The data that the layout around a loader will show. */
async function askLayout<T>(call: LoaderCall): Promise<T> {
  const { layout } = call;
  if (!layout) return undefined as T;
  const load = layout.load!;
  call.parentCall = load;
  await load.settled;
  const failure = failureOf(layout);
  if (failure) throw failure.error;
  const page = layout.view?.instance;
  if (page && (load.failure || page.load === load)) return page.data.value as T;
  const saving = layout.route!.dataSource?.saves.get(recordOf(layout));
  return (saving ? saving.target.peek() : load.result) as T;
}

/** The redirect or not-found that a loader has thrown, once the layouts around it have loaded. */
export function findInterruption(state: RouterState, navigation: Navigation): Interruption | undefined {
  for (const plan of activePlans(state, navigation)) {
    const match = firstUnready(plan);
    const error = match && failureOf(match)?.error;
    if (error instanceof RouteInterrupt) return { router: plan.router, route: match!.route!, ...error.detour };
  }
  return undefined;
}

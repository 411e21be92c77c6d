// The guard phase of a navigation. For each matched route, outermost first, it runs the guard, imports the route if it
// is lazy, and applies the route's `redirect` field.
//
// A "plan" is what one router will render, and a "match" is one route in a plan. A "call" is the record of one run of a
// guard or loader. A "live" guard runs again when a signal that it read changes. In these generators, `yield` works
// like `await` (see `runSteps` in `lifecycle.ts`).

import { invalidArgument } from "../../base/errors.js";
import type { Source } from "../../reactive/nodes.js";
import { runWithOwner } from "../../reactive/scope.js";
import type { Trigger } from "../../reactive/triggers.js";
import { isLive, writeIfChanged } from "../../reactive/values.js";
import type { Call, GuardCall, Match, Navigation, Plan, Router, RouterState } from "../state.js";
import { fillPattern, type Params } from "../table/patterns.js";
import { type Guard, importRoute, passesFilters, type Route } from "../table/table.js";
import { pathOf, splitUrl } from "../url.js";
import {
  createCall,
  createCallContext,
  fingerprintOf,
  observeOnce,
  type Redirection,
  RouteInterrupt,
  runCall,
} from "./calls.js";
import { reloadAfterDeploy } from "./deploys.js";
import { activePlans, findLoad, hasSameQuery, isRefusal } from "./plans.js";

/** How many times in a row a live guard may run because a signal that it read has changed. */
const MAX_GUARD_RUNS = 20;

/**
 * Why a navigation cannot continue as planned. If none of `target`, `leave` and `refused` is set, the route is not
 * found.
 */
export interface Interruption extends Redirection {
  router: Router;
  route: Route;
  /** The redirect comes from the route's `redirect` field, so it keeps the query, the anchor and the state. */
  keepsQuery?: boolean;
  /** A guard returned `false`, or another falsy value. */
  refused?: boolean;
}

type Reason = Omit<Interruption, "router" | "route">;

/** Runs the guard phase, and returns the first interruption. Any other error is stored as its match's `failure`. */
export function* runGuardPhase(
  state: RouterState,
  navigation: Navigation,
): Generator<unknown, Interruption | undefined> {
  for (const plan of navigation.plans) {
    for (const match of plan.matches) {
      if (match.failure || !activePlans(state, navigation).includes(plan)) break;
      let reason: Reason | undefined;
      try {
        reason = yield* guardRoute(navigation, plan, match);
      } catch (error) {
        if (error instanceof RouteInterrupt) reason = error.redirection;
        else if (keepPage(navigation, plan, match, error)) break;
        else {
          yield* reloadAfterDeploy(state, navigation, plan.router, error);
          match.failure = { error };
        }
      }
      if (reason) return { ...reason, router: plan.router, route: match.route! };
      if (match.failure) plan.matches.length = plan.matches.indexOf(match) + 1;
    }
  }
  return undefined;
}

/**
 * Leaves the views of `failed` and of the matches under it as they are, after its guard has thrown `error`. Their
 * loaders do not run. Returns false if the views cannot stay, because the guard has never allowed what they would show.
 */
function keepPage(navigation: Navigation, { router, matches }: Plan, failed: Match, error: unknown): boolean {
  const kept = matches.slice(matches.indexOf(failed));
  const isKept = (call: Call) => kept.some(({ route }) => route === call.route);
  const shownCalls = router.calls.value.filter((call) => call.isShown && isKept(call));
  const canStay = ({ view, keepsViewOnError }: Match) => {
    const { loadedBy, suspension } = view?.instance ?? {};
    const showsError = keepsViewOnError !== "unseen";
    return (
      keepsViewOnError && !suspension!.value && (showsError || !loadedBy || hasSameQuery(loadedBy, navigation.url))
    );
  };
  const wasAllowed = shownCalls.every((call) => call.kind !== "guard" || hasSameQuery(call, navigation.url));
  if (!wasAllowed || isRefusal(error) || !kept.every(canStay)) return false;

  for (const call of navigation.calls) if (isKept(call)) navigation.calls.delete(call);
  for (const call of shownCalls) navigation.calls.add(call);
  for (const match of kept)
    Object.assign(match, { hasPassedGuards: true, isFrozen: true, load: match.view!.instance!.load });
  failed.guardFailure = { error };
  return true;
}

/** Guards and imports one route. If the route passes, reuses an earlier loader call that is still valid. */
export function* guardRoute(navigation: Navigation, plan: Plan, match: Match): Generator<unknown, Reason | undefined> {
  const route = match.route!;
  const inner = plan.matches.slice(plan.matches.indexOf(match) + 1);
  // Run the table's guard before the import, so that a refused page is never fetched.
  const reason = yield* runGuard(navigation, plan.router, match, route.guard);
  if (reason) return reason;
  navigation.phase = inner.some((next) => next.route!.guard) ? "guarding" : "importing";
  if (route.fields.lazy) {
    // Import the nested routes in parallel, up to the first that has a guard.
    for (const next of inner) {
      if (next.route!.guard) break;
      importRoute(next.route!)?.catch(() => {});
    }
    yield importRoute(route);
  }
  const { filters, guard, redirect } = route.fields;
  // `route.fields` includes the exports of a lazy module, so a value that differs from the table's came from the
  // module. An empty reason means "not found".
  if (filters !== route.filters && !passesFilters(filters, match.params)) return {};
  const moduleReason = guard !== route.guard && (yield* runGuard(navigation, plan.router, match, guard));
  if (moduleReason) return moduleReason;
  if (redirect && !inner.length) return { target: fillRedirect(redirect, match.params), keepsQuery: true };
  match.hasPassedGuards = true;
  match.load = findLoad(plan, match, navigation.url, plan.router.calls.value);
  if (match.load) {
    match.load.targetUrl = navigation.url;
    navigation.calls.add(match.load);
  }
  return undefined;
}

/**
 * Fills the route's params into its `redirect` field. A "?" at the end of a segment marks an optional param, and does
 * not start the query.
 */
function fillRedirect(redirect: string, params: Params): string {
  return redirect.replace(/^[^?#]*\/[:*]([^?#]|\?(?=\/|$))*/, (pattern) => {
    const path = fillPattern("redirect", pattern, params);
    // Every history reads "#/path" as a route's path. With a plain path, `pathHistory("/app")` would strip a first
    // param whose value happens to be "app". `fillPattern` adds a leading slash, which a relative path must not have.
    return pattern.startsWith(".") ? path.slice(1) : `#${path}`;
  });
}

/** Runs one guard. A live guard runs again if a signal that it read has changed by the time its result is ready. */
function* runGuard(
  navigation: Navigation,
  router: Router,
  match: Match,
  guard?: Guard,
): Generator<unknown, Reason | undefined> {
  if (!guard) return undefined;
  // A refetch after a save reuses the guard calls that allowed the mounted view.
  if (navigation.cause === "save" && match.view && !match.view.instance!.suspension.value) {
    for (const call of router.calls.value)
      if (call.route === match.route && call.isShown && call.kind === "guard") navigation.calls.add(call);
    return undefined;
  }
  navigation.phase = "guarding";
  const path = pathOf(navigation.url);
  for (let tries = 0; tries < MAX_GUARD_RUNS; tries++) {
    const call = createCall<GuardCall>(router, navigation, match, { kind: "guard" });
    let settled: unknown;
    const callGuard = () => {
      settled = runCall(call, () => guard(createCallContext(call, match, { path })));
    };
    const outdated = runWithOwner(call.scope, () =>
      router.options.liveGuards === false ? void callGuard() : observeGuard(call, callGuard),
    );
    yield settled;
    if (outdated?.peek()) continue;
    call.outdated = outdated;
    // Write a copy, so that the effect in `live-guards.ts` reruns and subscribes to the new `outdated` signal.
    writeIfChanged(router.calls, [...router.calls.value]);
    if (call.failure) throw call.failure.error;
    // A signal is truthy, so returning one would always allow the navigation.
    if (isLive(call.result))
      throw invalidArgument("guard", call.result, "true, false or a path; call get() on a signal");
    if (typeof call.result === "string") return { target: call.result };
    return call.result ? undefined : { refused: true };
  }
  throw new Error(`routes(): the guard at ${path} keeps changing a signal that it reads; read it with peek()`);
}

/** Like `observeOnce`, and also lets `call` tell a real change of its inputs from an equal copy. */
function observeGuard(call: GuardCall, fn: () => void): GuardCall["outdated"] {
  const outdated = observeOnce(fn);
  const inputs: Source[] = [];
  for (let edge = outdated.sources; edge; edge = edge.next) inputs.push(edge.source);
  const readInputs = () => runWithOwner(undefined, fingerprintOf, inputs.map(toComparable));
  const before = readInputs();
  call.hasOtherInputs = () => readInputs() !== before;
  return outdated;
}

/** Returns what has the value of `source` in its JSON. That is a signal itself, or the property of a store. */
function toComparable(source: Source): unknown {
  const { holder, value: key } = source as Trigger;
  // Any other source has no value to compare, and no fingerprint.
  if (!holder) return isLive(source) ? source : new WeakSet();
  return typeof key === "string" ? Reflect.get(holder, key) : holder;
}

/** Returns `target` with the query and anchor of `from`, except where `target` has its own. */
export function keepQueryAndAnchor(target: string, from: string): string {
  const kept = splitUrl(from);
  const [path, query, anchor] = splitUrl(target);
  return path + (query || kept[1]).replace(/^\?$/, "") + (anchor || kept[2]);
}

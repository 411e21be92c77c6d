// The guard phase: each matched route in turn is guarded, imported, and then may redirect.

import { invalidArgument } from "../../base/errors.js";
import { runWithOwner } from "../../reactive/scope.js";
import { Computed, isLive, writeIfChanged } from "../../reactive/values.js";
import type { GuardCall, Match, Navigation, Plan, Router, RouterState } from "../state.js";
import { fillPattern, type Params } from "../table/patterns.js";
import { type Guard, importRoute, passesFilters, type Route } from "../table/table.js";
import { pathOf, splitUrl } from "../url.js";
import { createCall, createCallContext, type Redirection, RouteInterrupt, runCall } from "./calls.js";
import { activePlans, findLoad } from "./plans.js";

const MAX_TRIES = 20;

/** Why a navigation cannot go on as planned. With no detour, and not `refused`, the route is not found. */
export interface Interruption extends Redirection {
  router: Router;
  route: Route;
  /** The redirect is the route's `redirect` field, which keeps the query, the anchor and the state. */
  keepsRest?: boolean;
  /** A guard gave `false`. */
  refused?: boolean;
}

type Reason = Omit<Interruption, "router" | "route">;

export function* guard(state: RouterState, navigation: Navigation): Generator<unknown, Interruption | undefined> {
  for (const plan of navigation.plans) {
    for (const match of plan.matches) {
      if (match.failure || !activePlans(state, navigation).includes(plan)) break;
      let reason: Reason | undefined;
      try {
        reason = yield* admit(navigation, plan, match);
      } catch (error) {
        if (error instanceof RouteInterrupt) reason = error.detour;
        else match.failure = { error };
      }
      if (reason) return { ...reason, router: plan.router, route: match.route! };
      if (match.failure) plan.matches.length = plan.matches.indexOf(match) + 1;
    }
  }
  return undefined;
}

function* admit(navigation: Navigation, plan: Plan, match: Match): Generator<unknown, Reason | undefined> {
  const route = match.route!;
  const inner = plan.matches.slice(plan.matches.indexOf(match) + 1);
  // The table's guard goes before the import, so that a refused page is never fetched.
  const reason = yield* check(navigation, plan.router, match, route.guard);
  if (reason) return reason;
  navigation.phase = inner.some((next) => next.route!.guard) ? "guarding" : "importing";
  if (route.fields.lazy) {
    for (const next of inner) {
      if (next.route!.guard) break;
      importRoute(next.route!)?.catch(() => {});
    }
    yield importRoute(route);
  }
  const { filters, guard, redirect } = route.fields;
  if (filters !== route.filters && !passesFilters(filters, match.params)) return {};
  const moduleReason = guard !== route.guard && (yield* check(navigation, plan.router, match, guard));
  if (moduleReason) return moduleReason;
  if (redirect && !inner.length) return { target: fillRedirect(redirect, match.params), keepsRest: true };
  match.hasPassedGuards = true;
  match.load = findLoad(plan, match, navigation.url);
  if (match.load) {
    match.load.targetUrl = navigation.url;
    navigation.calls.add(match.load);
  }
  return undefined;
}

/** Puts the route's params in its `redirect` field. A "?" that ends a segment marks an optional one, not the query. */
function fillRedirect(redirect: string, params: Params): string {
  return redirect.replace(/^[^?#]*\/[:*]([^?#]|\?(?=\/|$))*/, (pattern) => {
    const path = fillPattern("redirect", pattern, params);
    // As a hash, it is a route's path under every history, even if a param spells the base.
    return pattern.startsWith(".") ? path.slice(1) : `#${path}`;
  });
}

/** Asks one guard. A live one is asked again if what it read has changed by the time it answers. */
function* check(
  navigation: Navigation,
  router: Router,
  match: Match,
  guard?: Guard,
): Generator<unknown, Reason | undefined> {
  if (!guard) return undefined;
  if (navigation.cause === "save" && match.view && !match.view.instance!.suspension.value) {
    for (const call of router.calls.value)
      if (call.route === match.route && call.isShown && call.kind === "guard") navigation.calls.add(call);
    return undefined;
  }
  navigation.phase = "guarding";
  const path = pathOf(navigation.url);
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const call = createCall<GuardCall>(router, navigation, match, { kind: "guard" });
    let answered: unknown;
    const ask = () => {
      answered = runCall(call, () => guard(createCallContext(call, match, { path })));
    };
    const outdated = runWithOwner(call.scope, () => (router.options.liveGuards ? observeOnce(ask) : void ask()));
    yield answered;
    if (outdated?.peek()) continue;
    call.outdated = outdated;
    writeIfChanged(router.calls, [...router.calls.value]);
    if (call.failure) throw call.failure.error;
    // A signal is an object, and so would always let the user in.
    if (isLive(call.result))
      throw invalidArgument("guard", call.result, "true, false or a path; call get() on a signal");
    if (typeof call.result === "string") return { target: call.result };
    return call.result ? undefined : { refused: true };
  }
  throw new Error(`routes(): the guard at ${path} keeps changing a signal that it reads; read it with peek()`);
}

/** Runs `fn`, and gives a signal that turns true when something it read changes. */
function observeOnce(fn: () => void): GuardCall["outdated"] {
  let runs = 0;
  const outdated = new Computed(() => {
    if (!runs++) fn();
    return runs > 1;
  });
  outdated.peek();
  return outdated;
}

/** The URL that a `redirect` field leads to: `target`, with the query and anchor of `from` unless it names its own. */
export function keepRest(target: string, from: string): string {
  const kept = splitUrl(from);
  const [path, query, anchor] = splitUrl(target);
  return path + (query || kept[1]).replace(/^\?$/, "") + (anchor || kept[2]);
}

// Planning a navigation: which routes each router will show, which views stay, and what is still awaited.

import { sameJson } from "../../base/plain.js";
import type { Failure, LoaderCall, Match, Navigation, Plan, Router, RouterState } from "../state.js";
import { type Params, paramOf } from "../table/patterns.js";
import { inherited, matchNotFound, matchTable, type Route } from "../table/table.js";
import { pathOf } from "../url.js";
import { isValidAt, RouteInterrupt } from "./calls.js";

/** The result of the route's `key`, in a form that compares by value. */
export const keyOf = ({ fields: { key } }: Route, params: Params): string | undefined =>
  typeof key === "function" ? JSON.stringify(key({ ...params })) : undefined;

/** The params that a route's own pattern, with those of its layouts, names. */
function paramsFor(route: Route, all: Params): Params {
  const names = route.segments.map(paramOf);
  const pairs = Object.entries(all).filter(([name]) => names.includes(name));
  if (route.fields.rest) pairs.push([route.fields.rest, all["*"]!]);
  return Object.fromEntries(pairs);
}

export function createPlan(state: RouterState, navigation: Navigation, router: Router): Plan {
  const path = pathOf(navigation.url);
  const missing = navigation.notFoundRoutes.filter(({ tree }) => tree === router.tree);
  let matches: Match[] = [];
  try {
    const found = missing.length ? matchNotFound(router.tree, path, missing) : matchTable(router.tree, path);
    let shown = router.outlet.value;
    let followsSave = false;
    matches = (found?.chain ?? []).map((route) => {
      const params = paramsFor(route, found!.params);
      const view =
        shown?.route === route && shown.instance && shown.instance.key === keyOf(route, params) ? shown : undefined;
      shown = view?.outlet.value;
      const page = view?.instance;
      // The loaders under a layout may run again because it does.
      followsSave ||= !!page?.load && page.revision !== route.revision;
      const mayKeep = followsSave || !!inherited(route, router.options, "keepOnError");
      return { route, params, view, keepsViewOnError: mayKeep && !!page && sameJson(page.params.value, params) };
    });
    if (navigation.error) throw navigation.error;
  } catch (error) {
    matches = [{ route: matches.at(-1)?.route, params: {}, failure: { error } }];
  }
  return { router, matches, reloads: state.reloads };
}

/** The plans that count. A router that has ended, or is inside a view on its way out, has no say. */
export function activePlans(state: RouterState, { plans }: Navigation): Plan[] {
  const stays = ({ host }: Router) =>
    plans
      .find(({ router }) => router === host?.router)
      ?.matches.some((match) => match.view === host!.view && !failureOf(match)) ?? true;
  const counts = (router: Router): boolean => stays(router) && (!router.host || counts(router.host.router));
  return plans.filter(({ router }) => state.routers.value.includes(router) && counts(router));
}

/** What keeps a match from showing its view. */
export function failureOf({ failure, load, keepsViewOnError: keeps }: Match): Failure | undefined {
  return failure ?? (keeps && !(load?.failure?.error instanceof RouteInterrupt) ? undefined : load?.failure);
}

/** Stands for what a finished load was asked for. */
export function recordOf({ params, load }: Match): string {
  const { readQuery: query, readNames: names, readUrl: url } = load!;
  const values = names?.size && [...names].sort().map((name) => [name, new URLSearchParams(query).getAll(name)]);
  return JSON.stringify([params, values || query, url]);
}

export const isReady = ({ route, hasPassedGuards: guarded, load }: Match): boolean =>
  !!guarded && (!route!.fields.load || !!load?.isDone);

/** The outermost match that cannot show its view: it has failed, or is awaited. Nothing under it matters yet. */
export const firstUnready = ({ matches }: Plan): Match | undefined =>
  matches.find((match) => failureOf(match) || !isReady(match));

export const loadKey = (plan: Plan, match: Match): string =>
  JSON.stringify([plan.reloads, match.route!.revision, match.params]);

/** The load whose data the view has, or one that has not been shown yet, if it is good for this match too. */
export function findLoad(plan: Plan, match: Match, url: string): LoaderCall | undefined {
  return plan.router.calls.value.find(
    (call): call is LoaderCall =>
      call.kind === "loader" &&
      call.route === match.route &&
      call.key === loadKey(plan, match) &&
      isValidAt(call, url) &&
      !call.failure &&
      (!call.isShown || call === match.view?.instance?.load),
  );
}

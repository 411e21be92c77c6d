// Plans a navigation: which routes each router will render, which views stay mounted, and which routes are not ready.
//
// A "plan" is what one router will render, and a "match" is one route in a plan. A "layout" is a parent route. A "save"
// is a change to a route's `data` that is sent to the server, after which the loader runs again. See `../state.ts`.

import { sameJson } from "../../base/plain.js";
import type { Call, Failure, LoaderCall, Match, Navigation, Plan, Router, RouterState } from "../state.js";
import { type Params, paramNameOf } from "../table/patterns.js";
import { inheritedField, matchNotFound, matchTable, type Route } from "../table/table.js";
import { pathOf, queryOf } from "../url.js";
import { isValidAt, RouteInterrupt } from "./calls.js";

/** Returns the result of the route's `key` function as JSON, so that keys compare by value. */
export const viewKeyOf = ({ fields: { key } }: Route, params: Params): string | undefined =>
  typeof key === "function" ? JSON.stringify(key({ ...params })) : undefined;

/** Returns the params that appear in the pattern of `route` or of its layouts. */
function paramsFor(route: Route, all: Params): Params {
  const names = route.segments.map(paramNameOf);
  const pairs = Object.entries(all).filter(([name]) => names.includes(name));
  if (route.fields.rest) pairs.push([route.fields.rest, all["*"]!]);
  return Object.fromEntries(pairs);
}

/** Matches the navigation's URL against one router's table, and finds the mounted views that can be kept. */
export function createPlan(state: RouterState, navigation: Navigation, router: Router): Plan {
  const path = pathOf(navigation.url);
  const notFoundRoutes = navigation.notFoundRoutes.filter(({ tree }) => tree === router.tree);
  let matches: Match[] = [];
  try {
    const found = notFoundRoutes.length
      ? matchNotFound(router.tree, path, notFoundRoutes)
      : matchTable(router.tree, path);
    let mountedView = router.outlet.value;
    let isAfterSave = false;
    matches = (found?.chain ?? []).map((route) => {
      const params = paramsFor(route, found!.params);
      const view =
        mountedView?.route === route && mountedView.instance && mountedView.instance.key === viewKeyOf(route, params)
          ? mountedView
          : undefined;
      mountedView = view?.outlet.value;
      const instance = view?.instance;
      // After a save, nested routes keep their views on error too, because their loaders may rerun with the layout's.
      // A save increments the route's `revision`, so a view with an older revision is refetching after a save.
      isAfterSave ||= !!instance?.load && instance.revision !== route.revision;
      const mayKeep = isAfterSave || inheritedField(route, router.options, "keepOnError") !== false;
      const canKeep = mayKeep && !!instance && sameJson(instance.params.value, params);
      return { route, params, view, keepsViewOnError: canKeep && (!!instance.failure.readers || "unseen") };
    });
    if (navigation.error) throw navigation.error;
  } catch (error) {
    matches = [{ route: matches.at(-1)?.route, params: {}, failure: { error } }];
  }
  return { router, matches, reloads: state.reloads };
}

/**
 * Returns the plans that still apply. It omits a router that is disposed, and a nested router whose host (the view that
 * created it) is being replaced.
 */
export function activePlans(state: RouterState, { plans }: Navigation): Plan[] {
  const hostStays = ({ host }: Router) =>
    plans
      .find(({ router }) => router === host?.router)
      ?.matches.some((match) => match.view === host!.view && !failureOf(match)) ?? true;
  const isActive = (router: Router): boolean => hostStays(router) && (!router.host || isActive(router.host.router));
  return plans.filter(({ router }) => state.routers.value.includes(router) && isActive(router));
}

/** Whether `error` says that the server has refused the user, as an `HttpError` does after sign-out. */
export const isRefusal = (error: unknown): boolean => [401, 403].includes(Object(error).status);

/** Returns the failure that prevents a match from rendering its view. */
export function failureOf(match: Match): Failure | undefined {
  const { failure, load, isFrozen } = match;
  return failure ?? (load?.failure && !isFrozen && !survivesLoadFailure(match) ? load.failure : undefined);
}

/** Whether the view of `match`, whose loader has failed, stays mounted with the data that it has. */
function survivesLoadFailure({ view, load, keepsViewOnError }: Match): boolean {
  const { error } = load!.failure!;
  const loadedBy = view?.instance?.loadedBy;
  if (!keepsViewOnError || !loadedBy || loadedBy.isOutdated || error instanceof RouteInterrupt) return false;
  // Data for another query, or for a user who has signed out, would mislead unless the page shows the error.
  return keepsViewOnError !== "unseen" || (hasSameQuery(loadedBy, load!.targetUrl) && !isRefusal(error));
}

/** Whether `url` has the query that `call` read, if it read any. */
export function hasSameQuery({ readQuery, readUrl }: Call, url: string): boolean {
  return (readQuery ?? queryOf(readUrl ?? url)) === queryOf(url);
}

/**
 * Returns a key for the inputs of a finished load: the params, and the parts of the URL that the loader read. Saves in
 * progress are stored under this key (see `reactive/fetched.ts`).
 */
export function recordKeyOf({ route, params, load }: Match): string {
  const { readQuery, readNames, readUrl } = load!;
  const values =
    readNames?.size && [...readNames].sort().map((name) => [name, new URLSearchParams(readQuery).getAll(name)]);
  return JSON.stringify([params, values || readQuery, readUrl, route!.generation]);
}

/** Whether the match has passed its guards, has its view, and its loader, if it has one, has settled. */
export const isReady = ({ route, hasPassedGuards, load }: Match): boolean =>
  !!hasPassedGuards && !route!.fields.lazyView && (!route!.fields.load || !!load?.isDone);

/** Returns the outermost match that has failed or is not ready. The matches nested in it cannot render yet. */
export const firstUnready = ({ matches }: Plan): Match | undefined =>
  matches.find((match) => failureOf(match) || !isReady(match));

/** Returns the `key` that a loader call must have to be reused for `match`. */
export const loadKey = (plan: Plan, match: Match): string =>
  JSON.stringify([plan.reloads, match.route!.revision, match.params]);

/**
 * Finds a loader call among `calls` that is valid for `match` at `url`: either the call whose data the view already
 * has, or a call that has not been rendered yet.
 */
export function findLoad(plan: Plan, match: Match, url: string, calls: Call[]): LoaderCall | undefined {
  return calls.find(
    (call): call is LoaderCall =>
      call.kind === "loader" &&
      call.route === match.route &&
      call.key === loadKey(plan, match) &&
      isValidAt(call, url) &&
      !call.failure &&
      !call.isOutdated &&
      (!call.isShown || call === match.view?.instance?.load),
  );
}

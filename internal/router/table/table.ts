// Validates and compiles a route table, matches paths to chains of nested routes, and imports lazy routes.
//
// A "layout" is a route that has `children`. Its view renders the matched child route in its outlet. An "index route"
// is a child route that matches the layout's own path.

import { invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import type { DataSource } from "../../reactive/fetched.js";
import { Readable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { RouteObject, RoutesOptions } from "../types.js";
import { addPattern, createTree, findMatch, isGroup, type Params, parsePattern, type Tree } from "./patterns.js";

/** A route object as the router sees it, with generic params and data. */
export interface RouteFields extends RouteObject<Params, unknown> {
  children?: object;
  /** A second name for the wildcard's param. `fileRoutes` sets it for a `[...name]` page file. */
  rest?: string | undefined;
}

export type Guard = RouteFields["guard"];

/** A compiled route. */
export interface Route {
  /** The compiled table that the route belongs to. */
  tree: Tree<Route>;
  /**
   * The fields from the table, merged with the exports of a lazy module once it is imported. After the import,
   * `fields.guard` and `fields.filters` are the module's, and the table's remain in `guard` and `filters` below.
   */
  fields: RouteFields;
  /** The filters from the table, which take part in matching. */
  filters: RouteFields["filters"];
  /** The guard from the table, which runs before the import. */
  guard: Guard;
  /** The route's layouts, outermost first, followed by the route itself. */
  chain: Route[];
  /** The segments of the full pattern, including those of the layouts. */
  segments: string[];
  /** For a layout: a nested route matches the layout's own path. */
  hasIndexRoute?: boolean;
  importing?: Promise<void> | undefined;
  /**
   * Tracks the saves in progress: changes to the route's `data` that are being sent to the server (see
   * `reactive/fetched.ts`). The `data` signals of all the route's views share this object.
   */
  dataSource?: DataSource;
  /** Incremented after each save of the route's data, which makes the loader run again. */
  revision: number;
  /** Incremented when a guard above the route may have let in another user, whose records are not the last user's. */
  generation?: number;
}

export interface TableMatch {
  chain: Route[];
  params: Params;
}

const isUsableRoute = ({ view, lazy, lazyView, children, redirect }: RouteFields) =>
  typeof view === "function" || lazy || lazyView || children || redirect;

/** Validates `table`, and returns a tree of its routes. The other parameters are for the recursion into `children`. */
export function compile(table: object, tree = createTree<Route>(), prefix = "", layouts: Route[] = []): Tree<Route> {
  if (constructorOf(table) !== Object) throw invalidArgument("routes", table, "a table");
  for (const [ownPattern, value] of Object.entries(table)) {
    const pattern = layouts.length ? `${prefix}/${ownPattern}` : ownPattern;
    const segments = parsePattern("routes", pattern);
    const fields: RouteFields = typeof value === "function" ? { view: value } : { ...value };
    dev?.checkFields(fields, pattern);
    if (!isUsableRoute(fields)) {
      throw invalidArgument(
        "routes",
        value,
        `a view for ${pattern}, or an object with view, lazy, lazyView, children or redirect`,
      );
    }
    const route: Route = {
      tree,
      fields,
      filters: fields.filters,
      guard: fields.guard,
      chain: [],
      segments,
      revision: 0,
    };
    route.chain = [...layouts, route];
    if (fields.children) {
      compile(fields.children, tree, pattern, route.chain);
      // A layout also matches as a page with an empty outlet, unless it is a group or has an index route.
      if (
        route.hasIndexRoute ||
        isGroup(ownPattern.split("/").at(-1)!) ||
        !(fields.view || fields.lazy || fields.lazyView || fields.redirect)
      )
        continue;
    }
    // This route is an index route of a layout if all the segments that it adds are optional params or a wildcard.
    for (const layout of layouts) {
      layout.hasIndexRoute ||= segments.slice(layout.segments.length).every((segment) => /[?*]$/.test(segment));
    }
    addPattern(tree, segments, route);
  }
  return tree;
}

/** Whether each param that is present passes its filter. */
export function passesFilters(filters: RouteFields["filters"], params: Params): boolean {
  return Object.entries(filters ?? {}).every(
    ([name, filter]) =>
      // Use `search`, because `test` on a global RegExp keeps state in `lastIndex`.
      !filter ||
      !Object.hasOwn(params, name) ||
      (filter instanceof RegExp ? params[name]!.search(filter) >= 0 : filter(params[name]!)),
  );
}

/** Returns the best match for `path` that passes its filters and, if given, `accepts`. */
export function matchTable(
  tree: Tree<Route>,
  path: string,
  accepts?: (route: Route) => boolean,
): TableMatch | undefined {
  return findMatch(tree, path, (route, params) => {
    const { chain } = route;
    const fits = (!accepts || accepts(route)) && chain.every(({ filters }) => passesFilters(filters, params));
    return fits ? { chain, params } : undefined;
  });
}

/**
 * Finds the not-found page for `path` after `notFoundRoutes` were ruled out. It prefers a wildcard route in the nearest
 * layout of the first such route, and otherwise takes any wildcard route that matches.
 */
export function matchNotFound(tree: Tree<Route>, path: string, notFoundRoutes: Route[]): TableMatch | undefined {
  const isFallback = ({ segments, chain }: Route) =>
    segments.at(-1) === "*" && !chain.some((route) => notFoundRoutes.includes(route));
  const { chain } = notFoundRoutes[0]!;
  // Try the layouts from the innermost outwards. At depth 0, both sides are undefined for a route with no layout.
  for (let depth = chain.length; depth--; ) {
    const found = matchTable(tree, path, (route) => isFallback(route) && route.chain.at(-2) === chain[depth - 1]);
    if (found) return found;
  }
  return matchTable(tree, path, isFallback);
}

/**
 * Whether a module's export is a route field. A page may export its own state under the name of a field, as in `export
 * const modal = signal(false)`.
 */
function isRouteField([name, value]: [string, unknown]): boolean {
  if (name === "modal" || name === "keepOnError" || name === "prefetch") return typeof value === "boolean";
  // Always keep `guard`. A guard that is not a function must throw, because ignoring it would let everyone in.
  return name === "guard" || (name !== "rest" && !(value instanceof Readable));
}

/** Starts `load` unless the route is already importing. After a failure, the next call retries. */
function importOnce(route: Route, load: () => Promise<RouteFields>): Promise<void> {
  route.importing ??= load()
    .then((fields) => {
      if (!isUsableRoute(fields)) throw invalidArgument("routes", fields.view, "a default export");
      route.fields = fields;
    })
    .finally(() => (route.importing = undefined));
  return route.importing;
}

/** Imports a `lazy` route, and merges its exports into `route.fields`. Returns `undefined` if there is nothing to do. */
export function importRoute(route: Route): Promise<void> | undefined {
  const { lazy, guard: _guard, filters: _filters, ...tableFields } = route.fields;
  const load = async () => {
    const module = (await lazy!()) as { default?: RouteFields };
    const main = constructorOf(module.default) === Object ? module.default : { view: module.default };
    dev?.checkExports({ ...main, ...module });
    return {
      ...main,
      ...Object.fromEntries(Object.entries(module).filter(isRouteField)),
      ...tableFields,
    } as RouteFields;
  };
  return lazy && importOnce(route, load);
}

/** Like `importRoute`, for a `lazyView`. */
export function importView(route: Route): Promise<void> | undefined {
  const { lazyView, ...fields } = route.fields;
  const load = async () => {
    const module = await lazyView!();
    dev?.checkViewExports(module);
    if (typeof module.default !== "function") throw invalidArgument("routes", module.default, "a default export");
    return { ...fields, view: module.default };
  };
  return lazyView && importOnce(route, load);
}

/**
 * Returns `field` from the route, or else from the nearest layout that defines it, or else from the router's options.
 */
export function inheritedField<K extends "pending" | "error" | "keepOnError">(
  route: Route | undefined,
  options: RoutesOptions,
  field: K,
): RoutesOptions[K] {
  return (route?.chain.findLast(({ fields }) => fields[field] !== undefined)?.fields ?? options)[
    field
  ] as RoutesOptions[K];
}

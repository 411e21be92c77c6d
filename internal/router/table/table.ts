// A route table, checked and compiled: which chain of nested routes a path leads to.

import { invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import type { DataSource } from "../../reactive/fetched.js";
import { Readable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { FullLoadContext, RouteObject, RoutesOptions } from "../types.js";
import { addPattern, createTree, findMatch, isGroup, type Params, parsePattern, type Tree } from "./patterns.js";

export interface RouteFields extends RouteObject<Params, unknown, FullLoadContext<Params>> {
  children?: object;
  /** A second name for the wildcard's param, as a `[...name]` page file gives. */
  rest?: string | undefined;
}

export type Guard = RouteFields["guard"];

export interface Route {
  tree: Tree<Route>;
  /** As given, then with what a lazy module added. The module's guard and filters go here, beside the table's below. */
  fields: RouteFields;
  /** The filters that the table gave, which take part in matching. */
  filters: RouteFields["filters"];
  /** The guard that the table gave, which is asked before the import. */
  guard: Guard;
  /** Its layouts, outermost first, then itself. */
  chain: Route[];
  /** Its pattern, after those of its layouts. */
  segments: string[];
  /** Of a layout: a route inside it matches the layout's own path. */
  hasIndexRoute?: boolean;
  importing?: Promise<void> | undefined;
  /** Shared by the `data` of each view that it has had. */
  dataSource?: DataSource;
  /** Counts the times that its data has been saved, after each of which its loader runs again. */
  revision: number;
}

export interface TableMatch {
  chain: Route[];
  params: Params;
}

const isUsable = ({ view, lazy, children, redirect }: RouteFields) =>
  typeof view === "function" || lazy || children || redirect;

export function compile(table: object, tree = createTree<Route>(), prefix = "", layouts: Route[] = []): Tree<Route> {
  if (constructorOf(table) !== Object) throw invalidArgument("routes", table, "a table");
  for (const [own, value] of Object.entries(table)) {
    const pattern = layouts.length ? `${prefix}/${own}` : own;
    const segments = parsePattern("routes", pattern);
    const fields: RouteFields = typeof value === "function" ? { view: value } : { ...value };
    dev?.checkFields(fields, pattern);
    if (!isUsable(fields)) {
      throw invalidArgument(
        "routes",
        value,
        `a view for ${pattern}, or an object with view, lazy, children or redirect`,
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
      // A layout is a page too, with an empty outlet, unless it is a group or a child takes its path.
      if (route.hasIndexRoute || isGroup(own.split("/").at(-1)!) || !(fields.view || fields.lazy || fields.redirect))
        continue;
    }
    for (const layout of layouts) {
      layout.hasIndexRoute ||= segments.slice(layout.segments.length).every((segment) => /[?*]$/.test(segment));
    }
    addPattern(tree, segments, route);
  }
  return tree;
}

export function passesFilters(filters: RouteFields["filters"], params: Params): boolean {
  return Object.entries(filters ?? {}).every(
    ([name, filter]) =>
      // `search`, because `test` on a global RegExp remembers where it stopped.
      !filter ||
      !Object.hasOwn(params, name) ||
      (filter instanceof RegExp ? params[name]!.search(filter) >= 0 : filter(params[name]!)),
  );
}

/** The best route for `path`, among those that `accepts` lets through. */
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

/** The page for a path that the `missing` routes have turned down: a wildcard in the nearest of their layouts, else any. */
export function matchNotFound(tree: Tree<Route>, path: string, missing: Route[]): TableMatch | undefined {
  const isFallback = ({ segments, chain }: Route) =>
    segments.at(-1) === "*" && !chain.some((route) => missing.includes(route));
  const { chain } = missing[0]!;
  for (let depth = chain.length; depth--; ) {
    const found = matchTable(tree, path, (route) => isFallback(route) && route.chain.at(-2) === chain[depth - 1]);
    if (found) return found;
  }
  return matchTable(tree, path, isFallback);
}

/** A page may export its own state under the name of a route field, as in `export const modal = signal(false)`. */
function isRouteField([name, value]: [string, unknown]): boolean {
  if (name === "modal" || name === "keepOnError") return typeof value === "boolean";
  // A guard that cannot be called must fail, and not let everyone in.
  return name === "guard" || (name !== "rest" && !(value instanceof Readable));
}

/** Imports a lazy route once, and fills its fields. After a failure, the next call tries again. */
export function importRoute(route: Route): Promise<void> | undefined {
  const { lazy, guard: _guard, filters: _filters, ...given } = route.fields;
  route.importing ??=
    lazy &&
    (async () => {
      const module = (await lazy()) as { default?: RouteFields };
      const main = constructorOf(module.default) === Object ? module.default : { view: module.default };
      dev?.checkExports({ ...main, ...module });
      const fields = {
        ...main,
        ...Object.fromEntries(Object.entries(module).filter(isRouteField)),
        ...given,
      } as RouteFields;
      if (!isUsable(fields)) throw invalidArgument("routes", fields.view, "a default export");
      route.fields = fields;
    })().catch((error) => {
      route.importing = undefined;
      throw error;
    });
  return lazy && route.importing;
}

/** A field from the route, its nearest layout that says anything, or the options. */
export function inherited<K extends "pending" | "error" | "keepOnError">(
  route: Route | undefined,
  options: RoutesOptions,
  field: K,
): RoutesOptions[K] {
  return (route?.chain.findLast(({ fields }) => fields[field] !== undefined)?.fields ?? options)[
    field
  ] as RoutesOptions[K];
}

// A route table, checked and compiled: which chain of nested routes a path leads to.

import { invalid } from "../base/errors.js";
import { kindOf } from "../base/plain.js";
import { addPattern, createTree, findMatch, isGroup, type Params, parsePattern, type Tree } from "./patterns.js";
import type { RouteObject, RoutesOptions } from "./types.js";

export interface Fields extends RouteObject<Params, unknown> {
  children?: object;
  /** A second name for the wildcard's param, as a `[...name]` page file gives. */
  rest?: string | undefined;
}

export interface Route {
  /** As given, then with what a lazy module added. */
  fields: Fields;
  /** The filters that the table gave, which take part in matching. */
  filters: Fields["filters"];
  /** Its layouts, outermost first, then itself. */
  chain: Route[];
  /** Its pattern, after those of its layouts. */
  segments: string[];
  /** Of a layout: a route inside it matches the layout's own path. */
  covered?: boolean;
  importing?: Promise<void> | undefined;
}

export interface Match {
  chain: Route[];
  params: Params;
}

const isUsable = ({ view, lazy, children, redirect }: Fields) =>
  typeof view === "function" || lazy || children || redirect;

export function compile(table: object, tree = createTree<Route>(), prefix = "", layouts: Route[] = []): Tree<Route> {
  if (kindOf(table) !== Object) throw invalid("routes", table, "a table of patterns and views");
  for (const [own, value] of Object.entries(table)) {
    const pattern = layouts.length ? `${prefix}/${own}` : own;
    const segments = parsePattern("routes", pattern);
    const fields: Fields = typeof value === "function" ? { view: value } : { ...value };
    if (!isUsable(fields)) {
      throw invalid("routes", value, `a view for ${pattern}, or an object with view, lazy, children or redirect`);
    }
    const route: Route = {
      fields,
      filters: fields.filters,
      chain: [],
      segments,
    };
    route.chain = [...layouts, route];
    if (fields.children) {
      compile(fields.children, tree, pattern, route.chain);
      // A layout is a page too, with an empty outlet, unless it is a group or a child takes its path.
      if (route.covered || isGroup(own.split("/").at(-1)!) || !(fields.view || fields.lazy || fields.redirect))
        continue;
    }
    for (const layout of layouts) {
      layout.covered ||= segments.slice(layout.segments.length).every((segment) => /[?*]$/.test(segment));
    }
    addPattern(tree, segments, route);
  }
  return tree;
}

export function passes(filters: Fields["filters"], params: Params): boolean {
  return Object.entries(filters ?? {}).every(
    ([name, filter]) =>
      // `search`, because `test` on a global RegExp remembers where it stopped.
      !filter ||
      !Object.hasOwn(params, name) ||
      (filter instanceof RegExp ? params[name]!.search(filter) >= 0 : filter(params[name]!)),
  );
}

/** The best route for `path`. Given routes that have `refused` it, the best wildcard outside them: the not-found page. */
export function matchTable(tree: Tree<Route>, path: string, refused: Route[] = []): Match | undefined {
  return findMatch(tree, path, ({ chain }, params) =>
    (!refused.length || "*" in params) &&
    chain.every((route) => !refused.includes(route) && passes(route.filters, params))
      ? { chain, params }
      : undefined,
  );
}

/** Imports a lazy route once, and fills its fields. After a failure, the next call tries again. */
export function importRoute(route: Route): Promise<void> | undefined {
  const { lazy, ...given } = route.fields;
  route.importing ??=
    lazy &&
    (async () => {
      const module = (await lazy()) as { default?: unknown };
      const fields = { view: module.default, ...module, ...given } as Fields;
      if (!isUsable(fields)) throw invalid("routes", fields.view, "a view as the default export of a lazy module");
      route.fields = fields;
    })().catch((error) => {
      route.importing = undefined;
      throw error;
    });
  return lazy && route.importing;
}

/** `pending` or `error`, from the route, its nearest layout that says anything, or the options. */
export function inherited<K extends "pending" | "error">(
  route: Route | undefined,
  options: RoutesOptions,
  field: K,
): RoutesOptions[K] {
  return (route?.chain.findLast(({ fields }) => fields[field] !== undefined)?.fields ?? options)[
    field
  ] as RoutesOptions[K];
}

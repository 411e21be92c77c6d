// The router's public calls. They act on the page's record; `internal/router/navigation/navigation.ts` tells how a navigation runs.

import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { sameJson } from "./internal/base/plain.js";
import { findTarget, mount, type Target } from "./internal/dom/mount.js";
import { readSignal } from "./internal/reactive/graph.js";
import { owner } from "./internal/reactive/scope.js";
import { dev } from "./internal/router/dev.js";
import { exitTo, hash } from "./internal/router/history/browser.js";
import type { HistoryDriver } from "./internal/router/history/driver.js";
import { memory } from "./internal/router/history/memory.js";
import { paths } from "./internal/router/history/paths.js";
import { addLeaveHook } from "./internal/router/location/before-leave.js";
import {
  createLoadErrorSignal,
  createLocationSignal,
  createMatchesSignal,
} from "./internal/router/location/current-route.js";
import { createLink, type LinkProps } from "./internal/router/location/link.js";
import { navigateTo, routerState } from "./internal/router/location/location.js";
import { createSearchParam, type SearchValue } from "./internal/router/location/search-param.js";
import { interrupt } from "./internal/router/navigation/calls.js";
import { updateRouter } from "./internal/router/navigation/lifecycle.js";
import { revalidate } from "./internal/router/navigation/navigation.js";
import { createRouter, expectOneHistory } from "./internal/router/router.js";
import { findLocationChange, whenIdle } from "./internal/router/state.js";
import { fillPattern, matcher } from "./internal/router/table/patterns.js";
import { compile } from "./internal/router/table/table.js";
import type * as Types from "./internal/router/types.js";
import { pathOf, splitUrl } from "./internal/router/url.js";
import { computed, type Dispose, onCleanup, type ReadonlySignal, type Signal } from "./signals.js";

export type { LinkProps } from "./internal/router/location/link.js";
export type {
  ErrorView,
  GuardContext,
  LeaveHook,
  LoadContext,
  MemoryHistory,
  NavigateOptions,
  PatternParams,
  RouteLocation,
  RouteMatch,
  RouteObject,
  RouterHistory,
  RoutesOptions,
  RouteTable,
  View,
} from "./internal/router/types.js";

/** The app's patterns, as keys. `signalbox pages` fills it in, and then `href` takes no others. */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged into
export interface Pages {}

/**
 * The location of the page that is showing.
 * @example
 * <p>You are at {() => currentRoute.get().path}</p>
 */
export const currentRoute: ReadonlySignal<Types.RouteLocation> = /* @__PURE__ */ createLocationSignal(routerState);

/**
 * The routes that are showing, outermost first.
 * @example
 * <nav>{() => matches.get().map(({ path, title }) => title && <Link href={path}>{title}</Link>)}</nav>
 */
export const matches: ReadonlySignal<Types.RouteMatch[]> = /* @__PURE__ */ createMatchesSignal(routerState);

/** Whether a navigation is waiting for a `beforeLeave`, guard, import or loader. */
export const navigating: ReadonlySignal<boolean> = /* @__PURE__ */ computed(() => routerState.navigating.get());

/**
 * What a loader threw when its view stayed, as under `keepOnError`, or `undefined`. The next success or page clears it.
 * @example
 * {when(loadError, () => <p role="alert">This may be out of date. <button onclick={reload}>Try again</button></p>)}
 */
export const loadError: ReadonlySignal<unknown> = /* @__PURE__ */ createLoadErrorSignal(routerState);

/**
 * Shows in `target` the route of `table` that matches the location, and follows the location from then on.
 * @example
 * routes("#app", {
 *   "/": () => <h1>Home</h1>,
 *   "/users/:id": (_params, params$) => <h1>User {() => params$.get().id}</h1>,
 *   "*": () => <h1>No such page</h1>,
 * });
 */
export function routes<T>(target: Target, table: Types.RouteTable<T>, options: Types.RoutesOptions = {}): Dispose {
  const tree = compile(table);
  dev?.checkOptions(options);
  const parent = findTarget("routes", target);
  expectOneHistory(routerState, parent, options.history as HistoryDriver | undefined);
  return mount(parent, () => createRouter(routerState, { tree, options, target: parent }));
}

/**
 * Gives `route` back as it is. In a table, it lets TypeScript carry the type of `load`'s result to `data`. Write `load` first.
 * @example
 * routes("#app", { "/now": defineRoute({ load: () => new Date(), view: (_params, _params$, { data }) => data.map(String) }) });
 */
export function defineRoute<P, D = undefined, C = object>(
  route: Types.RouteObject<P, D, Types.FullLoadContext<P>> & { children?: Types.RouteTable<C, NoInfer<P>> },
): Types.DefinedRoute<P>;
/**
 * For a route in a file of its own: `pattern` types its params, and it fits only under a pattern that has them.
 * @example
 * export const post = defineRoute("/posts/:slug", { load: ({ params }) => getPost(params.slug), view: Post });
 */
export function defineRoute<Pattern extends string, D = undefined, C = object>(
  pattern: Pattern,
  route: Types.RouteObject<Types.PatternParams<Pattern>, D, Types.FullLoadContext<Types.PatternParams<Pattern>>> & {
    children?: Types.RouteTable<C, Types.PatternParams<Pattern>>;
  },
): Types.DefinedRoute<Types.PatternParams<Pattern>>;
export function defineRoute(first: unknown, second?: unknown): unknown {
  return typeof first === "string" ? second : first;
}

/** The default history: the route is in the hash, as in `#/users/7`. It needs nothing of the server. */
export function hashHistory(): Types.RouterHistory {
  return hash as unknown as Types.RouterHistory;
}

/**
 * A history of real paths under `base`. The server must answer each of them with the page.
 * @example
 * routes("#app", table, { history: pathHistory("/app") });
 */
export function pathHistory(base = "/"): Types.RouterHistory {
  return paths(base) as unknown as Types.RouterHistory;
}

/**
 * A history in memory, for tests. It touches neither the address, scroll nor focus.
 * @example
 * const history = memoryHistory("/users/7");
 * routes(app, table, { history });
 * history.go(-1);
 */
export function memoryHistory(start = "/"): Types.MemoryHistory {
  return memory(start) as unknown as Types.MemoryHistory;
}

/**
 * Goes to `path`. Resolves to `true` once the page shows, or `false` if it was refused or overtaken.
 * @example
 * await navigate("/users/7?tab=posts");
 * navigate("./edit", { replace: true, state: { from: "list" } });
 */
export function navigate(path: string, options?: Types.NavigateOptions): Promise<boolean> {
  if (typeof path !== "string") throw invalidArgument("navigate", path, "a path");
  return navigateTo(routerState, path, options);
}

/** Runs the guards and loaders of the page again. Resolves when their data shows. */
export function reload(): Promise<void> {
  routerState.reloads++;
  updateRouter(routerState, () => revalidate(routerState));
  // A navigation that is still asking `beforeLeave` may be waiting for this very promise.
  if (findLocationChange(routerState)?.phase === "asking") return Promise.resolve();
  return new Promise((resolve) => whenIdle(routerState, resolve));
}

/**
 * Throw it from a guard or loader, to go to `path` instead. The page that threw takes no history entry.
 * It never leaves the app.
 * @example
 * if (response.status === 401) throw redirect("/login");
 */
export function redirect(path: string): Error;
/**
 * Throw it from a guard or loader, to go to `path` instead. With `external`, `path` may be an address outside the app.
 * @example
 * if (!session) throw redirect("https://sso.example.com/start", { external: true });
 */
export function redirect(path: string, options?: { external?: boolean | undefined }): Error;
export function redirect(path: string, options?: { external?: boolean | undefined }): Error {
  if (typeof path !== "string") throw invalidArgument("redirect", path, 'a path such as "/login"');
  if (!options?.external) return interrupt("redirect", { target: path });
  return interrupt("redirect", { leave: exitTo(path) });
}

/**
 * Throw it from a guard or loader, to show the nearest `*` route inside its layouts. The URL stays.
 * @example
 * if (response.status === 404) throw notFound();
 */
export function notFound(): Error {
  return interrupt("notFound", {});
}

/**
 * An `<a>` with `aria-current="page"` while it matches. It starts lazy imports on hover or focus.
 * @example
 * <Link href="/users" class="tab">Users</Link>
 */
export function Link(props: LinkProps): Node {
  return createLink(routerState, props);
}

/** The params of the current path while it matches `pattern`, else `null`. */
export function route<P extends string>(pattern: P): ReadonlySignal<Types.PatternParams<P> | null>;
export function route<T extends object>(pattern: string): ReadonlySignal<T | null>;
export function route(pattern: string): ReadonlySignal<object | null> {
  const match = matcher("route", pattern);
  return computed(() => match(pathOf(routerState.shown.get().url)), { equals: sameJson });
}

/** The params of `path` if it matches `pattern`, else `null`. A query or anchor in `path` is ignored. */
export function matchRoute<P extends string>(pattern: P, path: string): Types.PatternParams<P> | null {
  if (typeof path !== "string") throw invalidArgument("matchRoute", path, "a path");
  return matcher("matchRoute", pattern)(splitUrl(path)[0]) as Types.PatternParams<P> | null;
}

/**
 * The encoded address of a pattern with its params filled in, for the history in use.
 * @example
 * href("/users/:id", { id: 7 }, { tab: "posts" }); // "#/users/7?tab=posts"
 */
export function href<P extends keyof Pages extends never ? string : keyof Pages, Q extends object = object>(
  pattern: P,
  ...rest: Types.HrefArguments<P, Q>
): string;
export function href(pattern: string, params?: object | null, query?: Types.Query): string {
  const pairs =
    query instanceof URLSearchParams
      ? query
      : Object.entries(query ?? {}).flatMap(([name, values]) =>
          [values].flat().flatMap((value) => (value == null ? [] : [[name, String(value)]])),
        );
  const search = String(new URLSearchParams(pairs));
  const path = fillPattern("href", pattern, (params ?? {}) as Record<string, unknown>);
  return (readSignal(routerState.history) as HistoryDriver).href(`${path}${search && `?${search}`}`);
}

/**
 * A writable signal on one value of the query, typed by `fallback`. A write replaces the history entry, and `fallback`
 * is left out of the URL. Text that does not convert gives `fallback`.
 * @example
 * const page = searchParam("page", 1);
 * <button onclick={() => page.update((n) => n + 1)}>Next</button>
 */
export function searchParam(name: string, fallback: number): Signal<number>;
export function searchParam(name: string, fallback: boolean): Signal<boolean>;
export function searchParam(name: string, fallback: readonly string[]): Signal<string[]>;
export function searchParam(name: string, fallback?: string): Signal<string>;
export function searchParam(name: string, fallback: SearchValue = ""): Signal<SearchValue> {
  return createSearchParam(routerState, name, fallback);
}

/**
 * While the current scope lasts, `fn` is asked before each navigation, and refuses it by giving `false`.
 * @example
 * beforeLeave(() => !dirty.get() || confirm("Discard your changes?"));
 */
export function beforeLeave(fn: Types.LeaveHook): Dispose {
  expectFunction("beforeLeave", fn);
  const remove = addLeaveHook(routerState, fn);
  if (owner) onCleanup(remove);
  return remove;
}

// The router's public API. Every function here uses the one `routerState` that all routers on the page share.
// `internal/router/navigation/navigation.ts` describes how a navigation runs.

import { dev } from "./internal/base/dev.js";
import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { sameJson } from "./internal/base/plain.js";
import { findTarget, mount, type Target } from "./internal/dom/mount.js";
import { readSignal } from "./internal/reactive/graph.js";
import { owner } from "./internal/reactive/scope.js";
import { createExternalRedirect, hashDriver } from "./internal/router/history/browser.js";
import type { HistoryDriver } from "./internal/router/history/driver.js";
import { createMemoryDriver } from "./internal/router/history/memory.js";
import { getPathDriver } from "./internal/router/history/paths.js";
import { addLeaveHook } from "./internal/router/location/before-leave.js";
import { closeModalRoute } from "./internal/router/location/close-modal.js";
import {
  createLoadErrorSignal,
  createLocationSignal,
  createMatchesSignal,
} from "./internal/router/location/current-route.js";
import { createLink, type LinkProps } from "./internal/router/location/link.js";
import { navigateTo, routerState } from "./internal/router/location/location.js";
import { createSearchParam, type SearchValue } from "./internal/router/location/search-param.js";
import { createInterrupt } from "./internal/router/navigation/calls.js";
import { reloadRouters } from "./internal/router/navigation/navigation.js";
import { createRouter, expectOneHistory } from "./internal/router/router.js";
import { findLocationChange, whenIdle } from "./internal/router/state.js";
import { createMatcher, fillPattern } from "./internal/router/table/patterns.js";
import { compile } from "./internal/router/table/table.js";
import type * as Types from "./internal/router/types.js";
import { pathOf, splitUrl } from "./internal/router/url.js";
import { keepServerContent } from "./internal/router/views/server-content.js";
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

/**
 * The app's route patterns, as keys. `signalbox pages` generates the keys, and `href` then accepts only those patterns.
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged into
export interface Pages {}

/**
 * The location of the page that is currently rendered.
 * @example
 * <p>You are at {() => currentRoute.get().path}</p>
 */
export const currentRoute: ReadonlySignal<Types.RouteLocation> = /* @__PURE__ */ createLocationSignal(routerState);

/**
 * The routes that are currently rendered, outermost first.
 * @example
 * <nav>{() => matches.get().map(({ path, title }) => title && <Link href={path}>{title}</Link>)}</nav>
 */
export const matches: ReadonlySignal<Types.RouteMatch[]> = /* @__PURE__ */ createMatchesSignal(routerState);

/** Whether a navigation is waiting for a `beforeLeave`, guard, import or loader. */
export const navigating: ReadonlySignal<boolean> = /* @__PURE__ */ computed(() => routerState.navigating.get());

/**
 * The error that a guard or a loader threw while its view stayed mounted. Otherwise `undefined`. The next
 * successful load or the next page clears the error.
 * @example
 * {when(loadError, () => <p role="alert">This may be out of date. <button onclick={reload}>Try again</button></p>)}
 */
export const loadError: ReadonlySignal<unknown> = /* @__PURE__ */ createLoadErrorSignal(routerState);

/**
 * Renders into `target` the route of `table` that matches the location, and updates when the location changes. Returns
 * a function that disposes the router.
 * @example
 * routes("#app", {
 *   "/": () => <h1>Home</h1>,
 *   "/users/:id": (_params, params$) => <h1>User {() => params$.get().id}</h1>,
 *   "*": () => <h1>No such page</h1>,
 * });
 */
export function routes<T>(target: Target, table: Types.RouteTable<T>, options: Types.RoutesOptions = {}): Dispose {
  const tree = compile(table);
  dev?.checkOptionNames("routes", options);
  const parent = findTarget("routes", target);
  expectOneHistory(routerState, parent, options.history as HistoryDriver | undefined);
  const removeServerContent = keepServerContent(parent);
  return mount(parent, () => createRouter(routerState, { tree, options, target: parent, removeServerContent }));
}

/**
 * Returns `route` unchanged, so that in a table TypeScript infers the type of `data` from the result of `load`. Write
 * `load` before the other fields.
 * @example
 * routes("#app", { "/now": defineRoute({ load: () => new Date(), view: (_params, _params$, { data }) => data.map(String) }) });
 */
export function defineRoute<P, D = Types.NotYetInferred, C = object>(
  route: Types.RouteWithLoader<P, D, C>,
): Types.DefinedRoute<P>;
/** The same, for a route that may have no `load`. */
export function defineRoute<P, D = undefined, C = object>(
  route: Types.RouteWithChildren<P, D, C>,
): Types.DefinedRoute<P>;
/**
 * Returns `route` unchanged, for a route in a file of its own. `pattern` types the params. A table accepts the route
 * only under a pattern that has those params.
 * @example
 * export const post = defineRoute("/posts/:slug", { load: ({ params }) => getPost(params.slug), view: Post });
 */
export function defineRoute<Pattern extends string, D = Types.NotYetInferred, C = object>(
  pattern: Pattern,
  route: Types.RouteWithLoader<Types.PatternParams<NoInfer<Pattern>>, D, C>,
): Types.DefinedRoute<Types.PatternParams<Pattern>>;
/** The same, for a route that may have no `load`. */
export function defineRoute<Pattern extends string, D = undefined, C = object>(
  pattern: Pattern,
  route: Types.RouteWithChildren<Types.PatternParams<NoInfer<Pattern>>, D, C>,
): Types.DefinedRoute<Types.PatternParams<Pattern>>;
export function defineRoute(first: unknown, second?: unknown): unknown {
  return typeof first === "string" ? second : first;
}

/** Returns the default history, which stores the route in the hash, as in `#/users/7`. It needs no server support. */
export function hashHistory(): Types.RouterHistory {
  return hashDriver as unknown as Types.RouterHistory;
}

/**
 * Returns a history that uses real paths under `base`. The server must respond to each of those paths with the app's
 * page.
 * @example
 * routes("#app", table, { history: pathHistory("/app") });
 */
export function pathHistory(base = "/"): Types.RouterHistory {
  return getPathDriver(base) as unknown as Types.RouterHistory;
}

/**
 * Creates a history in memory, for tests. It does not change the address bar, the scroll position or focus.
 * @example
 * const history = memoryHistory("/users/7");
 * routes(app, table, { history });
 * history.go(-1);
 */
export function memoryHistory(start = "/"): Types.MemoryHistory {
  return createMemoryDriver(start) as unknown as Types.MemoryHistory;
}

/**
 * Navigates to `path`. Resolves to `true` once the page is rendered, or to `false` if the navigation was refused or a
 * later navigation cancelled it.
 * @example
 * await navigate("/users/7?tab=posts");
 * navigate("./edit", { replace: true, state: { from: "list" } });
 */
export function navigate(path: string, options?: Types.NavigateOptions): Promise<boolean> {
  if (typeof path !== "string") throw invalidArgument("navigate", path, "a path");
  dev?.checkOptionNames("navigate", options);
  return navigateTo(routerState, path, options);
}

/**
 * Closes the modal route that is showing. It goes Back if the modal was opened from inside the app. Otherwise it replaces
 * the entry with the layout's path and the same query. Resolves as `navigate` does, and to `false` if no modal is open.
 * @example
 * <dialog ref={(dialog) => onMount(() => dialog.showModal())} onclose={closeModal} />
 */
export function closeModal(): Promise<boolean> {
  return closeModalRoute(routerState);
}

/** Reruns the guards and loaders of the current page. Resolves when the new data is rendered. */
export function reload(): Promise<void> {
  reloadRouters(routerState);
  // A `beforeLeave` callback may be awaiting this promise, so waiting for its navigation would deadlock.
  if (findLocationChange(routerState)?.phase === "asking") return Promise.resolve();
  return new Promise((resolve) => whenIdle(routerState, resolve));
}

/**
 * Returns an error to throw from a guard or loader, which redirects to `path`. The page that threw gets no history
 * entry. Only with `external` may `path` be an address outside the app.
 * @example
 * if (response.status === 401) throw redirect("/login");
 * if (!session) throw redirect("https://sso.example.com/start", { external: true });
 */
export function redirect(path: string, options?: { external?: boolean | undefined }): Error {
  dev?.checkOptionNames("redirect", options);
  if (typeof path !== "string") throw invalidArgument("redirect", path, 'a path such as "/login"');
  if (!options?.external) return createInterrupt("redirect", { target: path });
  return createInterrupt("redirect", { leave: createExternalRedirect(path) });
}

/**
 * Returns an error to throw from a guard or loader, which renders the nearest `*` route inside the route's layouts. The
 * URL does not change.
 * @example
 * if (response.status === 404) throw notFound();
 */
export function notFound(): Error {
  return createInterrupt("notFound", {});
}

/**
 * Renders an `<a>` that has `aria-current="page"` while `href` matches the location. Hover or focus starts the imports
 * of the lazy routes that it links to.
 * @example
 * <Link href="/users" class="tab">Users</Link>
 */
export function Link(props: LinkProps): Node {
  return createLink(routerState, props);
}

/** Returns a signal of the current path's params while the path matches `pattern`, and of `null` otherwise. */
export function route<P extends string>(pattern: P): ReadonlySignal<Types.PatternParams<P> | null>;
export function route<T extends object>(pattern: string): ReadonlySignal<T | null>;
export function route(pattern: string): ReadonlySignal<object | null> {
  const match = createMatcher("route", pattern);
  return computed(() => match(pathOf(routerState.shown.get().url)), { equals: sameJson });
}

/** Returns the params of `path` if it matches `pattern`, or else `null`. A query or anchor in `path` is ignored. */
export function matchRoute<P extends string>(pattern: P, path: string): Types.PatternParams<P> | null {
  if (typeof path !== "string") throw invalidArgument("matchRoute", path, "a path");
  return createMatcher("matchRoute", pattern)(splitUrl(path)[0]) as Types.PatternParams<P> | null;
}

/**
 * Fills `pattern` with params, and returns the encoded address for the history in use.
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
 * Returns a writable signal for one query parameter, with the type of `fallback`. A write replaces the history entry. A
 * value equal to `fallback` is omitted from the URL, and text that cannot be converted reads as `fallback`.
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
 * Calls `fn` before each navigation, until the current scope is disposed. Return `false` from `fn` to cancel the
 * navigation, or to make the browser ask before a reload. Returns a function that removes `fn`.
 * @example
 * beforeLeave(() => !dirty.get() || confirm("Discard your changes?"));
 */
export function beforeLeave(fn: Types.LeaveHook): Dispose {
  expectFunction("beforeLeave", fn);
  const remove = addLeaveHook(routerState, fn);
  if (owner) onCleanup(remove);
  return remove;
}

// The router's public types. They infer params from patterns, so the views in a route table need no annotations.
//
// A "layout" is a route that has `children`. Its view renders the matched child route in its `outlet`.

import type { Child } from "../dom/types/jsx.js";
import type { ReadonlySignal, Signal } from "../reactive/types.js";

type Flat<T> = { [K in keyof T]: T[K] } & {};

type SegmentParams<S> = S extends `:${infer Name}?`
  ? { [K in Name]?: string }
  : S extends `:${infer Name}`
    ? { [K in Name]: string }
    : S extends "*"
      ? { "*": string }
      : unknown;

type PathParams<P> = P extends `${infer Head}/${infer Tail}`
  ? SegmentParams<Head> & PathParams<Tail>
  : SegmentParams<P>;

/** The params of a pattern: `PatternParams<"/users/:id">` is `{ id: string }`. */
export type PatternParams<P> = string extends P ? Record<string, string> : Flat<PathParams<P>>;

/** A parsed URL inside the app, with the state of its history entry. */
export interface RouteLocation {
  /** The path, still percent-encoded, so that it can be matched or passed to `navigate`. */
  path: string;
  query: URLSearchParams;
  /** The URL's fragment, decoded and without the "#". */
  anchor: string;
  /** The `state` that was passed to `navigate` or `Link`. It stays with the history entry across Back and reload. */
  state?: unknown;
}

/** A route that is currently rendered. `matches` holds a list of these. */
export interface RouteMatch {
  /** The part of the path that this route and its layouts match. Use it to link to the route. */
  path: string;
  params: Record<string, string>;
  /** The route's own title, if it has one. */
  title: string | undefined;
  data: unknown;
}

/** The options of `navigate`. */
export interface NavigateOptions {
  /** Replaces the current history entry instead of adding one. */
  replace?: boolean | undefined;
  /** Plain data to store with the history entry. Read it as `currentRoute.get().state`. */
  state?: unknown;
  /** `false` keeps the current scroll position. `true` scrolls to the top even if only the query changes. */
  scroll?: boolean | undefined;
}

declare const history: unique symbol;

/** Where the router keeps its entries: `hashHistory()`, `pathHistory()` or `memoryHistory()`. */
export interface RouterHistory {
  readonly [history]: true;
}

/** The history that `memoryHistory()` returns. */
export interface MemoryHistory extends RouterHistory {
  /** Moves by `delta` entries: -1 is Back, and 1 is Forward. Past either end, it does nothing. */
  go(delta: number): void;
}

/**
 * Renders a route. Reads of `params` are not tracked, and reads of `params$` are. `data` holds the loader's result, and
 * `outlet` is the node in which a child route renders.
 */
export type View<P, D = undefined> = (
  params: P,
  params$: ReadonlySignal<P>,
  context: { data: Signal<D>; outlet: Node },
) => Child;

/** Renders in place of a route that failed. `retry` reruns the guards, and the loaders and views that failed. */
export type ErrorView = (error: unknown, retry: () => void) => Child;
/**
 * A callback for `beforeLeave`. Return `false`, or a promise of `false`, to cancel the navigation. For a reload or a
 * visit to another site, `to.path` is `""`.
 */
export type LeaveHook = (to: RouteLocation, from: RouteLocation) => unknown;

/** The argument of a route's `load` function. */
export interface LoadContext<P> {
  params: P;
  query: URLSearchParams;
  /** `/path?query#anchor`. */
  url: string;
  /** Aborted if the router discards the load before its result is rendered. */
  signal: AbortSignal;
  /** Resolves to the data of the nearest layout that has a loader. */
  parent: <T = unknown>() => Promise<T>;
}

/** The argument of a route's `guard` function. */
export interface GuardContext<P> {
  params: P;
  query: URLSearchParams;
  path: string;
  /** `/path?query#anchor`. Use it, for example, to return to this page after signing in. */
  url: string;
}

interface Inherited {
  /** Rendered in place of the route after 100 ms of waiting. Nested routes inherit it, and `null` opts out. */
  pending?: (() => Child) | null | undefined;
  /** Rendered in place of the route if the route fails. Nested routes inherit it, and `null` opts out. */
  error?: ErrorView | null | undefined;
  /**
   * By default, if a guard or loader fails for the page that is rendered, the view stays and `loadError` is set.
   * `false` renders the error view instead. Nested routes inherit this setting.
   */
  keepOnError?: boolean | undefined;
}

/** The options of `routes`. */
export interface RoutesOptions extends Inherited {
  /** Defaults to the history of the routers that are already mounted, or else to `hashHistory()`. */
  history?: RouterHistory | undefined;
  /** By default, a guard and its loaders run again when a signal that the guard read changes. `false` stops that. */
  liveGuards?: boolean | undefined;
  /** `false` leaves scrolling to the browser. */
  scroll?: boolean | undefined;
  /** `false` leaves focus where it is. */
  focus?: boolean | undefined;
  /** `true` swaps pages in a View Transition, where the browser has them. */
  transition?: boolean | undefined;
  /** By default, if an import fails while the server is answering, the target loads as a full page. `false` stops that. */
  reloadOnDeploy?: boolean | undefined;
  /** `true` runs a link's imports, guards and loaders on a hover, focus or touch, so that the click need not wait. */
  prefetch?: boolean | undefined;
}

/** In a plain table `D` is unknown. There `default` is a method, so that it may be a view that annotates its data type. */
type ViewModule<P, D> = unknown extends D
  ? { default(...args: Parameters<View<P, D>>): Child }
  : { default: View<P, D> };

/** A route with params `P` whose loader returns `D`. */
export interface RouteObject<P, D = undefined> extends Inherited {
  /** Loads the route's data. The view receives the result as `data`. */
  load?: (context: LoadContext<P>) => D | PromiseLike<D>;
  // Declared as a method, so that a plain table, where `D` is unknown, accepts a view that annotates its data type.
  view?(...args: Parameters<View<P, NoInfer<D>>>): Child;
  /** Return `true` to allow the navigation, `false` to cancel it, or a path to redirect to. */
  guard?: (context: GuardContext<P>) => boolean | string | PromiseLike<boolean | string>;
  /**
   * Imports the route on demand. The module's default export is the view, and its named exports are the other fields.
   */
  lazy?: () => PromiseLike<object>;
  /** Imports only the view, as the module's default export. The loaders run beside the import. */
  lazyView?: () => PromiseLike<ViewModule<P, NoInfer<D>> & { guard?: never }>;
  /** `false` keeps the `prefetch` option of `routes` from this route and those nested in it. */
  prefetch?: boolean | undefined;
  /**
   * A path to redirect to, which may use the route's params. The current query and anchor are kept unless the path has
   * its own.
   */
  redirect?: string;
  /** The view is recreated when the result changes, and only then. Without `key`, that depends on what the view read. */
  key?(params: P): unknown;
  /** The document's title while this route is rendered. The innermost route that has a title wins. */
  title?: string | { of(params: P, data: NoInfer<D>): string }["of"];
  /**
   * Marks a route that shows over its layout. Opening and closing it keep the scroll position, and closing it returns
   * focus to the element that opened it.
   */
  modal?: boolean | undefined;
  /** A test for each param. If a param fails its test, the router tries the next route that matches the path. */
  filters?: { [K in keyof NoInfer<P>]?: RegExp | ((value: string) => boolean) };
}

/**
 * TypeScript checks a view that has its own type once before it has looked at a loader with an untyped parameter. Until
 * then, the data must fit any view.
 */
// biome-ignore lint/suspicious/noExplicitAny: only `any` fits every `Signal`
export type NotYetInferred = any;

/** What `defineRoute` accepts. `C` supplies the keys of `children`. */
export type RouteWithChildren<P, D, C> = RouteObject<P, D> & { children?: RouteTable<C, NoInfer<P>> };
export type RouteWithLoader<P, D, C> = RouteWithChildren<P, D, C> & { load: unknown };

/** An object that maps patterns to routes. `T` supplies the keys, and `Outer` is the params of the enclosing layout. */
export type RouteTable<T = Record<string, unknown>, Outer = unknown> = {
  [K in keyof T]:
    | RouteEntry<Flat<Outer & PatternParams<K>>, T[K]>
    | (string extends K ? AnyDefinedRoute | AnyLayout<Flat<Outer & PatternParams<K>>> : never);
};

type RouteEntry<P, C> = View<P> | DefinedRoute<P> | (RouteObject<P, unknown> & { children?: RouteTable<C, P> });

/** Under `satisfies RouteTable` the keys of `children` are not known, so any pattern is allowed there. */
interface AnyLayout<P> extends RouteObject<P, unknown> {
  children?: RouteTable;
}

declare const params: unique symbol;

/** The result of `defineRoute`. TypeScript infers its params from its position in a table. */
export interface DefinedRoute<P> {
  readonly [params]: (params: P) => void;
}

/** Under `satisfies RouteTable` the patterns are not known. They are checked where the table is passed to `routes`. */
interface AnyDefinedRoute {
  readonly [params]: unknown;
}

type QueryValue = string | number | boolean | null | undefined;
/** The query that `href` accepts. An array repeats the name, and `null` and `undefined` are omitted. */
export type Query<Q = Record<string, unknown>> =
  URLSearchParams | { [K in keyof Q]: QueryValue | readonly QueryValue[] };

type HrefParams<P> = {
  [K in keyof P as K extends "*" ? never : K]: string | number | Extract<P[K], undefined>;
} & ("*" extends keyof P ? { "*"?: string | number } : unknown);

/** The arguments of `href` after the pattern. `params` is optional if the pattern has no required param. */
export type HrefArguments<P, Q, Given = HrefParams<PatternParams<P>>> = object extends Given
  ? [params?: Given | null, query?: Query<Q>]
  : [params: Given, query?: Query<Q>];

// The router's types: params from a pattern, and a table whose views need no annotations.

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

export interface RouteLocation {
  /** Still percent-encoded, so that it can be matched or navigated to. */
  path: string;
  query: URLSearchParams;
  anchor: string;
  /** What `navigate` or `Link` was given as `state`. It follows the entry through Back and reload. */
  state?: unknown;
}

/** A route that is showing. */
export interface RouteMatch {
  /** The part of the path that it and its layouts match, to link to. */
  path: string;
  params: Record<string, string>;
  /** Its own title, if it has one. */
  title: string | undefined;
  data: unknown;
}

export interface NavigateOptions {
  /** Replaces the history entry in place of adding one. */
  replace?: boolean | undefined;
  /** Plain data to keep with the entry, as `currentRoute.get().state`. */
  state?: unknown;
  /** `false` leaves the scroll where it is. */
  scroll?: boolean | undefined;
}

declare const history: unique symbol;

/** Where the router keeps its entries: `hashHistory()`, `pathHistory()` or `memoryHistory()`. */
export interface RouterHistory {
  readonly [history]: true;
}

export interface MemoryHistory extends RouterHistory {
  /** Moves by `delta` entries: -1 is Back, and 1 is Forward. Past either end, it does nothing. */
  go(delta: number): void;
}

export type View<P, D = undefined> = (
  params: P,
  params$: ReadonlySignal<P>,
  context: { data: Signal<D>; outlet: Node },
) => Child;

export type ErrorView = (error: unknown, retry: () => void) => Child;
export type LeaveHook = (to: RouteLocation, from: RouteLocation) => unknown;

export interface LoadContext<P> {
  params: P;
  query: URLSearchParams;
  /** `/path?query#anchor`. */
  url: string;
  signal: AbortSignal;
  /** The data of the nearest layout that has a loader. The router always gives it; a context built by hand need not. */
  parent?: <T = unknown>() => Promise<T>;
}

/** What the router gives a loader. */
export type FullLoadContext<P> = Required<LoadContext<P>>;

export interface GuardContext<P> {
  params: P;
  query: URLSearchParams;
  path: string;
  /** `/path?query#anchor`, as for the way back after signing in. */
  url: string;
}

interface Inherited {
  /** Shown in the route's place after 100 ms of waiting. Inherited; `null` opts out. */
  pending?: (() => Child) | null | undefined;
  /** Shown in the route's place on failure. Inherited; `null` opts out. */
  error?: ErrorView | null | undefined;
  /** If a loader fails for a view that is showing with the same params, the view stays, and `loadError` is set. Inherited. */
  keepOnError?: boolean | undefined;
}

export interface RoutesOptions extends Inherited {
  /** The default is that of the routers on the page, else `hashHistory()`. */
  history?: RouterHistory | undefined;
  /** `true` runs a guard again when a signal that it read changes, before any view under it sees the change. */
  liveGuards?: boolean | undefined;
  /** `false` leaves scrolling to the browser. */
  scroll?: boolean | undefined;
  /** `false` leaves focus where it is. */
  focus?: boolean | undefined;
  /** `true` swaps pages in a View Transition, where the browser has them. */
  transition?: boolean | undefined;
}

/** A route with params `P` whose loader gives `D`. */
export interface RouteObject<P, D = undefined, Context = LoadContext<P>> extends Inherited {
  /** Its result is the view's `data`. */
  load?: (context: Context) => D | PromiseLike<D>;
  // A method, so that a plain table, where `D` is unknown, takes a view that names its data.
  view?(...args: Parameters<View<P, NoInfer<D>>>): Child;
  /** Gives `true` to enter, `false` to stay put, or a path to redirect to. */
  guard?: (context: GuardContext<P>) => boolean | string | PromiseLike<boolean | string>;
  /** The module's default export is the view, and its named exports fill the other fields. */
  lazy?: () => PromiseLike<object>;
  /** A path, which may use the route's params. It keeps the query and the anchor unless it names its own. */
  redirect?: string;
  /** The view is made again when the result changes. Without it, the view stays while only its params change. */
  key?(params: P): unknown;
  title?: string | { of(params: P, data: NoInfer<D>): string }["of"];
  /** It shows over its layout. Opening and closing it keep the scroll, and focus returns to what opened it. */
  modal?: boolean | undefined;
  /** A param that fails its filter sends the path on to the next route. */
  filters?: { [K in keyof NoInfer<P>]?: RegExp | ((value: string) => boolean) };
}

/** A table with the keys of `T`, under a layout whose params are `Outer`. */
export type RouteTable<T = Record<string, unknown>, Outer = unknown> = {
  [K in keyof T]:
    | RouteEntry<Flat<Outer & PatternParams<K>>, T[K]>
    | (string extends K ? AnyDefinedRoute | AnyLayout<Flat<Outer & PatternParams<K>>> : never);
};

type RouteEntry<P, C> = View<P> | DefinedRoute<P> | (TableRoute<P> & { children?: RouteTable<C, P> });

/** A route that is written directly in a table. */
interface TableRoute<P> extends Omit<RouteObject<P, unknown>, "load"> {
  /**
   * Its result is the view's `data`.
   *
   * Inside the loader, `FromRouter` has its constraint, so `parent` is always there. In a call by hand, as in a test,
   * `FromRouter` has its default, which selects both branches, so `parent` may be left out.
   */
  // biome-ignore lint/suspicious/noExplicitAny: only `any` satisfies the constraint and selects both branches
  load?: <FromRouter extends true = any>(
    context: FromRouter extends true ? Required<LoadContext<P>> : LoadContext<P>,
  ) => unknown;
}

/** Under `satisfies RouteTable` the keys of `children` are not known, so any pattern is allowed there. */
interface AnyLayout<P> extends TableRoute<P> {
  children?: RouteTable;
}

declare const params: unique symbol;

/** What `defineRoute` gives. Its place in a table is what tells it its params. */
export interface DefinedRoute<P> {
  readonly [params]: (params: P) => void;
}

/** Under `satisfies RouteTable` the patterns are not known. They are checked where the table is given to `routes`. */
interface AnyDefinedRoute {
  readonly [params]: unknown;
}

type QueryValue = string | number | boolean | null | undefined;
export type Query<Q = Record<string, unknown>> =
  URLSearchParams | { [K in keyof Q]: QueryValue | readonly QueryValue[] };

type HrefParams<P> = {
  [K in keyof P as K extends "*" ? never : K]: string | number | Extract<P[K], undefined>;
} & ("*" extends keyof P ? { "*"?: string | number } : unknown);

export type HrefArguments<P, Q, Given = HrefParams<PatternParams<P>>> = object extends Given
  ? [params?: Given | null, query?: Query<Q>]
  : [params: Given, query?: Query<Q>];

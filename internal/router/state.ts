// The router's one record of state, and the shapes of what it holds.
//
//   RouterState ─ routers ─────▶ Router ─ outlet ─▶ ShownView ─ outlet ─▶ ShownView …    what is showing
//               └ navigations ─▶ Navigation ─ plans ─▶ Plan ─ matches ─▶ Match           what is on its way

import type { Item } from "../dom/ranges/items.js";
import type { Child } from "../dom/types/jsx.js";
import type { FetchedSignal } from "../reactive/fetched.js";
import type { Owner } from "../reactive/scope.js";
import type { ReadonlySignal } from "../reactive/types.js";
import type { Readable } from "../reactive/values.js";
import type { Entry, HistoryDriver } from "./history/driver.js";
import type { Params, Tree } from "./table/patterns.js";
import type { Route } from "./table/table.js";
import type { ErrorView, LeaveHook, NavigateOptions, RoutesOptions } from "./types.js";

export interface RouterState {
  history: Readable<HistoryDriver>;
  // Only `entries.ts` writes the next four.
  /** The entry whose page is showing. */
  shown: Readable<Entry>;
  /** Where a refusal returns to. It differs from `shown` while a pending view is up before the guards have passed. */
  accepted: Entry;
  /** The history's entry was pushed by a navigation that has shown nothing, so the next one takes it over. */
  isEntryProvisional?: boolean;
  /** Set while the history is on its way back to an entry. */
  restoring?: { done: Promise<void>; onMove(givingUp?: boolean): void } | undefined;
  /** How many routers, leave hooks and readers of the location need the history to be listened to. */
  listeners: number;
  unlisten?: () => void;

  /** Outer ones first. */
  routers: Readable<Router[]>;
  navigations: Set<Navigation>;
  navigating: Readable<boolean>;
  /** Counts the calls of `reload`. */
  reloads: number;
  /** Counted across navigations, since a router inside a view redirects in one of its own. */
  redirects: number;
  onIdle: (() => void)[];
  /** The last navigation to change the location. Its promise waits for the routers in its views, but not for a later page. */
  lastCompleted?: Navigation;

  /** Where each entry was scrolled to when it was left. */
  positions: Map<number, ScrollPosition>;
  /** Where scroll and focus go once every router has its view. */
  scrollAndFocus?: ScrollAndFocus | undefined;
  /** Set while a landing waits for content that has yet to come. */
  scrollRetry?: { position: ScrollPosition | undefined; stop(): void } | undefined;
  /** The modal routes that are showing, outermost first. */
  modals?: OpenModal[];
  releaseScroll?: (() => void) | undefined;
  /** The document's title before a route set one. */
  title?: string | undefined;

  // Set by the features that have their own import, so that an app without them has none of their code.
  begin?(state: RouterState, request: NavigationRequest, resolve: Navigation["resolve"]): void;
  leaveHooks?: Set<LeaveHook>;
  askToLeave?(state: RouterState, navigation: Navigation): Generator<unknown, boolean>;
  undoQuery?(state: RouterState, url: string): void;
  linkOptions?: WeakMap<Element, () => NavigateOptions>;
}

/** One call of `routes`. */
export interface Router {
  tree: Tree<Route>;
  options: RoutesOptions;
  target: Node;
  outlet: Outlet;
  scope: Owner;
  /** Runs the guards again, and the loaders and views that failed. Error views get it as `retry`. */
  retry(): void;
  /** The view that made this router, and that view's router. */
  host: { router: Router; view: ShownView } | undefined;
  /** The calls of guards and loaders that a view or a navigation still relies on. */
  calls: Readable<Call[]>;
  // Only `navigation/lifecycle.ts` writes the next two.
  /** Stands for the URL and the reload that it shows, or is catching up with. */
  locationKey?: string | undefined;
  /** The URL that it last showed in full. */
  shownUrl?: string;
}

/** Holds the view that shows at one place. */
export interface Outlet extends Readable<ShownView | undefined> {
  /** The scope in which it was last placed. */
  placedIn?: Owner | undefined;
}

export interface ShownView {
  /** Where the route inside this one shows. */
  outlet: Outlet;
  /** The route that it shows, or stands in for. */
  route?: Route | undefined;
  /** A pending, error or not-found view. */
  fallback?: () => Child;
  /** What a route's own view has in place of `standIn`. */
  instance?: RouteInstance;
  /** Takes its place if it throws. */
  error?: ErrorView | null | undefined;
  scope?: Owner;
  items?: Item[];
}

export interface RouteInstance {
  key: string | undefined;
  params: Readable<Params>;
  data: FetchedSignal<unknown>;
  /** The `revision` of its route when its loader last succeeded. */
  revision: number;
  /** What its last load threw, if it stayed all the same. */
  failure: Readable<unknown>;
  title: ReadonlySignal<string | undefined>;
  /** Counts its commits, since a title may read what is no signal. */
  commits: Readable<number>;
  /** The last call of its loader. */
  load?: LoaderCall | undefined;
  /** While a live guard is in doubt, the view's effects are held back. This holds the function that lets them go. */
  suspension: Readable<(() => void) | undefined>;
}

/**
 * Why a navigation began. Only a request changes the location, unless another kind is redirected.
 *
 * - `"request"`: `navigate`, a click, a form, or a move of the history.
 * - `"revalidation"`: routers are stale, after a write to the query, `reload()`, a retry or a change that a live guard read.
 * - `"save"`: a revalidation that only refetches after a save, so the guards that let the page in are not run again.
 * - `"new router"`: a router has joined the page.
 * - `"live guard"`: the shown page's live guards run again, while a request is on its way elsewhere.
 */
export type NavigationCause = "request" | "revalidation" | "save" | "new router" | "live guard";

export interface NavigationRequest extends NavigateOptions {
  url: string;
  cause: NavigationCause;
  /** For the causes `"new router"` and `"live guard"`: the only router that takes part, unless it redirects. */
  router?: Router;
  /** It began with Back or Forward. */
  traversed?: boolean;
  /** The browser has animated it already, as after a swipe. */
  isAnimated?: boolean | undefined;
  /** The link that was clicked. */
  link?: Element | undefined;
}

/** As much of a navigation as the history and the scroll need to know. */
export interface LocationChange extends NavigationRequest {
  /** It changes the location: it was asked for, or has been redirected. */
  changesLocation: boolean;
  /** The entry that was showing when it began. */
  from: Entry;
  /** It has pushed its entry, so another write replaces that. */
  pushed?: boolean;
  /** The outlets whose view or params it has changed, and whether the route there is another one. */
  changedOutlets: Map<Outlet, boolean>;
  /** It has changed the params of a view that stays, other than a modal one. */
  hasNewParams?: boolean | undefined;
}

export interface Navigation extends LocationChange {
  phase?: "asking" | "importing" | "guarding" | "loading";
  /** It has started to run, and has neither finished nor been cancelled. */
  isActive?: boolean;
  /** The generator of its latest run. A restart replaces it, and the earlier one is never resumed. */
  steps?: Generator<unknown> | undefined;
  resolve(shown: boolean): void;
  plans: Plan[];
  calls: Set<Call>;
  /** Routes that matched the path, and then turned it down. */
  notFoundRoutes: Route[];
  /** Shown in place of the page. */
  error?: Error;
  timer?: ReturnType<typeof setTimeout>;
  /** It has waited long enough for pending views to show. */
  isSlow?: boolean;
  /** Ends its wait for the loaders. */
  onLoaded?: (() => void) | undefined;
}

/** One router's part in a navigation. */
export interface Plan {
  router: Router;
  /** The nested routes, outermost first. */
  matches: Match[];
  /** The value of `reloads` that its loaders are for. */
  reloads: number;
}

export interface Match {
  /** Absent only beside a failure. */
  route: Route | undefined;
  params: Params;
  /** The view that shows this route already, and stays. */
  view?: ShownView | undefined;
  /** It is imported, and its guards have passed. */
  hasPassedGuards?: boolean;
  load?: LoaderCall | undefined;
  /** If its loader fails, its view stays. */
  keepsViewOnError?: boolean;
  failure?: Failure;
}

export interface Failure {
  error: unknown;
}

/** One call of a guard or a loader. */
export type Call = GuardCall | LoaderCall;

export interface CallRecord {
  route: Route;
  /** Owns the effects that the call created. */
  scope: Owner;
  /** The URL that the call is for. A navigation to another URL may take over an unfinished loader call. */
  targetUrl: string;
  /** The query, if the call read `context.query`. The result is valid only for that query. */
  readQuery?: string;
  /** The URL, if the call read `context.url`. The result is valid only for that URL. */
  readUrl?: string;
  /** The names that the call looked up in the query, or `null` if it iterated over the whole query. */
  readNames?: Set<string> | null;
  isDone?: boolean;
  result?: unknown;
  failure?: Failure;
  /** The page that is showing relies on this call. */
  isShown?: boolean;
}

export interface GuardCall extends CallRecord {
  kind: "guard";
  /** For a live guard: turns true once a signal that the guard read has changed. */
  outdated?: ReadonlySignal<boolean> | undefined;
}

export interface LoaderCall extends CallRecord {
  kind: "loader";
  /** Identifies the params, the reload and the revision of the route that the call is for. */
  key: string;
  /** Aborts the loader's `signal` when the call is dropped. It is removed once the result is shown. */
  controller: AbortController | undefined;
  /** The match of the nearest layout that has a loader. */
  layout: Match | undefined;
  /** That layout's call, if this loader called `parent()`. */
  parentCall?: LoaderCall | undefined;
  /** Resolves when an asynchronous loader is done. */
  settled?: PromiseLike<void> | undefined;
}

/** How the window was scrolled, and how tall its content was; then the same for each element around a view. */
export type ScrollPosition = [left: number, top: number, height?: number][];

export interface ScrollAndFocus {
  position?: ScrollPosition | undefined;
  anchor: string;
  /** Present if this is a new page. */
  changed?: LocationChange["changedOutlets"] | undefined;
  hasNewParams?: LocationChange["hasNewParams"];
  scroll?: boolean | undefined;
  /** Where the navigation began: its path, and the element that had been clicked or had focus. */
  source?: { path: string; element: Element | null | undefined } | undefined;
}

export interface OpenModal {
  outlet: Outlet;
  /** Where it was opened from, unless its layout came with it. */
  source: ScrollAndFocus["source"];
  /** How many segments the pattern of its layout has. */
  depth: number;
}

/** The navigation that is changing the location, if one is. */
export const findLocationChange = (state: RouterState): Navigation | undefined =>
  [...state.navigations].find(({ changesLocation: moves }) => moves);

/** The views under `outlet`, outermost first. Tracks. */
export function viewsAt(outlet: Outlet): ShownView[] {
  const view = outlet.get();
  return view ? [view, ...viewsAt(view.outlet)] : [];
}

/** Calls `fn` once no navigation is under way. It waits a microtask, since views are made as their batch ends. */
export function whenIdle(state: RouterState, fn: () => void): void {
  state.onIdle.push(fn);
  queueMicrotask(() => {
    if (state.navigations.size) return;
    for (const next of state.onIdle.splice(0)) {
      try {
        next();
      } catch (error) {
        // The later callbacks settle the promises of navigations.
        console.error(error);
      }
    }
  });
}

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
  /** The view that made this router, and that view's router. */
  host: { router: Router; view: ShownView } | undefined;
  /** The calls of guards and loaders that a view or a navigation still relies on. */
  calls: Readable<Call[]>;
  // Only `goals.ts` writes these.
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
  load?: Call | undefined;
  /** While a live guard is in doubt, the view's effects are held back. This holds the function that lets them go. */
  suspension: Readable<(() => void) | undefined>;
}

export interface NavigationRequest extends NavigateOptions {
  url: string;
  /** It was asked for, by `navigate`, a click or the history. Otherwise routers are catching up with the location. */
  asked?: boolean;
  /** It began with Back or Forward. */
  traversed?: boolean;
  /** The browser has animated it already, as after a swipe. */
  isAnimated?: boolean | undefined;
  /** The link that was clicked. */
  link?: Element | undefined;
  /** It only fetches again after a save, so the guards that have let the page in are not asked. */
  followsSave?: boolean;
  /** The router that is new to the page. It alone takes part, unless it redirects. */
  joining?: Router;
  /** It asks the live guards of the shown page again, beside a navigation that is on its way elsewhere. */
  rechecks?: boolean;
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
  load?: Call | undefined;
  /** If its loader fails, its view stays. */
  keepsViewOnError?: boolean;
  failure?: Failure;
}

export interface Failure {
  error: unknown;
}

/** One call of a guard or loader. */
export interface Call {
  route: Route;
  /** Owns the effects that it made. */
  scope: Owner;
  /** Of a loader: stands for its params and the reload. */
  key?: string;
  controller?: AbortController | undefined;
  /** The URL that it is for. An unfinished load may be taken over for another. */
  targetUrl: string;
  /** What it read of the location, if anything. */
  readQuery?: string;
  readUrl?: string;
  /** The names that it looked up in the query, or `null` if it went through all of it. */
  readNames?: Set<string> | null;
  /** Of a loader: the match of the nearest layout that has one, and that layout's load if `parent()` was called. */
  layout?: Match | undefined;
  parentCall?: Call | undefined;
  /** Resolves when it is done, if it had to be waited for. */
  settled?: PromiseLike<void> | undefined;
  isDone?: boolean;
  result?: unknown;
  failure?: Failure;
  /** The page that is showing relies on it. */
  isShown?: boolean;
  /** Of a live guard: true once a signal that it read has changed. */
  outdated?: ReadonlySignal<boolean> | undefined;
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

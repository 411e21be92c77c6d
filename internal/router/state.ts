// The state that all routers on the page share, and the types of its parts.
//
//   RouterState ─ routers ─────▶ Router ─ outlet ─▶ ShownView ─ outlet ─▶ ShownView …    what is rendered
//               └ navigations ─▶ Navigation ─ plans ─▶ Plan ─ matches ─▶ Match           what is in progress
//
// The history can be ahead of the page. While a navigation loads, the history is already at the new entry, and the
// "shown" entry is still the old one.
//
// Terms used throughout the router:
// - view: what a route renders.
// - layout: a route that has `children`. Its view renders the matched child route in an outlet.
// - live guard: a guard that runs again when a signal that it read changes. All are, unless `liveGuards` is false.
// - save: a change to a route's `data` that is being sent to the server (see `reactive/fetched.ts`).
// - scope: an owner, which disposes the effects created under it.

import type { Item } from "../dom/ranges/items.js";
import type { Child } from "../dom/types/jsx.js";
import type { FetchedSignal } from "../reactive/fetched.js";
import type { Source } from "../reactive/nodes.js";
import type { Owner } from "../reactive/scope.js";
import type { ReadonlySignal } from "../reactive/types.js";
import type { Readable } from "../reactive/values.js";
import type { Entry, HistoryDriver } from "./history/driver.js";
import type { Params, Tree } from "./table/patterns.js";
import type { Route } from "./table/table.js";
import type { ErrorView, LeaveHook, NavigateOptions, RoutesOptions } from "./types.js";

/** The state that all routers on the page share. `location/location.ts` creates the only instance. */
export interface RouterState {
  history: Readable<HistoryDriver>;
  // Only `navigation/entries.ts` writes the next four members.
  /** The history entry whose page is rendered. */
  shown: Readable<Entry>;
  /**
   * The entry to return to if a navigation is refused. It differs from `shown` while a pending view is rendered for a
   * route whose guards have not passed yet.
   */
  accepted: Entry;
  /**
   * The current history entry was pushed by a navigation that has not rendered anything. The next navigation replaces
   * that entry instead of pushing another.
   */
  isEntryProvisional?: boolean;
  /**
   * Set while `restoreEntry` waits for the history to move back to an entry, as after a refused Back. Call `onMove`
   * after each move of the history, or with `true` to stop waiting. `done` resolves when the wait is over.
   */
  restoring?: { done: Promise<void>; onMove(shouldGiveUp?: boolean): void } | undefined;
  /** How many routers, leave hooks and location signals need the history and click listeners. */
  listenerRefs: number;
  /** Removes the history and click listeners. */
  removeListeners?: () => void;

  /** The mounted routers, outermost first. */
  routers: Readable<Router[]>;
  /** The navigations in progress. */
  navigations: Set<Navigation>;
  navigating: Readable<boolean>;
  /** How many times `reload()` has been called. */
  reloads: number;
  /**
   * Counts redirects, to detect a loop. The count spans navigations, because a router nested in a view redirects in a
   * navigation of its own.
   */
  redirects: number;
  /** How many times a live guard has outdated its loaders since the routers were last idle, to detect a loop. */
  guardReloads: number;
  /** The callbacks that `whenIdle` has queued. */
  onIdle: (() => void)[];
  /**
   * The last navigation that changed the location. Its promise waits for the routers nested in its views, but resolves
   * early if a navigation to another page begins.
   */
  lastCompleted?: Navigation;

  /** The scroll position that each entry had when the user left it, by entry index. */
  positions: Map<number, ScrollPosition>;
  /** The scroll and focus change to apply once every router has rendered its view. */
  scrollAndFocus?: ScrollAndFocus | undefined;
  /** Set while `retryScroll` waits for content that has not rendered yet. */
  scrollRetry?: { position: ScrollPosition | undefined; stop(): void } | undefined;
  /** The open modal routes, outermost first. */
  modals?: OpenModal[];
  /** How many modal routes each history entry showed, by its index. `closeModal` looks for an entry with fewer. */
  modalCounts: Map<number, number>;
  /** Set while `closeModal` waits for the history to move. Resolves to whether the page at the new entry rendered. */
  pendingClose?: { promise: Promise<boolean>; resolve(didRender: boolean): void } | undefined;
  /** The URL that this document was loaded for, if a failed import caused the load. See `navigation/deploys.ts`. */
  reloadedFor?: string | null;
  /** The user has clicked or pressed a key since that load. */
  hasUserActed?: boolean;
  /** Set while the router manages scroll restoration. Hands scroll restoration back to the browser. */
  releaseScroll?: (() => void) | undefined;
  /** Set while a prefetch is calling a guard or a loader, which may not navigate. */
  runningPrefetch?: Prefetch | undefined;
  /** The document's title before a route set one. */
  originalTitle?: string | undefined;

  // Optional features set the remaining members, so that an app that does not import a feature does not bundle its
  // code.
  /** Starts a full navigation. Set by `routes` and `beforeLeave`. */
  beginNavigation?(state: RouterState, request: NavigationRequest, resolve: Navigation["resolve"]): void;
  leaveHooks?: Set<LeaveHook>;
  /** The router is about to unload the document, and the `leaveHooks` are not to be asked about that. */
  mayUnload?: boolean;
  /** Removes the `beforeunload` and `input` listeners. Set while there are `leaveHooks`. */
  stopAskingOnUnload?: () => void;
  /** Runs the `leaveHooks`, and returns whether they allow the navigation. Set by `beforeLeave`. */
  askToLeave?(state: RouterState, navigation: Navigation): Generator<unknown, boolean>;
  /** Reverts a write to the query that a guard has refused. Set by `searchParam`. */
  undoQuery?(state: RouterState, url: string): void;
  /** The options of each `<a>` that `Link` has created. */
  linkOptions?: WeakMap<Element, () => NavigateOptions & { prefetch: boolean | undefined }>;
}

/** A mounted router. Each call of `routes()` creates one. */
export interface Router {
  tree: Tree<Route>;
  options: RoutesOptions;
  /** The DOM node that the router is mounted in. */
  target: Node;
  /** Set while the target still shows the body that the server rendered. */
  removeServerContent: (() => void) | undefined;
  outlet: Outlet;
  scope: Owner;
  /** Reruns the guards, and the loaders and views that failed. Error views receive this function as `retry`. */
  retry(): void;
  /** Whether a route other than the top-level `*` matches `url`. */
  hasPageAt(url: string): boolean;
  /** For a nested router: the view that created it, and that view's router. */
  host: { router: Router; view: ShownView } | undefined;
  /** The guard and loader calls that a view or a navigation still depends on. */
  calls: Readable<Call[]>;
  /** The prefetches that no navigation has used up, by URL. */
  prefetches: Map<string, Prefetch>;
  // Only `navigation/lifecycle.ts` writes the next two members.
  /** Identifies the URL and the reload count that the router shows or is revalidating for. */
  locationKey?: string | undefined;
  /** The last URL that the router rendered completely, with no pending view. */
  shownUrl?: string;
}

/** The guards and loaders that have run for a link before its click. See `navigation/prefetches.ts`. */
export interface Prefetch {
  /** Whether nothing has happened since the start that could have changed the results. */
  isFresh(): boolean;
  /** Moves a loader call that is valid for `match` to the navigation, and returns that call. */
  take(navigation: Navigation, plan: Plan, match: Match): LoaderCall | undefined;
  /** Stops the prefetch, and keeps its results from being used. */
  spoil(): void;
  /** Ends the prefetch, and disposes the calls that it still has. */
  drop(): void;
}

/** A signal that holds the view to render at one level of nesting. */
export interface Outlet extends Readable<ShownView | undefined> {
  /** The scope in which the outlet was last rendered. */
  placedIn?: Owner | undefined;
}

/** The content of an outlet: either a route's own view (`instance`) or a `fallback`. */
export interface ShownView {
  /** The outlet for the child route. */
  outlet: Outlet;
  /** The route that this view renders, or is a fallback for. */
  route?: Route | undefined;
  /** Renders a pending, error or not-found view. */
  fallback?: () => Child;
  /** The fallback is an error view. */
  isError?: boolean;
  /** The state of the route's own view. Absent for a fallback. */
  instance?: RouteInstance;
  /** The error view that replaces this view if it throws. */
  error?: ErrorView | null | undefined;
  scope?: Owner;
  /** Records of the DOM nodes that the view rendered (see `dom/ranges/items.ts`). */
  items?: Item[];
}

/** The state of a route's view. It survives navigations for as long as the view stays mounted. */
export interface RouteInstance {
  /** The serialized result of the route's `key` function. A different key recreates the view. */
  key: string | undefined;
  params: Readable<Params>;
  data: FetchedSignal<unknown>;
  reads: ViewReads;
  /** The route's `revision` when its loader last succeeded. */
  revision: number;
  /** The error that the last guard or loader threw, if the view stayed mounted despite the error. */
  failure: Readable<unknown>;
  title: ReadonlySignal<string | undefined>;
  /** Incremented by each commit. This recomputes `title`, which may read values that are not signals. */
  commits: Readable<number>;
  /** The loader call that was last applied to this view. */
  load?: LoaderCall | undefined;
  /** The last loader call that succeeded. `data` holds its record. */
  loadedBy?: LoaderCall | undefined;
  /** A navigation has asked for another query, and no load has succeeded since. */
  awaitsNewQuery?: boolean;
  /** Set while the view's effects are suspended because a live guard must rerun. The function resumes them. */
  suspension: Readable<(() => void) | undefined>;
}

/** How a view has read its arguments. See `views/copies.ts`. */
export interface ViewReads {
  /** The params that the view has read from `params`. */
  paramNames: Set<string>;
  tracksParams?: boolean;
  /** The `params$` and `data` signals, its own or a layout's, that the view has read untracked while rendering. */
  copied: Set<Source>;
}

/**
 * Why a navigation began. Only a `"request"` changes the location, unless a navigation of another kind is redirected.
 *
 * - `"request"`: `navigate`, a click, a form, or a move of the history.
 * - `"revalidation"`: routers are stale, after a write to the query, `reload()`, a retry, or a change to a signal that
 *   a live guard read.
 * - `"save"`: a revalidation that only refetches after a save. The guards that already passed do not run again.
 * - `"new router"`: a router has been mounted.
 * - `"live guard"`: the shown page's live guards rerun while a request for another page is in progress.
 */
export type NavigationCause = "request" | "revalidation" | "save" | "new router" | "live guard";

/** The input that starts a navigation. */
export interface NavigationRequest extends NavigateOptions {
  url: string;
  cause: NavigationCause;
  /** For the causes `"new router"` and `"live guard"`: the only router that takes part, unless it redirects. */
  router?: Router;
  /** The navigation began with Back or Forward. */
  traversed?: boolean;
  /** The browser has already animated the navigation, as it does for a swipe gesture. */
  isAnimated?: boolean | undefined;
  /** The link that was clicked. */
  link?: Element | undefined;
}

/** The part of a navigation that the history, scroll and focus code needs. */
export interface LocationChange extends NavigationRequest {
  /** True if the cause is `"request"`, or if the navigation has been redirected. */
  changesLocation: boolean;
  /** The entry that was shown when the navigation began. */
  from: Entry;
  /** The navigation has pushed a history entry, so a later write of its URL replaces that entry. */
  pushed?: boolean;
  /** The outlets whose view or params the navigation changed. The value is true if the route itself changed. */
  changedOutlets: Map<Outlet, boolean>;
  /** The navigation changed the params of a view that stays mounted. Modal routes do not count. */
  hasNewParams?: boolean | undefined;
}

/** A navigation in progress. `navigation/navigation.ts` describes its phases. */
export interface Navigation extends LocationChange {
  phase?: "asking" | "importing" | "guarding" | "loading";
  /** The navigation has started, and has neither finished nor been cancelled. */
  isActive?: boolean;
  /** The generator of the latest run. A restart replaces the generator, and the earlier one is never resumed. */
  steps?: Generator<unknown> | undefined;
  /** Resolves the promise that `navigate` returned. */
  resolve(didRender: boolean): void;
  plans: Plan[];
  /** The guard and loader calls that this navigation depends on. */
  calls: Set<Call>;
  /** The routes that matched the path but were then ruled out, for example by `notFound()`. */
  notFoundRoutes: Route[];
  /** An error to render instead of the page. A redirect loop sets it. */
  error?: Error;
  /** The timer that sets `isSlow`. */
  timer?: ReturnType<typeof setTimeout>;
  /** The navigation has taken long enough for pending views to show. */
  isSlow?: boolean;
  /** The user has edited a control of the old page since the `leaveHooks` allowed this navigation. */
  wasEdited?: boolean;
  /** This is the record of a prefetch, which is not among the state's `navigations`. */
  isPrefetch?: boolean;
  /** Resumes the navigation while it waits for its loaders. */
  onLoaded?: (() => void) | undefined;
}

/** What one router will render when a navigation commits. */
export interface Plan {
  router: Router;
  /** The matched routes, outermost first. */
  matches: Match[];
  /** The value of `RouterState.reloads` when the plan was created. */
  reloads: number;
}

/** One matched route in a plan, and its progress through the navigation. */
export interface Match {
  /** Can be undefined only if `failure` is set. */
  route: Route | undefined;
  params: Params;
  /** The mounted view of this route, if the navigation can keep it. */
  view?: ShownView | undefined;
  /** The route has been imported, and its guards have passed. */
  hasPassedGuards?: boolean;
  load?: LoaderCall | undefined;
  /**
   * Whether the view stays mounted if the guard or the loader fails, instead of being replaced by an error view. It is
   * `"unseen"` if the view can stay but nothing observes `loadError`.
   */
  keepsViewOnError?: boolean | "unseen";
  failure?: Failure;
  /** The view stays as it is and its loader does not run, because its guard, or a layout's, has failed. */
  isFrozen?: boolean;
  /** What the route's own guard threw, if the view is frozen. */
  guardFailure?: Failure;
}

/** Wraps a thrown value, which may itself be `undefined`. */
export interface Failure {
  error: unknown;
}

/** One call of a guard or a loader. */
export type Call = GuardCall | LoaderCall;

/** The members that guard calls and loader calls share. */
export interface CallRecord {
  route: Route;
  /** Owns the effects that the call created. */
  scope: Owner;
  /** The URL that the call is for. A navigation to another URL may reuse an unfinished loader call. */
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
  /** The rendered page depends on this call. */
  isShown?: boolean;
  /** For a live guard or a prefetched loader: turns true once a signal that the call read has changed. */
  outdated?: ReadonlySignal<boolean> | undefined;
}

export interface GuardCall extends CallRecord {
  kind: "guard";
  /** For a live guard: whether the signals that it read hold other data now, and not just equal copies. */
  hasOtherInputs?: () => boolean;
}

export interface LoaderCall extends CallRecord {
  kind: "loader";
  /** Identifies the params, the reload and the revision of the route that the call is for. */
  key: string;
  /** The `writes` of the mounted view's `data` when the call started. */
  writesAtStart?: number | undefined;
  /** A signal that a guard above this loader read has changed, so the result may be another user's. */
  isOutdated?: boolean;
  /** Aborts the loader's `signal` when the call is disposed. Cleared once the result is rendered. */
  controller: AbortController | undefined;
  /** The match of the nearest layout that has a loader. */
  layout: Match | undefined;
  /** That layout's call, if this loader called `parent()`. */
  parentCall?: LoaderCall | undefined;
  /** Resolves when an asynchronous loader is done. */
  settled?: PromiseLike<void> | undefined;
}

/** The scroll offsets and content height of the window, followed by those of each element around a view. */
export type ScrollPosition = [left: number, top: number, height?: number][];

/** A request to scroll and move focus after a navigation. */
export interface ScrollAndFocus {
  /** The saved position to restore, as after Back, Forward or a reload. */
  position?: ScrollPosition | undefined;
  /** The URL's fragment, decoded and without the "#". */
  anchor: string;
  /** Set only if the navigation led to a new page. */
  changedOutlets?: LocationChange["changedOutlets"] | undefined;
  hasNewParams?: LocationChange["hasNewParams"];
  scroll?: boolean | undefined;
  /** Where the navigation began: its path, and the element that had been clicked or had focus. */
  source?: { path: string; element: Element | null | undefined } | undefined;
}

/** A route with `modal: true` that is currently rendered. */
export interface OpenModal {
  outlet: Outlet;
  /** Where the modal was opened from. Undefined if the same navigation also rendered the modal's layout. */
  source: ScrollAndFocus["source"];
  /** Where the page was scrolled to before the router scrolled to this modal's error view. */
  positionBeforeError?: ScrollPosition;
  /** The number of segments in the pattern of the modal's layout. */
  depth: number;
}

/** Returns the navigation in progress that changes the location, if there is one. */
export const findLocationChange = (state: RouterState): Navigation | undefined =>
  [...state.navigations].find(({ changesLocation }) => changesLocation);

/** Returns the views nested under `outlet`, outermost first. Subscribes the caller to each outlet. */
export function viewsAt(outlet: Outlet): ShownView[] {
  const view = outlet.get();
  return view ? [view, ...viewsAt(view.outlet)] : [];
}

/**
 * Calls `fn` once no navigation is in progress. It waits at least a microtask, because views render only when their
 * batch ends.
 */
export function whenIdle(state: RouterState, fn: () => void): void {
  state.onIdle.push(fn);
  queueMicrotask(() => {
    if (state.navigations.size) return;
    for (const next of state.onIdle.splice(0)) {
      try {
        next();
      } catch (error) {
        // Keep going, because the remaining callbacks resolve the promises of navigations.
        console.error(error);
      }
    }
  });
}

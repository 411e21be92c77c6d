// Creates the shared router state, and turns history moves, link clicks and `navigate` calls into navigations.
//
// A "move" is a change of the current history entry that no navigation made: Back, Forward, an edit of the hash, or a
// `pushState` by other code. `state.shown` is the history entry whose page is rendered, and `state.accepted` is the
// entry to return to if a navigation is refused. `state.listenerRefs` counts the users of the history and click
// listeners, so zero means that the router is not listening. See `../state.ts` for the other members.

import { invalidArgument } from "../../base/errors.js";
import { copy } from "../../base/plain.js";
import { invalidateSource } from "../../reactive/graph.js";
import { runWithOwner } from "../../reactive/scope.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import { hashDriver } from "../history/browser.js";
import type { Entry, HistoryDriver } from "../history/driver.js";
import {
  notifyLocationReaders,
  recordMove,
  showCurrentEntry,
  syncWithHistory,
  writeUrl,
} from "../navigation/entries.js";
import { updateRouter } from "../navigation/lifecycle.js";
import type { NavigationRequest, RouterState } from "../state.js";
import { whenIdle } from "../state.js";
import type { NavigateOptions } from "../types.js";
import { pathOf, splitUrl } from "../url.js";
import { scheduleScrollAndFocus } from "../views/scroll-and-focus.js";
import { clickedLink, interceptEvents } from "./clicks.js";

/**
 * The signal behind `state.shown`. While it has subscribers, the router listens to the history. While the router is not
 * listening, each read polls the history instead.
 */
class ShownEntry extends Readable<Entry> {
  /** The router state that this signal belongs to, not the `state` of a history entry. Set by `createState`. */
  declare state: RouterState;

  override get(): Entry {
    // `peek` is called for its side effect: it polls the history if the router is not listening.
    this.peek();
    const entry = super.get();
    // If the router is still not listening, nothing will report the next move. Invalidate the value that was just read,
    // so that a computed does not cache it, and polls again on its next read.
    if (!this.state.listenerRefs) invalidateSource(this);
    return entry;
  }

  override peek(): Entry {
    if (!this.state.listenerRefs) syncWithHistory(this.state);
    return this.value;
  }

  /** The reactive graph calls this with `true` for the first subscriber, and with `false` after the last has left. */
  watch(watched: boolean): void {
    if (watched) retainListeners(this.state);
    else releaseListeners(this.state);
  }
}

function createState(): RouterState {
  // The entry is a placeholder, because importing must not touch the browser. The first read or listener replaces it.
  const shown = new ShownEntry({ url: "/", index: 0 });
  shown.state = {
    history: new Readable(hashDriver),
    shown,
    accepted: shown.value,
    listenerRefs: 0,
    routers: new Readable([]),
    navigations: new Set(),
    navigating: new Readable(false),
    reloads: 0,
    redirects: 0,
    guardReloads: 0,
    onIdle: [],
    positions: new Map(),
    modalCounts: new Map(),
  };
  return shown.state;
}

/** The state that all routers, and all the functions of `routes.ts`, share. */
export const routerState: RouterState = /* @__PURE__ */ createState();

/** Intercepts link clicks under `target`. Returns a function that stops intercepting. */
export const listenToClicks = (state: RouterState, target: Partial<EventTarget>): (() => void) =>
  interceptEvents(target, "click", (event: MouseEvent) => actionForClick(state, event));

/** Starts listening to history moves and link clicks, and sets `state.removeListeners`. */
function addListeners(state: RouterState): void {
  syncWithHistory(state);
  const stopHistory = state.history.value.listen((isAnimated) => handleMove(state, isAnimated));
  const stopClicks = listenToClicks(state, globalThis);
  state.removeListeners = () => {
    // The router may be waiting for the history to move back after a refused navigation (see `restoreEntry` in
    // `entries.ts`). Without listeners that move would never be reported, so stop waiting.
    state.restoring?.onMove(/* shouldGiveUp */ true);
    stopHistory();
    stopClicks();
  };
}

/** Keeps the history and click listeners attached until a matching call of `releaseListeners`. */
export function retainListeners(state: RouterState): void {
  if (!state.listenerRefs++) addListeners(state);
}

/** Undoes one call of `retainListeners`. The last release removes the listeners. */
export function releaseListeners(state: RouterState): void {
  if (--state.listenerRefs) return;
  state.removeListeners!();
  // With no listener, nothing notifies computeds of a location change, so invalidate their cached values.
  invalidateSource(state.shown);
}

/** Switches to another history. Call it only while no router is mounted. */
export function setHistory(state: RouterState, history: HistoryDriver): void {
  if (history === state.history.value) return;
  if (state.listenerRefs) state.removeListeners!();
  writeIfChanged(state.history, history);
  if (state.listenerRefs) addListeners(state);
  notifyLocationReaders(state);
}

/**
 * Polls the history. If the history has moved, navigates to its new entry. `isAnimated` says that the browser has
 * already animated the move, as it does for a swipe gesture.
 */
export function handleMove(state: RouterState, isAnimated?: boolean): void {
  const history = state.history.value;
  // An event may still arrive after the listeners have been removed.
  const moveKind = state.listenerRefs && history.poll(state.shown.value.url);
  // `recordMove` returns false while the router is itself moving the history back, which needs no navigation.
  if (!moveKind || !recordMove(state, moveKind)) return;
  const entry = history.current();
  // Other code may push an entry for the same URL, for example for a dialog. That must not scroll the page.
  const traversed = moveKind === "traversed";
  const scroll = traversed || entry.url !== state.shown.value.url ? undefined : false;
  // If `closeModal` asked for this move, its promise receives the result of the navigation.
  const resolve = state.pendingClose?.resolve;
  state.pendingClose = undefined;
  // Use `replace`, because the history is already at this entry. The cause "request" marks a change of location, as
  // opposed to a revalidation of the current page.
  requestNavigation(state, { ...entry, cause: "request", replace: true, traversed, scroll, isAnimated }, resolve);
}

/** Starts a navigation. `state.beginNavigation` is set only once the app has called `routes` or `beforeLeave`. */
function requestNavigation(
  state: RouterState,
  request: NavigationRequest,
  resolve: (didRender: boolean) => void = () => {},
): void {
  updateRouter(state, () => (state.beginNavigation ?? navigateWithoutRouter)(state, request, resolve));
}

/**
 * Navigates in an app that has no router and no leave hook: writes the URL, then scrolls and moves focus. This lets
 * such an app leave the full navigation code out of its bundle.
 */
function navigateWithoutRouter(
  state: RouterState,
  request: NavigationRequest,
  resolve: (didRender: boolean) => void,
): void {
  const change = { ...request, changesLocation: true, from: state.shown.value, changedOutlets: new Map() };
  let hasArrived = false;
  try {
    writeUrl(state, change);
    showCurrentEntry(state, /* isAccepted */ true);
    hasArrived = true;
    scheduleScrollAndFocus(state, change);
  } finally {
    whenIdle(state, () => resolve(hasArrived));
  }
}

/** Returns where the router goes for `link`, or `undefined` to leave it to the browser. `path` is its event's path. */
export function targetOfLink(state: RouterState, link: Element, path: EventTarget[]): string | undefined {
  const isInRouter = state.routers.value.some((router) => path.includes(router.target));
  const target = state.history.value.targetOf(link, isInRouter);
  return target && (state.linkOptions?.has(link) || !isServersFile(state, target)) ? target : undefined;
}

/** Returns a function that navigates to the clicked link, or `undefined` to leave the click to the browser. */
function actionForClick(state: RouterState, event: MouseEvent): (() => void) | undefined {
  const link = clickedLink(event);
  const target = link && targetOfLink(state, link, event.composedPath());
  if (!target) return undefined;
  return () => runWithOwner(undefined, () => navigateTo(state, target, state.linkOptions?.get(link)?.(), link));
}

/** Whether `target` is a real path that ends in a file's extension, and for which no router has a page. */
function isServersFile({ history, shown, routers }: RouterState, target: string): boolean {
  const url = history.value.resolve(target, shown.value.url);
  const isFile = history.value.usesPaths && !target.startsWith("#") && /\.[^/]+$/.test(splitUrl(url)[0]);
  return !!isFile && pathOf(url) !== pathOf(shown.value.url) && !routers.value.some((router) => router.hasPageAt(url));
}

/** Call it before a change of the location. If a prefetch has asked for that, the change is left to the click. */
export function stopsPrefetch({ runningPrefetch }: RouterState): boolean {
  runningPrefetch?.spoil();
  return !!runningPrefetch;
}

/** Implements `navigate`. `link` is the element that triggered the navigation, if any. */
export function navigateTo(
  state: RouterState,
  target: string,
  options?: NavigateOptions,
  link?: Element,
): Promise<boolean> {
  if (stopsPrefetch(state)) return Promise.resolve(false);
  const settings = {
    replace: options?.replace,
    scroll: options?.scroll,
    state: copyState(options?.state),
    cause: "request" as const,
  };
  // The history may have moved without its event having fired yet. Catch up first, because `target` may be relative.
  handleMove(state);
  const url = state.history.value.resolve(target, state.shown.peek().url);
  return new Promise((resolve) => requestNavigation(state, { ...settings, url, link }, resolve));
}

/** Clones history state as the browser does, so that the app sees the same value before and after a reload. */
export function copyState(value: unknown): unknown {
  try {
    // Jest's jsdom has no `structuredClone`.
    return (globalThis.structuredClone ?? copy)(value);
  } catch {
    throw invalidArgument("navigate", value, "plain data as state");
  }
}

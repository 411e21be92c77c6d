// Creates the shared router state, and turns history moves, link clicks and `navigate` calls into navigations.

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
import { scheduleScrollAndFocus } from "../views/scroll-and-focus.js";
import { clickedLink, interceptEvents } from "./clicks.js";

/**
 * The signal behind `state.shown`. While it has subscribers, the router listens to the history. While the router is not
 * listening, each read polls the history instead.
 */
class ShownEntry extends Readable<Entry> {
  declare state: RouterState;

  override get(): Entry {
    this.peek();
    const entry = super.get();
    if (!this.state.listenerRefs) invalidateSource(this);
    return entry;
  }

  override peek(): Entry {
    if (!this.state.listenerRefs) syncWithHistory(this.state);
    return this.value;
  }

  watch(watched: boolean): void {
    if (watched) retainListeners(this.state);
    else releaseListeners(this.state);
  }
}

function createState(): RouterState {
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

function listen(state: RouterState): void {
  syncWithHistory(state);
  const stopHistory = state.history.value.listen((isAnimated) => handleMove(state, isAnimated));
  const stopClicks = listenToClicks(state, globalThis);
  state.unlisten = () => {
    state.restoring?.onMove(true);
    stopHistory();
    stopClicks();
  };
}

/** Keeps the history and click listeners attached until a matching call of `releaseListeners`. */
export function retainListeners(state: RouterState): void {
  if (!state.listenerRefs++) listen(state);
}

/** Undoes one call of `retainListeners`. The last release removes the listeners. */
export function releaseListeners(state: RouterState): void {
  if (--state.listenerRefs) return;
  state.unlisten!();
  // With no listener, nothing notifies computeds of a location change, so invalidate their cached values.
  invalidateSource(state.shown);
}

/** Switches to another history. Call it only while no router is mounted. */
export function setHistory(state: RouterState, history: HistoryDriver): void {
  if (history === state.history.value) return;
  if (state.listenerRefs) state.unlisten!();
  writeIfChanged(state.history, history);
  if (state.listenerRefs) listen(state);
  notifyLocationReaders(state);
}

/** Polls the history. If the history has moved, navigates to its new entry. */
export function handleMove(state: RouterState, isAnimated?: boolean): void {
  const history = state.history.value;
  // An event may still arrive after the listeners have been removed.
  const moveKind = state.listenerRefs && history.poll(state.shown.value.url);
  if (!moveKind || !recordMove(state, moveKind)) return;
  const entry = history.current();
  // Other code may push an entry for the same URL, for example for a dialog. That must not scroll the page.
  const scroll = moveKind === "traversed" || entry.url !== state.shown.value.url;
  const { onMoveResult } = state;
  state.onMoveResult = undefined;
  const traversed = moveKind === "traversed";
  requestNavigation(state, { ...entry, cause: "request", replace: true, traversed, scroll, isAnimated }, onMoveResult);
}

function requestNavigation(
  state: RouterState,
  request: NavigationRequest,
  resolve: (shown: boolean) => void = () => {},
): void {
  updateRouter(state, () => (state.begin ?? navigateWithoutRouter)(state, request, resolve));
}

/**
 * Navigates in an app that has no router and no leave hook: writes the URL, then scrolls and moves focus. This lets
 * such an app leave the full navigation code out of its bundle.
 */
function navigateWithoutRouter(
  state: RouterState,
  request: NavigationRequest,
  resolve: (shown: boolean) => void,
): void {
  const change = { ...request, changesLocation: true, from: state.shown.value, changedOutlets: new Map() };
  let hasArrived = false;
  try {
    writeUrl(state, change);
    showCurrentEntry(state, true);
    hasArrived = true;
    scheduleScrollAndFocus(state, change);
  } finally {
    whenIdle(state, () => resolve(hasArrived));
  }
}

function actionForClick(state: RouterState, event: MouseEvent): (() => void) | undefined {
  const link = clickedLink(event);
  if (!link) return undefined;
  const inView = state.routers.value.some(({ target }) => event.composedPath().includes(target));
  const target = state.history.value.targetOf(link, inView);
  return target
    ? () => runWithOwner(undefined, () => navigateTo(state, target, state.linkOptions?.get(link)?.(), link))
    : undefined;
}

/** Implements `navigate`. `link` is the element that triggered the navigation, if any. */
export function navigateTo(
  state: RouterState,
  target: string,
  options?: NavigateOptions,
  link?: Element,
): Promise<boolean> {
  const settings = {
    replace: options?.replace,
    scroll: options?.scroll,
    state: copyState(options?.state),
    cause: "request" as const,
  };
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

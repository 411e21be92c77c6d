// The way into the router from outside: listening to the history and to clicks, and reading the location.

import { invalidArgument } from "../../base/errors.js";
import { copy } from "../../base/plain.js";
import { invalidateSource } from "../../reactive/graph.js";
import { runWithOwner } from "../../reactive/scope.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import { hash } from "../history/browser.js";
import type { Entry, HistoryDriver } from "../history/driver.js";
import { noteMove, notifyLocationReaders, showCurrentEntry, syncWithHistory, writeUrl } from "../navigation/entries.js";
import { updateRouter } from "../navigation/lifecycle.js";
import type { NavigationRequest, RouterState } from "../state.js";
import { whenIdle } from "../state.js";
import type { NavigateOptions } from "../types.js";
import { scheduleScrollAndFocus } from "../views/scroll-and-focus.js";
import { clickedLink, interceptEvents } from "./clicks.js";

/** The shown entry. While something observes it the history is listened to; otherwise each read asks the history. */
class ShownEntry extends Readable<Entry> {
  declare state: RouterState;

  override get(): Entry {
    this.peek();
    const entry = super.get();
    if (!this.state.listeners) invalidateSource(this);
    return entry;
  }

  override peek(): Entry {
    if (!this.state.listeners) syncWithHistory(this.state);
    return this.value;
  }

  watch(watched: boolean): void {
    if (watched) addListener(this.state);
    else removeListener(this.state);
  }
}

function createState(): RouterState {
  const shown = new ShownEntry({ url: "/", index: 0 });
  shown.state = {
    history: new Readable(hash),
    shown,
    accepted: shown.value,
    listeners: 0,
    routers: new Readable([]),
    navigations: new Set(),
    navigating: new Readable(false),
    reloads: 0,
    redirects: 0,
    onIdle: [],
    positions: new Map(),
  };
  return shown.state;
}

/** The record that the module-level calls use. */
export const routerState: RouterState = /* @__PURE__ */ createState();

export const listenToClicks = (state: RouterState, target: Partial<EventTarget>): (() => void) =>
  interceptEvents(target, "click", (event: MouseEvent) => claimClick(state, event));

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

/** Has the history listened to until `removeListener`. */
export function addListener(state: RouterState): void {
  if (!state.listeners++) listen(state);
}

export function removeListener(state: RouterState): void {
  if (--state.listeners) return;
  state.unlisten!();
  // From now on nothing would tell a computed that the location has changed.
  invalidateSource(state.shown);
}

/** Changes the history in use. Call it with no router on the page. */
export function useHistory(state: RouterState, history: HistoryDriver): void {
  if (history === state.history.value) return;
  if (state.listeners) state.unlisten!();
  writeIfChanged(state.history, history);
  if (state.listeners) listen(state);
  notifyLocationReaders(state);
}

/** Navigates to wherever the history has moved, if it has. */
export function handleMove(state: RouterState, isAnimated?: boolean): void {
  const history = state.history.value;
  // An event may still be on its way after the last listener has gone.
  const moved = state.listeners && history.poll(state.shown.value.url);
  if (!moved || !noteMove(state, moved)) return;
  const entry = history.current();
  // Other code may push an entry for the same URL, as for a dialog. That is no reason to scroll.
  const scroll = moved === "traversed" || entry.url !== state.shown.value.url;
  request(state, { ...entry, cause: "request", replace: true, traversed: moved === "traversed", scroll, isAnimated });
}

function request(state: RouterState, given: NavigationRequest, resolve: (shown: boolean) => void = () => {}): void {
  updateRouter(state, () => (state.begin ?? moveAtOnce)(state, given, resolve));
}

/** All that a navigation comes to in an app with no router and no leave hook, which then has none of their code. */
function moveAtOnce(state: RouterState, given: NavigationRequest, resolve: (shown: boolean) => void): void {
  const move = { ...given, changesLocation: true, from: state.shown.value, changedOutlets: new Map() };
  let hasArrived = false;
  try {
    writeUrl(state, move);
    showCurrentEntry(state, true);
    hasArrived = true;
    scheduleScrollAndFocus(state, move);
  } finally {
    whenIdle(state, () => resolve(hasArrived));
  }
}

function claimClick(state: RouterState, event: MouseEvent): (() => void) | undefined {
  const link = clickedLink(event);
  if (!link) return undefined;
  const inView = state.routers.value.some(({ target }) => event.composedPath().includes(target));
  const target = state.history.value.targetOf(link, inView);
  return target
    ? () => runWithOwner(undefined, () => navigateTo(state, target, state.linkOptions?.get(link)?.(), link))
    : undefined;
}

export function navigateTo(
  state: RouterState,
  target: string,
  options?: NavigateOptions,
  link?: Element,
): Promise<boolean> {
  const wishes = {
    replace: options?.replace,
    scroll: options?.scroll,
    state: copyState(options?.state),
    cause: "request" as const,
  };
  handleMove(state);
  const url = state.history.value.resolve(target, state.shown.peek().url);
  return new Promise((resolve) => request(state, { ...wishes, url, link }, resolve));
}

/** As the browser will keep it, so that it is the same now as after a reload. */
export function copyState(value: unknown): unknown {
  try {
    // Jest's jsdom has no `structuredClone`.
    return (globalThis.structuredClone ?? copy)(value);
  } catch {
    throw invalidArgument("navigate", value, "plain data as state");
  }
}

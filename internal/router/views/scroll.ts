// Reads, saves and restores scroll positions, for the window and for the elements around the router's views.
//
// An outlet is a signal that holds the view at one level of nesting.
// `state.shown` is the history entry whose page is rendered.
// A history's `viewport` is absent if that history must not affect the page's scroll position.
// `state.scrollRetry` is set while a scroll is being retried, because the content to scroll to has not rendered yet.
// `unshadowed(node)` reaches a DOM member even on a form that has a control of the same name.

import { unshadowed } from "../../base/unshadowed.js";
import { nodesOf } from "../../dom/ranges/items.js";
import { DISPOSED } from "../../reactive/scope.js";
import { combineDisposers, listenTo } from "../history/driver.js";
import { type Outlet, type RouterState, type ScrollPosition, viewsAt } from "../state.js";

/** Whether no mounted router has set `option` to `false`. */
export const isOptionEnabled = (state: RouterState, option: "scroll" | "focus") =>
  state.routers.value.every(({ options }) => options[option] !== false);

const storageKey = (state: RouterState) => `signalbox:scroll:${state.history.value.viewport!.appId()}`;

/** Returns the top-level DOM nodes of the view in `outlet`, or none if the view is unrendered or disposed. */
function nodesAt({ value: view }: Outlet): Node[] {
  return view?.items && view.scope?.state !== DISPOSED ? view.items.flatMap(nodesOf) : [];
}

/** Returns the top-level elements of the view in `outlet`. */
export const elementsAt = (outlet: Outlet) => nodesAt(outlet).filter((node) => node.nodeType === 1) as HTMLElement[];

/** Returns the ancestors of `node`, outermost first, followed by `node`. It crosses <slot>s and shadow roots. */
export function ancestorsAndSelf(node: Node | null | undefined): Node[] {
  if (!node) return [];
  const { assignedSlot, parentNode, host } = unshadowed(node as Element & ShadowRoot);
  return [...ancestorsAndSelf(assignedSlot ?? parentNode ?? host), node];
}

/**
 * Returns the window and every element that may scroll these views: the ancestors of each view, and the view's root
 * element if it has exactly one.
 */
function windowAndScrollers(outlets: Outlet[]): (Window | Element)[] {
  const nodes = outlets.flatMap((outlet) => {
    const [root, second] = elementsAt(outlet);
    return ancestorsAndSelf(root && !second ? root : nodesAt(outlet)[0]?.parentNode);
  });
  const elements = nodes.filter((node) => node.nodeType === 1 && node !== document.documentElement) as Element[];
  return [window, ...new Set(elements)];
}

/** Returns every outlet of every router, outermost first. */
export const allOutlets = (state: RouterState) =>
  state.routers.value.flatMap(({ outlet }) => [outlet, ...viewsAt(outlet).map((view) => view.outlet)]);

/** Returns the elements whose offsets make up a `ScrollPosition`, in the same order. */
export function scrollingElements(state: RouterState): Element[] {
  const [, ...elements] = windowAndScrollers(allOutlets(state)) as Element[];
  return [document.scrollingElement ?? document.documentElement, ...elements];
}

/** Returns the offsets and content height of the window (index 0) and of each element that may scroll a view. */
export const readPosition = (state: RouterState): ScrollPosition =>
  scrollingElements(state)
    .map(unshadowed)
    .map(({ scrollLeft, scrollTop, scrollHeight }, index) =>
      index ? [scrollLeft, scrollTop, scrollHeight] : [scrollX, scrollY, scrollHeight],
    );

/** Saves the scroll position of the shown entry, if the history has moved to another entry. */
export function savePosition(state: RouterState): void {
  const history = state.history.value;
  const { index } = state.shown.value;
  // `releaseScroll` is set only while the router manages scrolling. `scrollAndFocus` is a scroll that is still
  // scheduled, so the current position is not one that the user chose. During a retry, save the position it aims for.
  if (state.releaseScroll && !state.scrollAndFocus && history.current().index !== index) {
    state.positions.set(index, state.scrollRetry?.position ?? readPosition(state));
  }
}

/** Browsers keep at most this many history entries. */
export const MAX_ENTRIES = 100;

/**
 * Deletes the positions of the entries that a push to `index` has dropped: the Forward entries and, in a full history,
 * the oldest entries.
 */
export function forgetPositions(state: RouterState, index: number): void {
  for (const other of state.positions.keys()) {
    if (other >= index || other <= index - MAX_ENTRIES) state.positions.delete(other);
  }
}

/** Takes over scroll restoration from the browser, or hands it back, according to the mounted routers' options. */
export function manageScroll(state: RouterState): void {
  const { viewport } = state.history.value;
  const isWanted = viewport && state.routers.value.length && isOptionEnabled(state, "scroll");
  if (!isWanted) {
    state.scrollRetry?.stop();
    state.releaseScroll?.();
    state.releaseScroll = undefined;
  } else if (!state.releaseScroll) {
    state.releaseScroll = combineDisposers([
      // Turns off the browser's scroll restoration, and returns a function that restores the previous setting.
      viewport.takeScroll(),
      listenTo(globalThis, { pagehide: () => storePositions(state) }),
    ]);
  }
}

/**
 * Saves the positions in `sessionStorage`, so that they survive a reload. The history entry cannot hold them, because
 * Chromium ignores a history write during `pagehide`.
 */
function storePositions(state: RouterState): void {
  state.positions.set(state.shown.value.index, state.scrollRetry?.position ?? readPosition(state));
  try {
    sessionStorage.setItem(storageKey(state), JSON.stringify([...state.positions]));
  } catch {
    // With storage blocked, a reload starts at the top.
  }
}

/**
 * Loads the positions that were stored before a reload or a visit to another site. Returns the position of the shown
 * entry.
 */
export function loadStoredPositions(state: RouterState): ScrollPosition | undefined {
  try {
    const [load] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    const stored = JSON.parse(sessionStorage.getItem(storageKey(state))!);
    sessionStorage.removeItem(storageKey(state));
    // A load of type "navigate" is a fresh visit, whose entry indexes are unrelated to the stored positions.
    if (load!.type !== "navigate") state.positions = new Map(stored);
    return stored ? state.positions.get(state.shown.value.index) : undefined;
  } catch {
    return undefined;
  }
}

/** Scrolls the window and the elements around `outlets` to `position`, or to the top if there is no `position`. */
export function scrollViews(outlets: Outlet[], position?: ScrollPosition): void {
  windowAndScrollers(outlets).forEach((scroller, index) => {
    const { 0: left = 0, 1: top = 0 } = position?.[index] ?? [];
    unshadowed(scroller).scrollTo({ left, top, behavior: "instant" });
  });
}

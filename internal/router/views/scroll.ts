// Where a page is scrolled to: in the window, and in the elements around its views.

import { unshadowed } from "../../base/unshadowed.js";
import { nodesOf } from "../../dom/ranges/items.js";
import { DISPOSED } from "../../reactive/scope.js";
import { combineDisposers, listenTo } from "../history/driver.js";
import { type Outlet, type RouterState, type ScrollPosition, viewsAt } from "../state.js";

export const isOptionEnabled = (state: RouterState, option: "scroll" | "focus") =>
  state.routers.value.every(({ options }) => options[option] !== false);

const storageKey = (state: RouterState) => `signalbox:scroll:${state.history.value.viewport!.id()}`;

function nodesAt({ value: view }: Outlet): Node[] {
  return view?.items && view.scope?.state !== DISPOSED ? view.items.flatMap(nodesOf) : [];
}

export const elementsAt = (outlet: Outlet) => nodesAt(outlet).filter((node) => node.nodeType === 1) as HTMLElement[];

/** `node` and all that it shows inside, outermost first. */
export function ancestorsAndSelf(node: Node | null | undefined): Node[] {
  if (!node) return [];
  const { assignedSlot, parentNode, host } = unshadowed(node as Element & ShadowRoot);
  return [...ancestorsAndSelf(assignedSlot ?? parentNode ?? host), node];
}

/** The window, and whatever else may scroll these views: the elements around each, and its root if it has just one. */
function scrollers(outlets: Outlet[]): (Window | Element)[] {
  const nodes = outlets.flatMap((outlet) => {
    const [root, second] = elementsAt(outlet);
    return ancestorsAndSelf(root && !second ? root : nodesAt(outlet)[0]?.parentNode);
  });
  const elements = nodes.filter((node) => node.nodeType === 1 && node !== document.documentElement) as Element[];
  return [window, ...new Set(elements)];
}

export const allOutlets = (state: RouterState) =>
  state.routers.value.flatMap(({ outlet }) => [outlet, ...viewsAt(outlet).map((view) => view.outlet)]);

/** The elements whose offsets make up a `Position`. */
export function scrollingElements(state: RouterState): Element[] {
  const [, ...elements] = scrollers(allOutlets(state)) as Element[];
  return [document.scrollingElement ?? document.documentElement, ...elements];
}

export const readPosition = (state: RouterState): ScrollPosition =>
  scrollingElements(state)
    .map(unshadowed)
    .map(({ scrollLeft, scrollTop, scrollHeight }, index) =>
      index ? [scrollLeft, scrollTop, scrollHeight] : [scrollX, scrollY, scrollHeight],
    );

/** Notes where the shown entry is scrolled to, if the history has left it. */
export function savePosition(state: RouterState): void {
  const history = state.history.value;
  const { index } = state.shown.value;
  // Before it has landed, the page is not where the user left it.
  if (state.releaseScroll && !state.scrollAndFocus && history.current().index !== index) {
    state.positions.set(index, state.scrollRetry?.position ?? readPosition(state));
  }
}

/** Browsers keep at most this many entries. */
const MAX_ENTRIES = 100;

/** Drops the positions of the entries that a push to `index` has dropped: later ones, and in a full history the oldest. */
export function forgetPositions(state: RouterState, index: number): void {
  for (const other of state.positions.keys()) {
    if (other >= index || other <= index - MAX_ENTRIES) state.positions.delete(other);
  }
}

/** Takes scroll restoration from the browser for as long as the routers want that. */
export function manageScroll(state: RouterState): void {
  const { viewport: page } = state.history.value;
  const isWanted = page && state.routers.value.length && isOptionEnabled(state, "scroll");
  if (!isWanted) {
    state.scrollRetry?.stop();
    state.releaseScroll?.();
    state.releaseScroll = undefined;
  } else if (!state.releaseScroll) {
    state.releaseScroll = combineDisposers([
      page.takeScroll(),
      listenTo(globalThis, { pagehide: () => storePositions(state) }),
    ]);
  }
}

/** Keeps the positions over a reload. Not in the history entry, because Chromium ignores a write as the page hides. */
function storePositions(state: RouterState): void {
  state.positions.set(state.shown.value.index, state.scrollRetry?.position ?? readPosition(state));
  try {
    sessionStorage.setItem(storageKey(state), JSON.stringify([...state.positions]));
  } catch {
    // With storage blocked, a reload starts at the top.
  }
}

/** The positions that were kept over a reload, or while the user was at another site. Gives that of the shown entry. */
export function restorePositions(state: RouterState): ScrollPosition | undefined {
  try {
    const [load] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    const stored = JSON.parse(sessionStorage.getItem(storageKey(state))!);
    sessionStorage.removeItem(storageKey(state));
    if (load!.type !== "navigate") state.positions = new Map(stored);
    return stored ? state.positions.get(state.shown.value.index) : undefined;
  } catch {
    return undefined;
  }
}

/** Scrolls the window and the elements around `outlets`: to `position`, or with none to the top. */
export function scrollViews(outlets: Outlet[], position?: ScrollPosition): void {
  scrollers(outlets).forEach((scroller, index) => {
    const { 0: left = 0, 1: top = 0 } = position?.[index] ?? [];
    unshadowed(scroller).scrollTo({ left, top, behavior: "instant" });
  });
}

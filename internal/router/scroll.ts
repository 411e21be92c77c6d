// What a browser does on reaching a page: scroll, and move focus.

import { nodesOf } from "../dom/items.js";
import { listenTo, together } from "./history.js";
import { whenIdle } from "./runner.js";
import { type Landing, type Move, type Outlet, type Position, type RouterState, viewsAt } from "./state.js";
import { parseUrl, pathOf, queryOf } from "./url.js";

const wants = (state: RouterState, option: "scroll" | "focus") =>
  state.routers.value.every(({ options }) => options[option] !== false);

const storageKey = (state: RouterState) => `signalbox:scroll:${state.history.value.page!.id()}`;

function nodesAt({ value: view }: Outlet): Node[] {
  return view?.items && !view.scope?.ended ? view.items.flatMap(nodesOf) : [];
}

const elementsAt = (outlet: Outlet) => nodesAt(outlet).filter((node) => node.nodeType === 1) as HTMLElement[];

/** `node` and all that it shows inside, outermost first. */
const around = (node: Node | null | undefined): Node[] =>
  node ? [...around((node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host), node] : [];

/** The window, and whatever else may scroll these views: the elements around each, and its root if it has just one. */
function scrollers(outlets: Outlet[]): (Window | Element)[] {
  const nodes = outlets.flatMap((outlet) => {
    const [root, second] = elementsAt(outlet);
    return around(root && !second ? root : nodesAt(outlet)[0]?.parentNode);
  });
  const elements = nodes.filter((node) => node.nodeType === 1 && node !== document.documentElement) as Element[];
  return [window, ...new Set(elements)];
}

const allOutlets = (state: RouterState) =>
  state.routers.value.flatMap(({ outlet }) => [outlet, ...viewsAt(outlet).map((view) => view.outlet)]);

function readPosition(state: RouterState): Position {
  const [, ...elements] = scrollers(allOutlets(state)) as Element[];
  return [[scrollX, scrollY], ...elements.map((element): Position[0] => [element.scrollLeft, element.scrollTop])];
}

/** Notes where the shown entry is scrolled to, if the history has left it. */
export function savePosition(state: RouterState): void {
  const history = state.history.value;
  const { index } = state.shown.value;
  // Before it has landed, the page is not where the user left it.
  if (state.releaseScroll && !state.landing && history.current().index !== index) {
    state.positions.set(index, readPosition(state));
  }
}

/** Takes scroll restoration from the browser for as long as the routers want that. */
export function manageScroll(state: RouterState): void {
  const { page } = state.history.value;
  const isWanted = page && state.routers.value.length && wants(state, "scroll");
  if (!isWanted) {
    state.releaseScroll?.();
    state.releaseScroll = undefined;
  } else if (!state.releaseScroll) {
    state.releaseScroll = together([
      page.takeScroll(),
      listenTo(globalThis, { pagehide: () => storePositions(state) }),
    ]);
  }
}

/** Keeps the positions over a reload. Not in the history entry, because Chromium ignores a write as the page hides. */
function storePositions(state: RouterState): void {
  state.positions.set(state.shown.value.index, readPosition(state));
  try {
    sessionStorage.setItem(storageKey(state), JSON.stringify([...state.positions]));
  } catch {
    // With storage blocked, a reload starts at the top.
  }
}

/** On the first load: to the anchor, or after a reload or a Back from another site, to where the page was. */
export function planFirstLanding(state: RouterState): void {
  const { url, index } = state.shown.value;
  let position: Position | undefined;
  try {
    const [load] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    const stored = JSON.parse(sessionStorage.getItem(storageKey(state))!);
    sessionStorage.removeItem(storageKey(state));
    if (load!.type !== "navigate") state.positions = new Map(stored);
    position = stored && state.positions.get(index);
  } catch {
    // Nothing was kept.
  }
  expectLanding(state, { position, anchor: parseUrl(url).anchor });
}

export function planLanding(
  state: RouterState,
  { from: { url: from }, url, traversed, joining, changed, scroll }: Move,
): void {
  const { anchor } = parseUrl(url);
  const isNewPage = pathOf(from) !== pathOf(url);
  const isNewQuery = queryOf(from) !== queryOf(url) && parseUrl(from).anchor === anchor;
  const position = traversed ? state.positions.get(state.shown.value.index) : undefined;
  if (!isNewPage && !position && (isNewQuery || (from === url && scroll === false))) return;
  // A redirect by a router that is new to the page belongs to the landing that brought that router.
  expectLanding(state, { position, anchor, scroll, changed: isNewPage && !joining ? changed : state.landing?.changed });
}

function expectLanding(state: RouterState, landing: Landing): void {
  if (!state.history.value.page) return;
  state.landing = landing;
  whenIdle(state, () => {
    const latest = state.landing;
    state.landing = undefined;
    if (latest && state.history.value.page) land(state, latest);
  });
}

const findAnchor = (name: string): HTMLElement | undefined =>
  document.getElementById(name) ?? [...document.getElementsByName(name)].find(({ localName }) => localName === "a");

/** Opens each `details` and `hidden="until-found"` that hides `target`, as a browser does for an anchor. */
function reveal(target: Element): void {
  for (const node of around(target).reverse() as Element[]) {
    if (node.getAttribute?.("hidden")?.toLowerCase() === "until-found") {
      node.dispatchEvent(new Event("beforematch", { bubbles: true }));
      node.removeAttribute("hidden");
    }
    const parent = node.parentElement;
    if (parent?.localName === "details" && node.localName !== "summary") parent.toggleAttribute("open", true);
  }
}

function land(state: RouterState, { position, anchor, changed, scroll = true }: Landing): void {
  const target = anchor && !position ? findAnchor(anchor) : undefined;
  if (target) reveal(target);
  if (scroll && target) target.scrollIntoView();
  else if (scroll && wants(state, "scroll") && (position || changed || /^top$/i.test(anchor))) {
    scrollers(changed && !position ? [...changed.keys()] : allOutlets(state)).forEach((scroller, index) => {
      const { 0: left = 0, 1: top = 0 } = position?.[index] ?? [];
      scroller.scrollTo({ left, top, behavior: "instant" });
    });
  }
  const element = wants(state, "focus") && (target ?? (changed && findFocus(changed)));
  if (!element) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/** Where focus goes on a new page, if it is to move. */
function findFocus(changed: Move["changed"]): HTMLElement | undefined {
  const outlets = [...changed.keys()].filter((outlet) => elementsAt(outlet).length);
  const newRoute = outlets.find((outlet) => changed.get(outlet));
  const view = outlets[0] ? elementsAt(newRoute ?? outlets[0]) : [];
  const root = view[0]?.getRootNode() as Document | undefined;
  const inView = (node: Node | null) => view.some((element) => element.contains(node));
  // Focus that is in the view was put there by the view, or is on the link that changed its params.
  if (!root || inView(root.activeElement)) return undefined;
  // A control that changes only a param, such as a search box in a layout, is still in use.
  if (!newRoute && document.activeElement?.matches(":not(body, a, area)")) return undefined;
  const find = (selector: string) => [...root.querySelectorAll<HTMLElement>(selector)].find(inView);
  return find("[autofocus]") ?? find("h1") ?? view[0];
}

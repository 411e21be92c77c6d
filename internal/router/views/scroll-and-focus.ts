// What a browser does on reaching a page: scroll, and move focus.

import { unshadowed } from "../../base/unshadowed.js";
import type { LocationChange, RouterState, ScrollAndFocus, ScrollPosition } from "../state.js";
import { whenIdle } from "../state.js";
import { parseUrl, pathOf, queryOf } from "../url.js";
import { updateOpenModals } from "./modals.js";
import {
  allOutlets,
  ancestorsAndSelf,
  elementsAt,
  isOptionEnabled,
  readPosition,
  restorePositions,
  scrollViews,
} from "./scroll.js";
import { retryScroll } from "./scroll-retry.js";

/** On the first load: to the anchor, or after a reload or a Back from another site, to where the page was. */
export function scheduleInitialScroll(state: RouterState): void {
  applyWhenIdle(state, { position: restorePositions(state), anchor: parseUrl(state.shown.value.url).anchor });
}

export function scheduleScrollAndFocus(
  state: RouterState,
  { from: { url: from }, url, traversed, router, changedOutlets: changed, hasNewParams, scroll, link }: LocationChange,
): void {
  const { anchor } = parseUrl(url);
  const isNewPage = pathOf(from) !== pathOf(url);
  const isNewQuery = queryOf(from) !== queryOf(url) && parseUrl(from).anchor === anchor;
  const position = traversed ? state.positions.get(state.shown.value.index) : undefined;
  state.scrollRetry?.stop();
  if (!state.history.value.viewport || (!isNewPage && !position && (isNewQuery || (from === url && scroll === false))))
    return;
  // Safari gives a link no focus when it is clicked.
  const source = state.scrollAndFocus?.source ?? { path: pathOf(from), element: link ?? document.activeElement };
  // A redirect by a router that is new to the page belongs to the landing that brought that router.
  applyWhenIdle(state, {
    position,
    anchor,
    scroll,
    source,
    hasNewParams: hasNewParams || state.scrollAndFocus?.hasNewParams,
    changed: isNewPage && !router ? changed : state.scrollAndFocus?.changed,
  });
}

function applyWhenIdle(state: RouterState, landing: ScrollAndFocus): void {
  if (!state.history.value.viewport) return;
  state.scrollAndFocus = landing;
  whenIdle(state, () => {
    const latest = state.scrollAndFocus;
    state.scrollAndFocus = undefined;
    if (latest && state.history.value.viewport) scrollAndFocus(state, latest);
  });
}

function scrollAndFocus(state: RouterState, landing: ScrollAndFocus): void {
  const { position, anchor, changed, scroll = true } = landing;
  const { isSamePage, opener } = updateOpenModals(state, landing);
  const scrolls = scroll && isOptionEnabled(state, "scroll") && !isSamePage;
  const target = anchor && !position ? findAnchor(anchor) : undefined;
  state.scrollRetry?.stop();
  if (scrolls && position) returnTo(state, position);
  else if (scrolls && (changed || /^top$/i.test(anchor)) && !target)
    scrollViews(changed ? [...changed.keys()] : allOutlets(state));
  // In a modal route, focus is the dialog's business.
  if (!target) focus(state, opener ?? (changed && !state.modals!.length ? findFocus(changed) : undefined));
  if (anchor && !position) goToAnchor(state, anchor, scroll);
}

/** The place may be in reach before the content above it has come, so the page must be as tall as it was, too. */
function returnTo(state: RouterState, position: ScrollPosition): void {
  const holds = (test: (then: ScrollPosition[0], now: ScrollPosition[0]) => boolean) => {
    const now = readPosition(state);
    return position.every((then, index) => test(then, now[index] ?? [0, 0]));
  };
  const isThere = () => holds((then, now) => Math.abs(then[0] - now[0]) + Math.abs(then[1] - now[1]) < 2);
  const again = () => {
    // Asking for the place that it is at would stop a smooth scroll that the app has just begun.
    if (!isThere()) scrollViews(allOutlets(state), position);
    return isThere() && holds(([, top, height = 0], now) => !top || now[2]! > height - 2);
  };
  if (!again()) retryScroll(state, { position, again, isThere });
}

/** Its element may have yet to come, and content that comes later may move it. */
function goToAnchor(state: RouterState, anchor: string, scroll: boolean): void {
  const { activeElement } = document;
  let found: HTMLElement | undefined;
  const again = (hasGrown?: boolean) => {
    const target = findAnchor(anchor);
    if (!target || (target === found && !hasGrown)) return false;
    if (!found) reveal(target);
    if (scroll) unshadowed(target).scrollIntoView();
    // The user may have begun to type somewhere.
    if (!found && document.activeElement === activeElement) focus(state, target);
    found = target;
    return false;
  };
  again();
  if (scroll) retryScroll(state, { again, isThere: () => !!found });
}

function focus(state: RouterState, target: HTMLElement | undefined): void {
  const element = unshadowed(target);
  if (!element || !isOptionEnabled(state, "focus")) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

const findAnchor = (name: string): HTMLElement | undefined =>
  document.getElementById(name) ?? [...document.getElementsByName(name)].find(({ localName }) => localName === "a");

/** Opens each `details` and `hidden="until-found"` that hides `target`, as a browser does for an anchor. */
function reveal(target: Element): void {
  for (const node of ancestorsAndSelf(target).reverse() as Element[]) {
    if (node.getAttribute?.("hidden")?.toLowerCase() === "until-found") {
      node.dispatchEvent(new Event("beforematch", { bubbles: true }));
      node.removeAttribute("hidden");
    }
    const parent = unshadowed(node).parentElement;
    if (parent?.localName === "details" && node.localName !== "summary") parent.toggleAttribute("open", true);
  }
}

/** Where focus goes on a new page, if it is to move. */
function findFocus(changed: LocationChange["changedOutlets"]): HTMLElement | undefined {
  const outlets = [...changed.keys()].filter((outlet) => elementsAt(outlet).length);
  const newRoute = outlets.find((outlet) => changed.get(outlet));
  const view = outlets[0] ? elementsAt(newRoute ?? outlets[0]) : [];
  const root = unshadowed(view[0])?.getRootNode() as Document | undefined;
  const inView = (node: Node | null) => view.some((element) => unshadowed(element).contains(node));
  // Focus that is in the view was put there by the view, or is on the link that changed its params.
  if (!root || inView(root.activeElement)) return undefined;
  // A control that changes only a param, such as a search box in a layout, is still in use.
  if (!newRoute && unshadowed(document.activeElement)?.matches(":not(body, a, area)")) return undefined;
  const find = (selector: string) => [...root.querySelectorAll<HTMLElement>(selector)].find(inView);
  return find("[autofocus]") ?? find("h1") ?? view[0];
}

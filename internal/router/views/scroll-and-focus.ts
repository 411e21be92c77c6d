// Scrolls and moves focus after a navigation, as a browser does when it loads a page.
//
// An "anchor" is the URL's fragment, not an <a>. An outlet is a signal that holds the view at one level of nesting.
// `state.shown` is the history entry whose page is rendered.
// `unshadowed(node)` reaches a DOM member even on a form that has a control of the same name.

import { unshadowed } from "../../base/unshadowed.js";
import { deepActiveElement } from "../../dom/focus.js";
import { afterModalExits } from "../../dom/hooks.js";
import type { LocationChange, RouterState, ScrollAndFocus, ScrollPosition } from "../state.js";
import { whenIdle } from "../state.js";
import { parseUrl, pathOf, queryOf } from "../url.js";
import { updateOpenModals } from "./modals.js";
import {
  allOutlets,
  ancestorsAndSelf,
  elementsAt,
  isOptionEnabled,
  loadStoredPositions,
  readPosition,
  scrollViews,
} from "./scroll.js";
import { retryScroll } from "./scroll-retry.js";

/**
 * Schedules the scroll for the first load. It goes to the anchor or, after a reload or Back from another site, to the
 * saved position.
 */
export function scheduleInitialScroll(state: RouterState): void {
  applyWhenIdle(state, { position: loadStoredPositions(state), anchor: parseUrl(state.shown.value.url).anchor });
}

/**
 * Schedules the scroll and focus change for a navigation. A change of the query alone does not scroll, unless there is
 * a saved position to restore or the navigation has `scroll: true`.
 */
export function scheduleScrollAndFocus(
  state: RouterState,
  { from: { url: from }, url, traversed, router, changedOutlets, hasNewParams, scroll, link }: LocationChange,
): void {
  const { anchor } = parseUrl(url);
  const isNewPage = pathOf(from) !== pathOf(url);
  const isNewQuery = queryOf(from) !== queryOf(url) && parseUrl(from).anchor === anchor;
  const position = traversed ? state.positions.get(state.shown.value.index) : undefined;
  state.scrollRetry?.stop();
  const staysPut = !isNewPage && !position && !scroll && (isNewQuery || (from === url && scroll === false));
  // A history with no `viewport`, such as the memory history, never scrolls or moves focus.
  if (!state.history.value.viewport || staysPut) return;
  // Prefer the clicked link to the active element, because Safari does not focus a link on click.
  const source = state.scrollAndFocus?.source ?? { path: pathOf(from), element: link ?? document.activeElement };
  // `state.scrollAndFocus` is an earlier request that has not been applied yet. If a newly mounted `router` redirects,
  // the earlier request is that of the navigation that mounted the router, so merge the two.
  applyWhenIdle(state, {
    position,
    anchor,
    scroll,
    source,
    hasNewParams: hasNewParams || state.scrollAndFocus?.hasNewParams,
    changedOutlets: isNewPage && !router ? changedOutlets : state.scrollAndFocus?.changedOutlets,
  });
}

/** Call it before a retry. If the retry removes the focused element with its error view, the new view gets the focus. */
export function keepFocusAfterRetry(state: RouterState): void {
  const focused = state.history.value.viewport && deepActiveElement(document);
  const failed = allOutlets(state).filter((outlet) => outlet.value?.isError);
  whenIdle(state, () => {
    if (focused && !unshadowed(focused).isConnected && document.activeElement === document.body)
      focus(state, findFocusTarget(new Map(failed.map((outlet) => [outlet, true]))));
  });
}

/** Applies `request` once no navigation is in progress, unless a later request has replaced it. */
function applyWhenIdle(state: RouterState, request: ScrollAndFocus): void {
  if (!state.history.value.viewport) return;
  state.scrollAndFocus = request;
  whenIdle(state, () => {
    const latest = state.scrollAndFocus;
    state.scrollAndFocus = undefined;
    if (latest && state.history.value.viewport) scrollAndFocus(state, latest);
  });
}

function scrollAndFocus(state: RouterState, request: ScrollAndFocus): void {
  const { position, anchor, changedOutlets, scroll = true } = request;
  const { isSamePage, opener, positionBeforeError } = updateOpenModals(state, request);
  const isForced = !!request.scroll;
  const scrolls = isForced || (scroll && isOptionEnabled(state, "scroll") && !isSamePage);
  const target = anchor && !position ? findAnchor(anchor) : undefined;
  state.scrollRetry?.stop();
  // Restore a saved position if there is one. Otherwise scroll to the top, on a new page, for the anchor `#top`, or
  // on request.
  if (positionBeforeError) restoreScroll(state, positionBeforeError);
  else if (scrolls && position) restoreScroll(state, position);
  else if (scrolls && (changedOutlets || isForced || /^top$/i.test(anchor)) && !target)
    scrollViews(changedOutlets && !isSamePage ? [...changedOutlets.keys()] : allOutlets(state));
  // While a modal route is open, its dialog manages focus.
  if (!target)
    focus(state, opener ?? (changedOutlets && !state.modals!.length ? findFocusTarget(changedOutlets) : undefined));
  if (anchor && !position) goToAnchor(state, anchor, scroll);
  revealModalError(state, scroll);
}

/**
 * Scrolls to and focuses the error view of a modal route that failed. That view is not a dialog, so it renders wherever
 * the outlet is, which may be far outside the viewport.
 */
function revealModalError(state: RouterState, scroll: boolean): void {
  const modal = state.modals!.at(-1);
  const [element] = modal?.outlet.value?.isError ? elementsAt(modal.outlet) : [];
  // An error view with a dialog of its own has taken the focus.
  if (!element || unshadowed(element).contains(document.activeElement)) return;
  if (scroll && isOptionEnabled(state, "scroll")) {
    state.scrollRetry?.stop();
    modal!.positionBeforeError ??= readPosition(state);
    unshadowed(element).scrollIntoView({ block: "center", behavior: "instant" });
  }
  focus(state, element);
}

/**
 * Scrolls to a saved position, and retries until the page is also as tall as it was. The offset alone is not enough,
 * because it may be reachable before the content above it has rendered.
 */
function restoreScroll(state: RouterState, position: ScrollPosition): void {
  const everyScroller = (test: (saved: ScrollPosition[0], current: ScrollPosition[0]) => boolean) => {
    const current = readPosition(state);
    return position.every((saved, index) => test(saved, current[index] ?? [0, 0]));
  };
  // Each saved value is [left, top, height]. Offsets can be fractional, so differences under 2 pixels are ignored.
  const isReached = () =>
    everyScroller((saved, current) => Math.abs(saved[0] - current[0]) + Math.abs(saved[1] - current[1]) < 2);
  const attempt = () => {
    // Scrolling to the current position would cancel a smooth scroll that the app has just started.
    if (!isReached()) scrollViews(allOutlets(state), position);
    return isReached() && everyScroller(([, top, height = 0], current) => !top || current[2]! > height - 2);
  };
  if (!attempt()) retryScroll(state, { position, attempt, isReached });
}

/**
 * Scrolls to an anchor and focuses it. It retries, because the element may not have rendered yet, and later content may
 * move it.
 */
function goToAnchor(state: RouterState, anchor: string, scroll: boolean): void {
  const { activeElement } = document;
  let found: HTMLElement | undefined;
  // Always returns false ("keep trying"), because content that loads later may move the target again.
  const attempt = (hasGrown?: boolean) => {
    const target = findAnchor(anchor);
    if (!target || (target === found && !hasGrown)) return false;
    if (!found) revealAnchorTarget(target);
    if (scroll) unshadowed(target).scrollIntoView();
    // Move focus only if it has not moved meanwhile, because the user may have started to type somewhere.
    if (!found && document.activeElement === activeElement) focus(state, target);
    found = target;
    return false;
  };
  attempt();
  if (scroll) retryScroll(state, { attempt, isReached: () => !!found });
}

function focus(state: RouterState, target: HTMLElement | undefined): void {
  const element = unshadowed(target);
  if (!element || !isOptionEnabled(state, "focus")) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  // The page is inert while a modal dialog plays its exit animation, so wait for that before focusing.
  afterModalExits(() => element.focus({ preventScroll: true }));
}

const findAnchor = (name: string): HTMLElement | undefined =>
  document.getElementById(name) ?? [...document.getElementsByName(name)].find(({ localName }) => localName === "a");

/** Opens each `details` and `hidden="until-found"` that hides `target`, as a browser does for an anchor. */
function revealAnchorTarget(target: Element): void {
  for (const node of ancestorsAndSelf(target).reverse() as Element[]) {
    if (node.getAttribute?.("hidden")?.toLowerCase() === "until-found") {
      node.dispatchEvent(new Event("beforematch", { bubbles: true }));
      node.removeAttribute("hidden");
    }
    const parent = unshadowed(node).parentElement;
    if (parent?.localName === "details" && node.localName !== "summary") parent.toggleAttribute("open", true);
  }
}

/** Returns the element to focus on a new page, or `undefined` if focus should stay where it is. */
function findFocusTarget(changedOutlets: LocationChange["changedOutlets"]): HTMLElement | undefined {
  const outlets = [...changedOutlets.keys()].filter((outlet) => elementsAt(outlet).length);
  // The value in `changedOutlets` is true if the outlet has a different route, and false if only params changed.
  const newRoute = outlets.find((outlet) => changedOutlets.get(outlet));
  const view = outlets[0] ? elementsAt(newRoute ?? outlets[0]) : [];
  const root = unshadowed(view[0])?.getRootNode() as Document | undefined;
  const isInsideView = (node: Node | null) => view.some((element) => unshadowed(element).contains(node));
  // Keep focus that is inside the view. Either the view put it there, or it is on the link that changed the params.
  if (!root || isInsideView(root.activeElement)) return undefined;
  // Keep focus on a control that changed only a param, such as a search box in a layout. It is still in use.
  if (!newRoute && unshadowed(document.activeElement)?.matches(":not(body, a, area)")) return undefined;
  const find = (selector: string) => [...root.querySelectorAll<HTMLElement>(selector)].find(isInsideView);
  return find("[autofocus]") ?? find("h1") ?? view[0];
}

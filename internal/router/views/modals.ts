// Tracks modal routes, for scroll and focus. A modal route is a child route that shows over its parent route (its
// "layout"), so opening or closing it does not count as a change of page.
//
// An outlet is a signal that holds the view at one level of nesting.
// `state.shown` is the history entry whose page is rendered.

import { unshadowed } from "../../base/unshadowed.js";
import {
  type OpenModal,
  type Outlet,
  type RouterState,
  type ScrollAndFocus,
  type ScrollPosition,
  type ShownView,
  viewsAt,
} from "../state.js";
import { pathOf } from "../url.js";
import { allOutlets, MAX_ENTRIES } from "./scroll.js";

export const isModalRoute = (view: ShownView | undefined): boolean => view?.route?.fields.modal === true;

export const countModals = (state: RouterState): number =>
  allOutlets(state).filter(({ value }) => isModalRoute(value)).length;

/** Records how many modal routes the shown entry has, for `closeModal`. */
export function recordModalCount(state: RouterState): void {
  const { index } = state.shown.value;
  // Also delete the count of the entry that has become too old for the browser to keep.
  state.modalCounts.set(index, countModals(state)).delete(index - MAX_ENTRIES);
}

/**
 * Updates `state.modals` after a navigation. In the result, `isSamePage` says whether the page under the modals is
 * unchanged. If a modal has closed, `opener` is the element that opened it, and `positionBeforeError` is where to
 * scroll back to if its error view was scrolled to.
 */
export function updateOpenModals(
  state: RouterState,
  { changedOutlets, source, hasNewParams }: ScrollAndFocus,
): { isSamePage?: boolean; opener?: HTMLElement | undefined; positionBeforeError?: ScrollPosition | undefined } {
  const outlets = allOutlets(state);
  // Keep only the modals whose layout is still mounted with the same params.
  const before = hasNewParams ? [] : (state.modals ?? []).filter(({ outlet }) => outlets.includes(outlet));
  // If the modal's layout is new too, `changedOutlets` has the layout's outlet instead of the modal's.
  const opensOverLayout = (outlet: Outlet) => !hasNewParams && !!changedOutlets?.has(outlet);
  const open = (outlet: Outlet): OpenModal => ({
    outlet,
    depth: outlet.value!.route!.chain.at(-2)?.segments.length ?? 0,
    source: opensOverLayout(outlet) ? source : undefined,
  });
  const modals = outlets
    .filter(({ value }) => isModalRoute(value))
    .map((outlet) => before.find((modal) => modal.outlet === outlet) ?? open(outlet));
  state.modals = modals;

  const closed = before.find((modal) => !modals.includes(modal));
  // True if closing the modal returned to the path that it was opened from, or to its layout's own path.
  const isBack =
    !!closed &&
    (pathOf(state.shown.value.url) === closed.source?.path ||
      viewsAt(closed.outlet).every(({ route }) => route?.segments.length === closed.depth));
  const opener = isBack ? (closed.source?.element as HTMLElement | undefined) : undefined;
  return {
    positionBeforeError: isBack ? closed.positionBeforeError : undefined,
    isSamePage: modals[0] ? modals[0] === before[0] || opensOverLayout(modals[0].outlet) : isBack,
    opener: unshadowed(opener)?.isConnected && opener !== document.body ? opener : undefined,
  };
}

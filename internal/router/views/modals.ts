// Tracks modal routes, for scroll and focus. A modal route is a child route that shows over its layout, so opening or
// closing it does not count as a change of page.

import { unshadowed } from "../../base/unshadowed.js";
import { type OpenModal, type Outlet, type RouterState, type ScrollAndFocus, viewsAt } from "../state.js";
import { pathOf } from "../url.js";
import { allOutlets } from "./scroll.js";

/**
 * Updates `state.modals` after a navigation. In the result, `isSamePage` says whether the page under the modals is
 * unchanged. If a modal has closed, `opener` is the element that opened it.
 */
export function updateOpenModals(
  state: RouterState,
  { changedOutlets, source, hasNewParams }: ScrollAndFocus,
): { isSamePage?: boolean; opener?: HTMLElement | undefined } {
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
    .filter(({ value }) => value?.route?.fields.modal === true)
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
    isSamePage: modals[0] ? modals[0] === before[0] || opensOverLayout(modals[0].outlet) : isBack,
    opener: unshadowed(opener)?.isConnected && opener !== document.body ? opener : undefined,
  };
}

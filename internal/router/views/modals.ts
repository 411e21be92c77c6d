// Modal routes: children that show over their layout, which is the page before, during and after.

import { unshadowed } from "../../base/unshadowed.js";
import { type OpenModal, type Outlet, type RouterState, type ScrollAndFocus, viewsAt } from "../state.js";
import { pathOf } from "../url.js";
import { allOutlets } from "./scroll.js";

/**
 * Notes the modal routes that show after a landing. Gives whether the page under them is the same as before and, if one
 * has closed, the element that opened it.
 */
export function updateOpenModals(
  state: RouterState,
  { changed, source, hasNewParams }: ScrollAndFocus,
): { isSamePage?: boolean; opener?: HTMLElement | undefined } {
  const outlets = allOutlets(state);
  // Only those whose layout is still there.
  const before = hasNewParams ? [] : (state.modals ?? []).filter(({ outlet }) => outlets.includes(outlet));
  // If its layout is new too, that is the view that has changed.
  const opensInPlace = (outlet: Outlet) => !hasNewParams && !!changed?.has(outlet);
  const open = (outlet: Outlet): OpenModal => ({
    outlet,
    depth: outlet.value!.route!.chain.at(-2)?.segments.length ?? 0,
    source: opensInPlace(outlet) ? source : undefined,
  });
  const modals = outlets
    .filter(({ value }) => value?.route?.fields.modal === true)
    .map((outlet) => before.find((modal) => modal.outlet === outlet) ?? open(outlet));
  state.modals = modals;

  const closed = before.find((modal) => !modals.includes(modal));
  const isBack =
    !!closed &&
    (pathOf(state.shown.value.url) === closed.source?.path ||
      viewsAt(closed.outlet).every(({ route }) => route?.segments.length === closed.depth));
  const opener = isBack ? (closed.source?.element as HTMLElement | undefined) : undefined;
  return {
    isSamePage: modals[0] ? modals[0] === before[0] || opensInPlace(modals[0].outlet) : isBack,
    opener: unshadowed(opener)?.isConnected && opener !== document.body ? opener : undefined,
  };
}

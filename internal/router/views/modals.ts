// Modal routes: children that show over their layout, which is the page before, during and after.

import { type Landing, type RouterState, viewsAt } from "../state.js";
import { pathOf } from "../url.js";
import { allOutlets } from "./scroll.js";

/**
 * Notes the modal route that shows after a landing, if any. Gives whether the page under it is the same as before and,
 * if one has closed, the element that opened it.
 */
export function passModal(
  state: RouterState,
  { changed, source }: Landing,
): { isSamePage?: boolean; opener?: HTMLElement | undefined } {
  const old = state.modal;
  const outlets = allOutlets(state);
  const outlet = outlets.find(({ value }) => value?.route?.fields.modal);
  if (outlet) {
    if (outlet === old?.outlet) return { isSamePage: true };
    // If its layout is new too, that is the view that has changed.
    const isSamePage = !!changed?.has(outlet);
    const depth = outlet.value!.route!.chain.at(-2)?.segments.length ?? 0;
    state.modal = { outlet, depth, source: isSamePage ? source : undefined };
    return { isSamePage };
  }
  state.modal = undefined;
  if (!old || !outlets.includes(old.outlet)) return {};
  const isBack = pathOf(state.shown.value.url) === old.source?.path;
  const isSamePage = isBack || viewsAt(old.outlet).every(({ route }) => route?.segments.length === old.depth);
  const opener = old.source?.element as HTMLElement | undefined;
  return { isSamePage, opener: isSamePage && opener?.isConnected && opener !== document.body ? opener : undefined };
}

// Decides which mounted views cannot show the record that a navigation has loaded, and so must be recreated.
//
// A "route signal" is a view's `params$` or `data`. `views/copies.ts` records which of them a view has copied. A "plan"
// is what one router will render, and a "match" is one route in a plan.

import { sameJson } from "../../base/plain.js";
import type { Source } from "../../reactive/nodes.js";
import type { Match, Navigation, RouteInstance } from "../state.js";
import { queryOf } from "../url.js";
import { fingerprintOf } from "./calls.js";
import { recordKeyOf } from "./plans.js";

/**
 * Removes from the navigation's plans each view that would go on using a value of the previous record. Call it as late
 * as possible, because a view can make a copy while the next record loads.
 */
export function dropStaleViews(navigation: Navigation): void {
  /** The route signals that are about to hold another record. A view may have copied those of its layouts. */
  const changing = new Set<Source>();
  for (const match of navigation.plans.flatMap(({ matches }) => matches)) {
    const instance = match.view?.instance;
    if (!instance) continue;
    const { params, data, reads } = instance;
    if (!sameJson(params.value, match.params)) changing.add(params).add(data);
    else if (loadsOtherRecord(navigation, match, instance)) changing.add(data);
    const isStale =
      [...reads.copied].some((signal) => changing.has(signal)) ||
      (!reads.tracksParams && [...reads.paramNames].some((name) => params.value[name] !== match.params[name]));
    if (isStale && typeof match.route!.fields.key !== "function") match.view = undefined;
  }
}

/** Whether the loader has returned another record for the same params: for another query, or for another user. */
function loadsOtherRecord({ cause, from, url }: Navigation, match: Match, instance: RouteInstance): boolean {
  const { load } = match;
  const { data, loadedBy } = instance;
  if (!load?.isDone || load === loadedBy) return false;
  // A write to a `searchParam` is no request. It comes from the view itself, as from a search box that has the focus.
  instance.awaitsNewQuery ||= cause === "request" && queryOf(from.url) !== queryOf(url);
  if (load.failure) return false;
  if (loadedBy?.isOutdated) return fingerprintOf(load.result) !== fingerprintOf(data.value);
  return instance.awaitsNewQuery && recordKeyOf(match) !== data.recordKey;
}

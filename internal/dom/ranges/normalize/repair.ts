// Keeps ranges working after `normalize()`. A range is reactive content between two empty text nodes, called markers
// (see `../items.ts`). `normalize()` removes empty text nodes, and merges the text nodes around them. Code outside this
// folder imports only this file.
//
// How the markers are restored depends on their parent:
//
// - An element that JSX created: its children are known, so the merged text is split again (`split.ts`).
// - A mount target, portal target or slot: a MutationObserver records each merge, which is undone (`observer.ts`).
// - An element into which plain DOM calls inserted a fragment: it is located, then observed (`fragments.ts`).

import type { Item } from "../items.js";
import { hasIntactMarkers, rootOf } from "../recovery.js";
import { locateFragment } from "./fragments.js";
import { discardRecords, undoMerges } from "./observer.js";
import { unmergeChildren } from "./split.js";

export { prepareFragment, stopLocatingFragment } from "./fragments.js";
export { undoMerges, watchMerges } from "./observer.js";

/** Restores the markers of `range`, if `normalize()` has removed them. Call it before reading or updating the range. */
export function repairMarkers(range: Item): void {
  const root = rootOf(range);
  // A root with `placedBy` is a fragment or range whose parent is not known yet. Any other root records the parent.
  if ("placedBy" in root) locateFragment(root);
  else if (!hasIntactMarkers(range)) {
    undoMerges(root.element);
    if (!hasIntactMarkers(range)) unmergeChildren(root);
  }
}

/** Call this after updating `range` in `parent`, so that the update is not mistaken for a `normalize()`. */
export function noteOwnUpdate(range: Item, parent: Node): void {
  discardRecords(parent);
  const root = rootOf(range);
  if ("placedBy" in root) locateFragment(root);
}

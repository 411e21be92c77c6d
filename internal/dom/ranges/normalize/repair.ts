// Keeping ranges working after `normalize()`, which removes empty text nodes, and so a range's markers, and merges the
// texts around them. This file is the only way into this folder.
//
// How the markers are restored depends on what is known about their parent:
//
//   an element that JSX made         its children are known, so the merged text is split again    split.ts
//   a mount or portal target, a slot a MutationObserver has recorded each merge, which is undone   observer.ts
//   wherever plain DOM calls put     the fragment is first located, and its parent then observed   fragments.ts
//   a fragment

import type { Item } from "../items.js";
import { hasIntactMarkers, rootOf } from "../recovery.js";
import { locateFragment } from "./fragments.js";
import { forgetChanges, undoMerges } from "./observer.js";
import { unmergeChildren } from "./split.js";

export { prepareFragment, stopLocating } from "./fragments.js";
export { undoMerges, watchMerges } from "./observer.js";

/** Restores the markers of `range`, if `normalize()` has removed them. Call it before reading or updating the range. */
export function repairMarkers(range: Item): void {
  const root = rootOf(range);
  if ("placedBy" in root) locateFragment(root);
  else if (!hasIntactMarkers(range)) {
    undoMerges(root.element);
    if (!hasIntactMarkers(range)) unmergeChildren(root);
  }
}

/** Call it after updating `range` in `parent`, so that the update is not taken for the work of `normalize()`. */
export function noteOwnUpdate(range: Item, parent: Node): void {
  forgetChanges(parent);
  const root = rootOf(range);
  if ("placedBy" in root) locateFragment(root);
}

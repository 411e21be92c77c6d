// Locates fragments that app code has inserted with plain DOM calls, such as `parent.append(<>{count}</>)`.
//
// JSX places nearly every fragment, and so knows its parent. Otherwise the parent must be found and observed, so that
// the markers of the fragment's ranges can be restored after a `normalize()` there.
//
// `normalize()` may remove any text node, so only another kind of node reliably shows where the contents went. A
// fragment with no element therefore holds an empty comment, its anchor, until the parent is known.

import { retainShapes } from "../../../reactive/shapes.js";
import { createObserver, serverDocument } from "../../document.js";
import { adoptItems, createRange, type Item, itemOf, ownItems } from "../items.js";
import { expectedNodesOf, hasIntactMarkers } from "../recovery.js";
import { undoMerges, watchMerges } from "./observer.js";
import { unmerge } from "./split.js";

/** The items of the fragments to locate in the next microtask. */
const unplaced = new Set<Item>();
let isLocateQueued = false;
/** An anchor that can be reused. Most anchors are released at once, so a whole list of rows needs only one. */
let spareAnchor: Comment | undefined;
let hasSample = false;

/** Records `items` as the contents of `fragment`, and returns the fragment, ready for JSX or plain DOM calls. */
export function prepareFragment(fragment: Node, items: Item[]): Node {
  const fragmentItem = itemOf(fragment);
  adoptItems(fragmentItem, items);
  if (!serverDocument && items.some((item) => item.items)) {
    if (!hasSample) retainSampleShapes();
    addAnchor(fragmentItem);
    unplaced.add(fragmentItem);
    if (!isLocateQueued) queueMicrotask(locateAll);
    isLocateQueued = true;
  }
  return fragment;
}

/**
 * Retains a sample of three hidden classes: a fragment with an item, a marker with an item, and an item with an anchor.
 * See `reactive/shapes.ts`.
 */
function retainSampleShapes(): void {
  hasSample = true;
  const range = createRange();
  const fragmentItem = itemOf(range.first.parentNode!);
  addAnchor(fragmentItem);
  retainShapes(fragmentItem, range);
}

/** Stops tracking a fragment and removes its anchor. Called when JSX places it, or when its parent is found. */
export function stopLocating(fragmentItem: Item): void {
  unplaced.delete(fragmentItem);
  if (!fragmentItem.anchor) return;
  fragmentItem.anchor.remove();
  spareAnchor = fragmentItem.anchor;
  fragmentItem.anchor = undefined;
}

function addAnchor(fragmentItem: Item): void {
  const fragment = fragmentItem.first as DocumentFragment;
  if (fragmentItem.anchor || fragment.firstElementChild) return;
  fragmentItem.anchor = fragment.appendChild(spareAnchor ?? document.createComment(""));
  spareAnchor = undefined;
}

function locateAll(): void {
  isLocateQueued = false;
  for (const fragmentItem of unplaced) {
    unplaced.delete(fragmentItem);
    locateFragment(fragmentItem);
    // The fragment has not been inserted yet. Observe it, in case it is inserted later.
    if (fragmentItem.first.firstChild)
      createObserver(() => locateFragment(fragmentItem)).observe(fragmentItem.first, { childList: true });
  }
}

/** Finds the parent into which a fragment was inserted, undoes any `normalize()` there, and observes that parent. */
export function locateFragment(fragmentItem: Item): void {
  // The caller passes a root, which may be an unplaced range instead of a fragment. Only a range has two markers.
  if (fragmentItem.first !== fragmentItem.last || serverDocument) return;
  const items = ownItems(fragmentItem);
  const range = items.find((item) => item.items);
  if (!range || fragmentItem.placedBy) return;
  if (!hasIntactMarkers(range)) {
    const expected = expectedNodesOf(items);
    if (fragmentItem.anchor) expected.push({ node: fragmentItem.anchor });
    const parent = expected.find(({ text }) => text === undefined)?.node.parentNode;
    if (parent) undoMerges(parent);
    if (parent && !hasIntactMarkers(range)) unmerge(parent, expected);
  }
  const element = range.last.parentNode;
  if (element === fragmentItem.first) addAnchor(fragmentItem);
  else if (element) {
    undoMerges(element);
    stopLocating(fragmentItem);
    fragmentItem.placedBy = { element, children: null, isExternal: true };
    watchMerges(element);
  }
}

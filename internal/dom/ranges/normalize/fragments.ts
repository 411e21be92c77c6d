// Locates fragments that app code has inserted with plain DOM calls, such as `parent.append(<>{count}</>)`.
//
// A fragment may hold ranges: reactive content between two empty text nodes, called markers. An item is the record of
// a node, a range or a fragment (see `../items.ts`). JSX places nearly every fragment, and so knows its parent.
// Otherwise the parent must be found and observed, so that the markers can be restored if `normalize()` removes them.
//
// `normalize()` may remove any text node, so only another kind of node reliably shows where the contents went. A
// fragment with no element therefore holds an empty comment, its locator, until the parent is known.

import { retainShapes } from "../../../reactive/shapes.js";
import { createObserver, serverDocument } from "../../document.js";
import { adoptItems, createRange, type Item, itemOf, ownItems } from "../items.js";
import { expectedNodesOf, hasIntactMarkers } from "../recovery.js";
import { undoMerges, watchMerges } from "./observer.js";
import { unmerge } from "./split.js";

/** The items of the fragments to locate in the next microtask. */
const unplaced = new Set<Item>();
let isLocateQueued = false;
/** A locator that can be reused. Most locators are released at once, so a whole list of rows needs only one. */
let spareLocator: Comment | undefined;
let hasRetainedShapes = false;

/** Records `items` as the contents of `fragment`, and returns the fragment, ready for JSX or plain DOM calls. */
export function prepareFragment(fragment: Node, items: Item[]): Node {
  const fragmentItem = itemOf(fragment);
  adoptItems(fragmentItem, items);
  // Only a fragment that holds a range has markers to lose. Among its items, only a range has `items` of its own.
  if (!serverDocument && items.some((item) => item.items)) {
    if (!hasRetainedShapes) retainSampleShapes();
    addLocator(fragmentItem);
    unplaced.add(fragmentItem);
    if (!isLocateQueued) queueMicrotask(locateUnplacedFragments);
    isLocateQueued = true;
  }
  return fragment;
}

/**
 * Retains a sample of three hidden classes: a fragment with an item, a marker with an item, and an item with a locator.
 * V8 then keeps the code that it optimized for such objects. See `reactive/shapes.ts`.
 */
function retainSampleShapes(): void {
  hasRetainedShapes = true;
  const range = createRange();
  const fragmentItem = itemOf(range.first.parentNode!);
  addLocator(fragmentItem);
  retainShapes(fragmentItem, range);
}

/** Stops tracking a fragment and removes its locator. Called when JSX places it, or when its parent is found. */
export function stopLocatingFragment(fragmentItem: Item): void {
  unplaced.delete(fragmentItem);
  if (!fragmentItem.locator) return;
  fragmentItem.locator.remove();
  spareLocator = fragmentItem.locator;
  fragmentItem.locator = undefined;
}

function addLocator(fragmentItem: Item): void {
  const fragment = fragmentItem.first as DocumentFragment;
  if (fragmentItem.locator || fragment.firstElementChild) return;
  fragmentItem.locator = fragment.appendChild(spareLocator ?? document.createComment(""));
  spareLocator = undefined;
}

function locateUnplacedFragments(): void {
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
  // `repair.ts` may pass an unplaced range instead of a fragment. Only for a range do `first` and `last` differ.
  if (fragmentItem.first !== fragmentItem.last || serverDocument) return;
  const items = ownItems(fragmentItem);
  const range = items.find((item) => item.items);
  if (!range || fragmentItem.placedBy) return;
  if (!hasIntactMarkers(range)) {
    const expected = expectedNodesOf(items);
    if (fragmentItem.locator) expected.push({ node: fragmentItem.locator });
    const parent = expected.find(({ text }) => text === undefined)?.node.parentNode;
    if (parent) undoMerges(parent);
    if (parent && !hasIntactMarkers(range)) unmerge(parent, expected);
  }
  const element = range.last.parentNode;
  if (element === fragmentItem.first) addLocator(fragmentItem);
  else if (element) {
    undoMerges(element);
    stopLocatingFragment(fragmentItem);
    fragmentItem.placedBy = { element, children: null, isExternal: true };
    watchMerges(element);
  }
}

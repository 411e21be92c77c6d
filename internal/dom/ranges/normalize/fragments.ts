// Fragments that are handed to the app. JSX places nearly all of them. One that plain DOM calls place has to be followed to
// its parent, so that its markers can outlast `normalize()` there.
//
// Until then, only an element in it can say where it went. A fragment that has none holds an empty comment for that long.

import { retainShapes } from "../../../reactive/shapes.js";
import { createObserver, serverDocument } from "../../document.js";
import { adoptItems, createRange, type Item, itemOf, ownItems } from "../items.js";
import { hasIntactMarkers, partsOf } from "../recovery.js";
import { undoMerges, watchMerges } from "./observer.js";
import { unmerge } from "./split.js";

/** Those to look for in the next microtask. */
const unplaced = new Set<Item>();
let isLookDue = false;
/** A comment that has done its job. Most do so at once, so a list of rows needs just one. */
let spare: Comment | undefined;
let hasSample = false;

/** Gives `fragment`, which holds `items`, ready for any code to place. */
export function prepareFragment(fragment: Node, items: Item[]): Node {
  const own = itemOf(fragment);
  adoptItems(own, items);
  if (!serverDocument && items.some((item) => item.items)) {
    if (!hasSample) keepSample();
    addAnchor(own);
    unplaced.add(own);
    if (!isLookDue) queueMicrotask(lookForAll);
    isLookDue = true;
  }
  return fragment;
}

/** A fragment and a marker with items on them are shapes of their own, and so is an item with an anchor. */
function keepSample(): void {
  hasSample = true;
  const range = createRange();
  const own = itemOf(range.first.parentNode!);
  addAnchor(own);
  retainShapes(own, range);
}

/** JSX is placing the fragment, or has learnt where it is. */
export function stopLocating(own: Item): void {
  unplaced.delete(own);
  if (!own.anchor) return;
  own.anchor.remove();
  spare = own.anchor;
  own.anchor = undefined;
}

function addAnchor(own: Item): void {
  const fragment = own.first as DocumentFragment;
  if (own.anchor || fragment.firstElementChild) return;
  own.anchor = fragment.appendChild(spare ?? document.createComment(""));
  spare = undefined;
}

function lookForAll(): void {
  isLookDue = false;
  for (const own of unplaced) {
    unplaced.delete(own);
    locateFragment(own);
    // It may be placed later still.
    if (own.first.firstChild) createObserver(() => locateFragment(own)).observe(own.first, { childList: true });
  }
}

/** Finds where the fragment `own` has gone, and mends what `normalize()` has done there. */
export function locateFragment(own: Item): void {
  // A range that nothing has placed yet is its own root.
  if (own.first !== own.last || serverDocument) return;
  const items = ownItems(own);
  const range = items.find((item) => item.items);
  if (!range || own.placedBy) return;
  if (!hasIntactMarkers(range)) {
    const parts = partsOf(items);
    if (own.anchor) parts.push({ node: own.anchor });
    const parent = parts.find(({ text }) => text === undefined)?.node.parentNode;
    if (parent) undoMerges(parent);
    if (parent && !hasIntactMarkers(range)) unmerge(parent, parts);
  }
  const element = range.last.parentNode;
  if (element === own.first) addAnchor(own);
  else if (element) {
    undoMerges(element);
    stopLocating(own);
    own.placedBy = { element, children: null, isExternal: true };
    watchMerges(element);
  }
}

// Updates the contents of a range: the nodes between two markers, which are empty text nodes. Signal and function
// children, `when`, `list`, `boundary` and route outlets all update the DOM through this file.
//
// An item is the record of one node or one nested range (see `items.ts`). An update first scans the range, which means
// that it walks the nodes between the markers and stamps their items with the scan's id. It then stamps the new items
// as kept, removes the rest, and puts the new items in order.

import { unshadowed } from "../../base/unshadowed.js";
import { onControlChanged, staysForExit } from "../hooks.js";
import { adoptItems, currentScan, type Item, itemsFrom, ownItems, removeItem, restoreText } from "./items.js";
import { noteOwnUpdate, repairMarkers } from "./normalize/repair.js";
import { findWrappers, hasIntactMarkers, removeTypedText, restoreChildren, rootOf } from "./recovery.js";
import { type MoveSavings, reorder } from "./reorder.js";

const BLUR_EVENTS = ["blur", "focusout", "change"];
const stopPropagation = (event: Event) => event.stopPropagation();

/**
 * Runs `change`, which removes or moves children of `parent`, and suppresses the blur events that this causes. Only
 * Chromium fires these events on a focused element that is removed. They would, for example, run an editor's
 * save-on-blur listener when Escape closes the editor.
 */
export function withoutBlurEvents(parent: Node, change: () => void): void {
  const node = unshadowed(parent);
  // The server's nodes have no root, and a root that is not in a document has no active element.
  const focused = (node.getRootNode?.() as Document | undefined)?.activeElement;
  const events = focused && node.contains(focused) ? BLUR_EVENTS : [];
  for (const type of events) node.addEventListener(type, stopPropagation, true);
  try {
    change();
  } finally {
    for (const type of events) node.removeEventListener(type, stopPropagation, true);
  }
}

const scanIfIntact = (range: Item) =>
  hasIntactMarkers(range) ? itemsFrom(range.first.nextSibling, range.last) : undefined;

/**
 * Undoes any `normalize()`, then returns the items that are between the markers of `range` in the DOM. Returns
 * `undefined` if the markers are still lost.
 */
export function scanRange(range: Item): Item[] | undefined {
  repairMarkers(range);
  return scanIfIntact(range);
}

/**
 * Makes `range` show `items`, starting from the current state of the DOM.
 *
 * Nodes that other code has put around or between the items are kept. They are removed if that code has also changed
 * the items themselves, or if none of the current items remains.
 */
export function updateRange(range: Item, items: Item[], savings?: MoveSavings): void {
  let scanned = scanRange(range);
  const root = rootOf(range);
  // A root without `placedBy` is a container, which records the parent's children and so can restore lost markers.
  const needsRestore = !scanned && !("placedBy" in root);
  if (needsRestore) {
    restoreChildren(root);
    scanned = scanIfIntact(range);
  }
  const scan = currentScan;
  const previousItems = range.items!;
  const wrappers = scanned && findWrappers(range, scan);
  // If other code has wrapped an item in an element, keep that wrapper and move it in the item's place.
  const placed = wrappers?.size ? items.map((item) => wrappers.get(item) ?? item) : items;
  let keepsSome = false;
  for (const item of placed) {
    // An item that is listed twice is in the DOM only once, so its second occurrence counts as new.
    if (item.seenInScan === scan && item.keptInScan !== scan) keepsSome = true;
    else item.index = -1;
    item.keptInScan = scan;
    restoreText(item);
  }
  if (placed !== items) for (const item of items) item.keptInScan = scan;
  adoptItems(range, items);
  // The markers could not be restored, so the range only records what it should show.
  if (!scanned) return;

  const keepsExternalNodes = keepsSome && wrappers;
  const toRemove = scanned.filter((item) => item.keptInScan !== scan && (item.placedBy || !keepsExternalNodes));
  for (const item of previousItems) {
    if (item.keptInScan === scan || item.placedBy !== range) continue;
    item.placedBy = undefined;
    // The scan missed this item, so other code has moved it out of the range or into a wrapper.
    if (item.seenInScan !== scan) toRemove.push(wrappers?.get(item) ?? item);
  }
  const { first, last } = range;
  const parent = last.parentNode!;
  const change = () => {
    // When everything in the parent goes, one `replaceChildren` call is faster than removing each node.
    const fillsParent = toRemove.length > 1 && !keepsSome && !first.previousSibling && !last.nextSibling;
    if (fillsParent && toRemove.every((item) => !item.items && item.seenInScan === scan && !staysForExit?.(item.first)))
      parent.replaceChildren(first, last);
    else toRemove.forEach(removeItem);
    reorder(parent, first, placed, savings);
  };
  if (scanned.length) withoutBlurEvents(parent, change);
  else change();
  noteOwnUpdate(range, parent);
  removeTypedText(range, needsRestore);
  onControlChanged?.(parent);
}

/** Removes the nodes that other code has moved out of a disposed range, since nothing else would remove them. */
export function removeMovedNodes(range: Item): void {
  const scanned = scanRange(range);
  ownItems(range)
    .filter(({ seenInScan }) => !scanned || seenInScan !== currentScan)
    .forEach(removeItem);
}

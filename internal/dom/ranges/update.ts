// Changing what a range shows: the one mechanism under live children, `when`, `list`, `boundary` and outlets.

import { onControlChanged, staysForExit } from "../hooks.js";
import { adoptItems, currentScan, type Item, itemsFrom, ownItems, removeItem, restoreText } from "./items.js";
import { noteOwnUpdate, repairMarkers } from "./normalize/repair.js";
import { dropTypedText, findWrappers, hasIntactMarkers, restoreChildren, rootOf } from "./recovery.js";
import { reorder } from "./reorder.js";

const FOCUS_LOSS = ["blur", "focusout", "change"];
const stop = (event: Event) => event.stopPropagation();

/**
 * Removes or moves children of `parent`. Chromium alone tells a focused one that it lost focus, which would run
 * an editor's save-on-blur as Escape closes it, so those events are held back.
 */
export function withoutBlurEvents(parent: Node, change: () => void): void {
  for (const type of FOCUS_LOSS) parent.addEventListener(type, stop, true);
  try {
    change();
  } finally {
    for (const type of FOCUS_LOSS) parent.removeEventListener(type, stop, true);
  }
}

const look = (range: Item) => (hasIntactMarkers(range) ? itemsFrom(range.first.nextSibling, range.last) : undefined);

/** What `range` has in the DOM now, once any `normalize()` is undone. Nothing if its markers are lost all the same. */
export function scanRange(range: Item): Item[] | undefined {
  repairMarkers(range);
  return look(range);
}

/**
 * Makes `range` show `items`, with the fewest moves from what the DOM has now. What other code has put around or between
 * the items stays, unless it has disturbed them too, or none of them does.
 */
export function updateRange(range: Item, items: Item[]): void {
  let shown = scanRange(range);
  const root = rootOf(range);
  const isLost = !shown && !("placedBy" in root);
  if (isLost) {
    restoreChildren(root);
    shown = look(range);
  }
  const seen = currentScan;
  const before = range.items!;
  const wrappers = shown && findWrappers(range, seen);
  const placed = wrappers?.size ? items.map((item) => wrappers.get(item) ?? item) : items;
  let keepsSome = false;
  for (const item of placed) {
    // One that is given twice is there once.
    if (item.seenInScan === seen && item.keptInScan !== seen) keepsSome = true;
    else item.index = -1;
    item.keptInScan = seen;
    restoreText(item);
  }
  if (placed !== items) for (const item of items) item.keptInScan = seen;
  adoptItems(range, items);
  // With no way back to the page, it only remembers what it should show.
  if (!shown) return;

  const keepsOthers = keepsSome && wrappers;
  const gone = shown.filter((item) => item.keptInScan !== seen && (item.placedBy || !keepsOthers));
  for (const item of before) {
    if (item.keptInScan === seen || item.placedBy !== range) continue;
    item.placedBy = undefined;
    // It has been moved out of the range, or into a wrapper.
    if (item.seenInScan !== seen) gone.push(wrappers?.get(item) ?? item);
  }
  const { first, last } = range;
  const parent = last.parentNode!;
  const change = () => {
    const fillsParent = gone.length > 1 && !keepsSome && !staysForExit && !first.previousSibling && !last.nextSibling;
    if (fillsParent && gone.every((item) => !item.items && item.seenInScan === seen))
      parent.replaceChildren(first, last);
    else gone.forEach(removeItem);
    reorder(parent, first, placed);
  };
  if (shown.length) withoutBlurEvents(parent, change);
  else change();
  noteOwnUpdate(range, parent);
  dropTypedText(range, isLost);
  onControlChanged?.(parent);
}

/** For a range that has ended: removes the nodes that other code has moved out of it, since nothing else would. */
export function removeMovedNodes(range: Item): void {
  const shown = scanRange(range);
  ownItems(range)
    .filter(({ seenInScan: seenIn }) => !shown || seenIn !== currentScan)
    .forEach(removeItem);
}

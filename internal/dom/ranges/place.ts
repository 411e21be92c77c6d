// Changing what a range shows: the one mechanism under live children, `when`, `list`, `boundary` and outlets.

import { lingers, onReshaped } from "../hooks.js";
import { follow } from "./fragments.js";
import { claim, type Item, itemsFrom, ownItems, remove, restoreText, updates } from "./items.js";
import { forgetChanges, undoMerges } from "./merges.js";
import { dropTypedText, findWrappers, isWhole, putBack, rootOf, unmergeChildren } from "./recovery.js";
import { arrange } from "./reorder.js";

const FOCUS_LOSS = ["blur", "focusout", "change"];
const stop = (event: Event) => event.stopPropagation();

/**
 * Removes or moves children of `parent`. Chromium alone tells a focused one that it lost focus, which would run
 * an editor's save-on-blur as Escape closes it, so those events are held back.
 */
export function quietly(parent: Node, change: () => void): void {
  for (const type of FOCUS_LOSS) parent.addEventListener(type, stop, true);
  try {
    change();
  } finally {
    for (const type of FOCUS_LOSS) parent.removeEventListener(type, stop, true);
  }
}

const look = (range: Item) => (isWhole(range) ? itemsFrom(range.first.nextSibling, range.last) : undefined);

/** What `range` has in the DOM now, once any `normalize()` is undone. Nothing if its markers are lost all the same. */
export function survey(range: Item): Item[] | undefined {
  const root = rootOf(range);
  if ("home" in root) follow(root);
  else if (!isWhole(range)) {
    undoMerges(root.element);
    if (!isWhole(range)) unmergeChildren(root);
  }
  return look(range);
}

/**
 * Makes `range` show `items`, with the fewest moves from what the DOM has now. What other code has put around or between
 * the items stays, unless it has disturbed them too, or none of them does.
 */
export function place(range: Item, items: Item[]): void {
  let shown = survey(range);
  const root = rootOf(range);
  const isLost = !shown && !("home" in root);
  if (isLost) {
    putBack(root);
    shown = look(range);
  }
  const seen = updates;
  const before = range.items!;
  const wrappers = shown && findWrappers(range, seen);
  const placed = wrappers?.size ? items.map((item) => wrappers.get(item) ?? item) : items;
  let keepsSome = false;
  for (const item of placed) {
    // One that is given twice is there once.
    if (item.seenIn === seen && item.keptIn !== seen) keepsSome = true;
    else item.at = -1;
    item.keptIn = seen;
    restoreText(item);
  }
  if (placed !== items) for (const item of items) item.keptIn = seen;
  claim(range, items);
  // With no way back to the page, it only remembers what it should show.
  if (!shown) return;

  const keepsOthers = keepsSome && wrappers;
  const gone = shown.filter((item) => item.keptIn !== seen && (item.home || !keepsOthers));
  for (const item of before) {
    if (item.keptIn === seen || item.home !== range) continue;
    item.home = undefined;
    // It has been moved out of the range, or into a wrapper.
    if (item.seenIn !== seen) gone.push(wrappers?.get(item) ?? item);
  }
  const { first, last } = range;
  const parent = last.parentNode!;
  const change = () => {
    const fillsParent = gone.length > 1 && !keepsSome && !lingers && !first.previousSibling && !last.nextSibling;
    if (fillsParent && gone.every((item) => !item.items && item.seenIn === seen)) parent.replaceChildren(first, last);
    else gone.forEach(remove);
    arrange(parent, first, placed);
  };
  if (shown.length) quietly(parent, change);
  else change();
  forgetChanges(parent);
  if ("home" in root) follow(root);
  dropTypedText(range, isLost);
  onReshaped?.(parent);
}

/** For a range that has ended: removes the nodes that other code has moved out of it, since nothing else would. */
export function removeStrays(range: Item): void {
  const shown = survey(range);
  ownItems(range)
    .filter(({ seenIn }) => !shown || seenIn !== updates)
    .forEach(remove);
}

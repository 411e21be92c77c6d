// Changing what a range shows: the one mechanism under live children, `when`, `list`, `boundary` and outlets.

import { resync } from "./forms.js";
import { type Item, itemOf, itemsFrom, nodesOf, ownItems, remove, restoreText, updates } from "./items.js";
import { arrange } from "./reorder.js";
import { textOf } from "./text.js";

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

const survey = ({ first, last }: Item) => itemsFrom(first.nextSibling, last);

/** Makes `range` show `items` and nothing else, with the fewest moves from what the DOM has now. */
export function place(range: Item, items: Item[]): void {
  const shown = survey(range) ?? rebuild(range);
  const seen = updates;
  const kept = -seen;
  const before = range.items!;
  let keepsSome = false;
  for (const item of items) {
    if (item.seenIn === seen) keepsSome = true;
    else item.at = -1;
    item.seenIn = kept;
    item.home = range;
    restoreText(item);
  }
  range.items = items;
  // With no way back to the page, it only remembers what it should show.
  if (!shown) return;

  // What it shows and should not, whoever put it there; and what was its own, wherever that is now.
  const gone = shown.filter((item) => item.seenIn === seen);
  for (const item of before) {
    if (item.seenIn === kept || item.home !== range) continue;
    item.home = undefined;
    if (item.seenIn !== seen) gone.push(item);
  }
  const { first, last } = range;
  const parent = last.parentNode!;
  const change = () => {
    const fillsParent = gone.length > 1 && !keepsSome && !first.previousSibling && !last.nextSibling;
    if (fillsParent && gone.every((item) => !item.items && item.seenIn === seen)) parent.replaceChildren(first, last);
    else gone.forEach(remove);
    arrange(parent, first, items);
  };
  if (shown.length) quietly(parent, change);
  else change();
  resync(parent);
}

/** Other code has taken a range's markers away. If its parent is ours, that gets all of its children back. */
function rebuild(range: Item): Item[] | undefined {
  let holder: Item["home"] = range;
  while (holder && "home" in holder) holder = holder.home;
  if (!holder) return undefined;
  const { element, children } = holder;
  const nodes = [children].flat(Infinity).flatMap((child) => {
    const text = textOf(child);
    if (text !== undefined) return text ? document.createTextNode(text) : [];
    const item = itemOf(child as Node);
    return (item.home ?? holder) === holder ? nodesOf(item) : [];
  });
  element.textContent = "";
  for (const node of nodes) restoreText(itemOf(element.appendChild(node)));
  return survey(range);
}

/** For a range that has ended: removes the nodes that other code has moved out of it, since nothing else would. */
export function removeStrays(range: Item): void {
  survey(range);
  ownItems(range)
    .filter(({ seenIn }) => seenIn !== updates)
    .forEach(remove);
}

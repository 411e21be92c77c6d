// Makes reordering cheap, for `list`. Without this a reorder has the same result, so an app with no list leaves it out.

import type { Item } from "./items.js";
import type { MoveSavings } from "./reorder.js";
import type { MovingParent } from "./user-state.js";

/** Returns the items that must move: those outside a longest increasing subsequence of the current indexes. */
function findFewestMoves(items: Item[]): Set<Item> {
  // `ends[n]` is the position of the item with the lowest index that ends an increasing subsequence of length n + 1.
  // `predecessors` links each position to the previous position in its subsequence.
  const ends: number[] = [];
  const predecessors = new Array<number | undefined>(items.length);
  items.forEach(({ index }, position) => {
    if (index < 0) return;
    let high = ends.length;
    let low = high && items[ends[high - 1]!]!.index < index ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (items[ends[middle]!]!.index < index) low = middle + 1;
      else high = middle;
    }
    predecessors[position] = low ? ends[low - 1] : undefined;
    ends[low] = position;
  });
  const moved = new Set<Item>();
  for (let position = items.length, nextToStay = ends.at(-1); position--; ) {
    if (position === nextToStay) nextToStay = predecessors[position];
    else if (items[position]!.index >= 0) moved.add(items[position]!);
  }
  return moved;
}

let moveKeepsScroll: boolean | undefined;

/** Tests whether `moveBefore` keeps scroll positions. Chromium's does, and Firefox's does not. */
function testMove(page: Document): boolean | undefined {
  const [box, content] = [page.createElement("div"), page.createElement("div")];
  box.style.cssText = "position:fixed;overflow:hidden;width:1px;height:1px;padding:0";
  content.style.height = "9px";
  box.append(content);
  const root: MovingParent = page.documentElement;
  root.append(box);
  box.scrollTo({ top: 5, behavior: "instant" });
  // A page that is not being rendered cannot scroll, so it proves nothing.
  const hasScrolled = box.scrollTop > 0;
  root.moveBefore!(box, root.firstChild);
  const result = hasScrolled ? box.scrollTop > 0 : undefined;
  box.remove();
  return result;
}

function keepsScroll(parent: MovingParent): boolean {
  // Not the `in` operator, which would also find a form's control of that name.
  if (!parent.moveBefore) return false;
  moveKeepsScroll ??= testMove(parent.ownerDocument!);
  return !!moveKeepsScroll;
}

export const moveSavings: MoveSavings = { findFewestMoves, keepsScroll };

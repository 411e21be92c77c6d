// Reorders items with the fewest DOM moves, and preserves focus, text selection and scroll positions. An item is the
// record of one node, or of several adjacent nodes that move together (see `items.ts`).

import { unshadowed } from "../../base/unshadowed.js";
import { staysForExit } from "../hooks.js";
import { type Item, insertItem, nodesOf } from "./items.js";
import { type MovingParent, saveUserState } from "./user-state.js";

/** Places `items` in order after `head`. Each item's `index` must be its current position, or -1 if it is new. */
export function reorder(parent: MovingParent, head: Node, items: Item[]): void {
  const moved = outOfOrder(items);
  // `unshadowed` makes DOM members readable on a `<form>`, whose controls can hide them by name.
  const safeParent = moved && unshadowed(parent);
  const restore = safeParent?.isConnected && saveUserState(safeParent, moved!);
  // Insert from first to last, so that a `<select>` picks its first option and custom elements connect in order.
  let previous = head;
  for (const item of items) {
    let before = item.index < 0 || moved?.has(item) ? previous.nextSibling : item.first;
    // Skip nodes that are playing an exit animation, so that they keep their place.
    while (before && before !== item.first && staysForExit?.(before)) before = before.nextSibling;
    if (before !== item.first) {
      if (restore && item.index >= 0 && safeParent.moveBefore)
        for (const node of nodesOf(item)) safeParent.moveBefore(node, before);
      else insertItem(parent, item, before);
    }
    previous = item.last;
  }
  if (restore) restore();
}

function isInOrder(items: Item[]): boolean {
  let highest = -1;
  for (const { index } of items) {
    if (index > highest) highest = index;
    else if (index >= 0) return false;
  }
  return true;
}

/**
 * Returns the items that must move: those outside a longest increasing subsequence of the current indexes. Returns
 * `undefined` if no item must move.
 */
function outOfOrder(items: Item[]): Set<Item> | undefined {
  if (isInOrder(items)) return undefined;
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

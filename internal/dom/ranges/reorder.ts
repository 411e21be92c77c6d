// Reorders items, and preserves focus, text selection and scroll positions. An item is the record of one node, or of
// several adjacent nodes that move together (see `items.ts`).

import { unshadowed } from "../../base/unshadowed.js";
import { staysForExit } from "../hooks.js";
import { type Item, insertItem, nodesOf } from "./items.js";
import { type MovingParent, saveUserState } from "./user-state.js";

/** Makes a reorder cheaper, with the same result. `list` passes the one in `move-savings.ts`. */
export interface MoveSavings {
  findFewestMoves(items: Item[]): Set<Item>;
  /** Whether a move under `parent` keeps scroll positions, so that they need not be read. */
  keepsScroll(parent: MovingParent): boolean;
}

/** Places `items` in order after `head`. Each item's `index` must be its current position, or -1 if it is new. */
export function reorder(parent: MovingParent, head: Node, items: Item[], savings?: MoveSavings): void {
  let moved = findOutOfOrder(items);
  if (moved && savings) moved = savings.findFewestMoves(items);
  // `unshadowed` makes DOM members readable on a `<form>`, whose controls can hide them by name.
  const safeParent = moved && unshadowed(parent);
  const restore = safeParent?.isConnected && saveUserState(safeParent, moved!, savings?.keepsScroll(safeParent));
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

/** Returns items whose moves put all in order, which need not be the fewest. Returns `undefined` if none must move. */
function findOutOfOrder(items: Item[]): Set<Item> | undefined {
  let highest = -1;
  let moved: Set<Item> | undefined;
  for (const item of items) {
    if (item.index > highest) highest = item.index;
    else if (item.index >= 0) moved = (moved ?? new Set<Item>()).add(item);
  }
  return moved;
}

// Putting items in order with the fewest moves, without losing focus, selection or scroll.

import { unshadowed } from "../../base/unshadowed.js";
import { staysForExit } from "../hooks.js";
import { type Item, insertItem, nodesOf } from "./items.js";

type Parent = ParentNode & { moveBefore?(node: Node, before: Node | null): void };

/** Puts `items` in order after `head`. Each has its present index in `at`, or -1 if it is not there. */
export function reorder(parent: Parent, head: Node, items: Item[]): void {
  const moved = outOfOrder(items);
  const mover = moved && unshadowed(parent);
  const restore = mover?.isConnected && saveUserState(mover, [...moved!].flatMap(nodesOf).map(unshadowed));
  // Forwards, so that a select picks its first option and custom elements connect in order.
  let previous = head;
  for (const item of items) {
    let before = item.index < 0 || moved?.has(item) ? previous.nextSibling : item.first;
    // One that is leaving keeps its place.
    while (before && before !== item.first && staysForExit?.(before)) before = before.nextSibling;
    if (before !== item.first) {
      if (restore && item.index >= 0 && mover.moveBefore)
        for (const node of nodesOf(item)) mover.moveBefore(node, before);
      else insertItem(parent, item, before);
    }
    previous = item.last;
  }
  if (restore) restore();
}

function isInOrder(items: Item[]): boolean {
  let highest = -1;
  for (const { index: at } of items) {
    if (at > highest) highest = at;
    else if (at >= 0) return false;
  }
  return true;
}

/** The items outside a longest run whose order has not changed, if there are any. */
function outOfOrder(items: Item[]): Set<Item> | undefined {
  if (isInOrder(items)) return undefined;
  // `ends[n]` is the index of the lowest item that ends a rising run of n + 1; `before` links each item to its run.
  const ends: number[] = [];
  const before = new Array<number | undefined>(items.length);
  items.forEach(({ index: at }, index) => {
    if (at < 0) return;
    let high = ends.length;
    let low = high && items[ends[high - 1]!]!.index < at ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (items[ends[middle]!]!.index < at) low = middle + 1;
      else high = middle;
    }
    before[index] = low ? ends[low - 1] : undefined;
    ends[low] = index;
  });
  const moved = new Set<Item>();
  for (let index = items.length, stays = ends.at(-1); index--; ) {
    if (index === stays) stays = before[index];
    else if (items[index]!.index >= 0) moved.add(items[index]!);
  }
  return moved;
}

/** Notes what a move may lose, to put it back. Even `moveBefore` loses the selection, and in Firefox the scroll. */
function saveUserState(parent: Node, moving: Node[]): () => void {
  const root = parent.getRootNode() as Document;
  const active = root.activeElement;
  let focused = unshadowed(active as HTMLInputElement | null);
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement as HTMLInputElement;
  const selection = parent.ownerDocument!.getSelection();
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection ?? ({} as Selection);
  // An input keeps its own selection, which setting the document's would end.
  const selected =
    !focused?.setSelectionRange && moving.some((node) => node.contains(anchorNode) || node.contains(focusNode));
  const scrolled = (moving as Element[])
    .flatMap((node) => [node, ...Array.from(node.querySelectorAll?.("*") ?? [], unshadowed)])
    .filter((element) => element.scrollTop || element.scrollLeft)
    .map((element) => [element, element.scrollLeft, element.scrollTop] as const);
  // Each of these forces a layout, so none is done without need.
  return () => {
    if (root.activeElement !== active) focused?.focus({ preventScroll: true });
    for (const [element, left, top] of scrolled) element.scrollTo({ left, top, behavior: "instant" });
    if (selected) selection!.setBaseAndExtent(anchorNode!, anchorOffset, focusNode!, focusOffset);
  };
}

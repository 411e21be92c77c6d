// Putting a list's rows in order with the fewest moves, without losing focus, selection or scroll.

import { fit, nodesOf, type Span } from "./children.js";

export interface Placed extends Span {
  /** Its index before this update; -1 if it is new. */
  at: number;
}

type Parent = ParentNode & { moveBefore?(node: Node, before: Node | null): void };

/** Puts `rows` in order after `head`. */
export function arrange(parent: Parent, head: Node, rows: Placed[]): void {
  const moved = outOfOrder(rows);
  const restore = moved.size && parent.isConnected && remember(parent, [...moved].flatMap(nodesOf));
  // Forwards, so that a select picks its first option and custom elements connect in order.
  let previous = head;
  for (const row of rows) {
    if (row.at < 0 || moved.has(row)) {
      const before = fit(previous).nextSibling;
      for (const node of nodesOf(row)) {
        if (node === before) break;
        if (restore && row.at >= 0 && node.isConnected && parent.moveBefore) parent.moveBefore(node, before);
        else parent.insertBefore(fit(node, parent), before);
      }
    }
    previous = row.last;
  }
  if (restore) restore();
}

/** The old rows outside a longest run whose order has not changed. */
function outOfOrder(rows: Placed[]): Set<Placed> {
  // `ends[n]` is the index of the lowest row that ends a rising run of n + 1; `before` links each row to its run.
  const ends: number[] = [];
  const before = new Array<number | undefined>(rows.length);
  rows.forEach(({ at }, index) => {
    if (at < 0) return;
    let high = ends.length;
    let low = high && rows[ends[high - 1]!]!.at < at ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rows[ends[middle]!]!.at < at) low = middle + 1;
      else high = middle;
    }
    before[index] = low ? ends[low - 1] : undefined;
    ends[low] = index;
  });
  const moved = new Set<Placed>();
  for (let index = rows.length, stays = ends.at(-1); index--; ) {
    if (index === stays) stays = before[index];
    else if (rows[index]!.at >= 0) moved.add(rows[index]!);
  }
  return moved;
}

/** Notes what a move may lose, to put it back. Even `moveBefore` loses the selection, and in Firefox the scroll. */
function remember(parent: Node, moving: Node[]): () => void {
  const root = parent.getRootNode() as Document;
  const active = root.activeElement;
  let focused = active as HTMLInputElement | null;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement as HTMLInputElement;
  const { anchorNode, anchorOffset, focusNode, focusOffset } = getSelection() ?? ({} as Selection);
  // An input keeps its own selection, which setting the document's would end.
  const selected =
    !focused?.setSelectionRange && moving.some((node) => node.contains(anchorNode) || node.contains(focusNode));
  const scrolled = (moving as Element[])
    .flatMap((node) => [node, ...(node.querySelectorAll?.("*") ?? [])])
    .filter((element) => element.scrollTop || element.scrollLeft)
    .map((element) => [element, element.scrollLeft, element.scrollTop] as const);
  // Each of these forces a layout, so none is done without need.
  return () => {
    if (root.activeElement !== active) focused?.focus({ preventScroll: true });
    for (const [element, left, top] of scrolled) element.scrollTo({ left, top, behavior: "instant" });
    if (selected) getSelection()!.setBaseAndExtent(anchorNode!, anchorOffset, focusNode!, focusOffset);
  };
}

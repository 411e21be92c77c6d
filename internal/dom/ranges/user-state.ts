// Preserves the focus, the text selection and scroll positions while `reorder.ts` moves nodes.

import { unshadowed } from "../../base/unshadowed.js";
import { deepActiveElement } from "../focus.js";
import { type Item, nodesOf } from "./items.js";

export type MovingParent = ParentNode & { moveBefore?(node: Node, before: Node | null): void };

/** Returns the scrolled elements in `moved`, with their positions. It reads every element, so it is slow. */
const findScrolled = (moved: Set<Item>) =>
  ([...moved].flatMap(nodesOf).map(unshadowed) as Element[])
    .flatMap((node) => [node, ...Array.from(node.querySelectorAll?.("*") ?? [], unshadowed)])
    .filter((element) => element.scrollTop || element.scrollLeft)
    .map((element) => [element, element.scrollLeft, element.scrollTop] as const);

/** Saves what moving the items may lose, and returns a function that restores it. Even `moveBefore` loses the selection. */
export function saveUserState(parent: MovingParent, moved: Set<Item>, keepsScroll?: boolean): () => void {
  const page = parent.ownerDocument!;
  const root = parent.getRootNode() as Document;
  const active = root.activeElement;
  const focused = unshadowed(deepActiveElement(root) as HTMLInputElement | null);
  const selection = page.getSelection();
  const { anchorNode, anchorOffset, focusNode, focusOffset } = selection ?? ({} as Selection);
  const holdsSelection = (node: Node) => unshadowed(node).contains(anchorNode) || unshadowed(node).contains(focusNode);
  // A focused input has its own selection, which setting the document's selection would clear.
  const movesSelection = anchorNode && !focused?.setSelectionRange && [...moved].flatMap(nodesOf).some(holdsSelection);
  const scrolled = keepsScroll ? [] : findScrolled(moved);
  // Each of these calls forces a layout, so each runs only when needed.
  return () => {
    if (root.activeElement !== active) focused?.focus({ preventScroll: true });
    for (const [element, left, top] of scrolled) element.scrollTo({ left, top, behavior: "instant" });
    if (movesSelection) selection!.setBaseAndExtent(anchorNode, anchorOffset, focusNode!, focusOffset);
  };
}

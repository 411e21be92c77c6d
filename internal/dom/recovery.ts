// Making sense of a range that other code or the user has changed.

import { type Holder, type Item, itemOf, nodesOf, restoreText } from "./items.js";
import { isMarker } from "./markers.js";
import { textOf } from "./text.js";

function holderOf(range: Item): Holder | undefined {
  let holder: Item["home"] = range;
  while (holder && "home" in holder) holder = holder.home;
  return holder;
}

/** The children that an element should have. */
function expectedNodes(holder: Holder): Node[] {
  return [holder.children].flat(Infinity).flatMap((child) => {
    const text = textOf(child);
    if (text !== undefined) return text ? document.createTextNode(text) : [];
    const item = itemOf(child as Node);
    return (item.home ?? holder) === holder ? nodesOf(item) : [];
  });
}

function putBack({ element }: Holder, nodes: Node[]): void {
  element.textContent = "";
  for (const node of nodes) {
    // Firefox lets the user type into a marker.
    if (isMarker(node)) node.nodeValue = "";
    restoreText(itemOf(element.appendChild(node)));
  }
}

/** For a range whose markers are gone. If its parent is ours, that gets all of its children back. */
export function rebuild(range: Item): void {
  const holder = holderOf(range);
  if (holder) putBack(holder, expectedNodes(holder));
}

/** A browser puts typed text outside the markers. In an editor that has only live children, that text has now come twice. */
export function dropTypedText(range: Item): void {
  const editor = range.last.parentNode as HTMLElement;
  const holder = editor.isContentEditable && holderOf(range);
  if (!holder || ![holder.children].flat(Infinity).every(isMarker)) return;
  const nodes = expectedNodes(holder);
  if (editor.textContent === nodes.map((node) => (isMarker(node) ? "" : node.textContent)).join("")) return;
  putBack(holder, nodes);
  const last = nodes.findLast((node) => !isMarker(node));
  if (last && editor.matches(":focus")) editor.ownerDocument.getSelection()!.collapse(last, last.nodeValue?.length);
}

/**
 * What other code has wrapped around the items of `range`, by item. Nothing if it has done more to them than that.
 * Call it after the look at the DOM numbered `seen`.
 */
export function findWrappers(range: Item, seen: number): Map<Item, Item> | undefined {
  const wrappers = new Map<Item, Item>();
  for (const item of range.items!) {
    if (item.text !== undefined && (item.seenIn !== seen || item.first.nodeValue !== item.text)) return undefined;
    if (item.seenIn === seen || item.home !== range) continue;
    let node: Node | null = item.first;
    while (node && node.parentNode !== range.last.parentNode) node = node.parentNode;
    const wrapper = node && itemOf(node);
    if (wrapper?.seenIn !== seen || wrapper.home) return undefined;
    wrappers.set(item, wrapper);
  }
  return new Set(wrappers.values()).size === wrappers.size ? wrappers : undefined;
}

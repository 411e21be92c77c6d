// Making sense of a range that other code or the user has changed.

import { getDocument } from "../document.js";
import { textOf } from "../text.js";
import { type Container, ITEM, type Item, isRangeStart, isText, itemOf, type NodeWithItem, ownItems } from "./items.js";

/** A node that should be among an element's children. */
export interface Part {
  node: Node;
  /** What it should say, if it is a text or a marker. */
  text?: string | undefined;
}

/** What placed `item`, however deep it is in ranges: a container, or a fragment that JSX has not placed. */
export function rootOf(item: Item): Item | Container {
  let root: Item | Container = item;
  while ("placedBy" in root && root.placedBy) root = root.placedBy;
  return root;
}

/** Whether both markers are in place, and still empty: a browser may type into one, and happy-dom may merge into one. */
export const hasIntactMarkers = ({ first, last }: Item): boolean =>
  !!last.parentNode && first.parentNode === last.parentNode && !first.nodeValue && !last.nodeValue;

export function partsOf(items: Item[]): Part[] {
  return items.flatMap((item) => {
    const { first, last, text } = item;
    if (!item.items) return { node: first, text: text ?? (isText(first) ? first.data : undefined) };
    return [{ node: first, text: "" }, ...partsOf(ownItems(item)), { node: last, text: "" }];
  });
}

/** The children that an element should have. */
export function expectedParts(container: Container): Part[] {
  return [container.children].flat(Infinity).flatMap((child) => {
    const text = textOf(child);
    if (text !== undefined) return text ? { node: getDocument().createTextNode(text), text } : [];
    const item = itemOf(child as Node);
    return (item.placedBy ?? container) === container ? partsOf([item]) : [];
  });
}

export const textOfParts = (parts: Part[]) => parts.map(({ node, text }) => text ?? node.textContent).join("");

export function insertParts(parent: Node, parts: Part[], before: Node | null): void {
  for (const { node, text } of parts) {
    if (text !== undefined) node.nodeValue = text;
    parent.insertBefore(node, before);
  }
}

export const hasElementOf = ({ element }: Container, parts: Part[]) =>
  parts.some(({ node, text }) => text === undefined && node.parentNode === element);

/** What a translator or a highlighter makes of a text. */
export const standsForText = ({ nodeName }: Node): boolean => /^(#text|FONT|MARK)$/.test(nodeName);

/** For a range whose markers are gone: gives an element all of its children back, unless it is a foreign one that was emptied. */
export function restoreChildren(container: Container): void {
  const { element } = container;
  const parts = expectedParts(container);
  const wasEmptied = !hasElementOf(container, parts);
  if (wasEmptied && container.isExternal) return;
  const own = new Set(parts.map(({ node }) => node));
  for (const node of [...element.childNodes] as (ChildNode & NodeWithItem)[]) {
    const isPortals = node[ITEM] && (rootOf(node[ITEM]) as Container).isExternal;
    if (own.has(node) || (!isPortals && (wasEmptied || standsForText(node)))) node.remove();
  }
  insertParts(element, parts, element.firstChild);
}

/** A browser puts typed text outside the markers. In an editor that has only live children, that text has now come twice. */
export function dropTypedText(range: Item, wasPutBack?: boolean): void {
  const editor = range.last.parentNode as HTMLElement;
  const container = editor.isContentEditable && rootOf(range);
  if (!container || "placedBy" in container || container.isExternal) return;
  if (!([container.children].flat(Infinity) as NodeWithItem[]).every(isRangeStart)) return;
  const parts = expectedParts(container);
  if (!wasPutBack && editor.textContent === textOfParts(parts)) return;
  editor.textContent = "";
  insertParts(editor, parts, null);
  const last = parts.findLast(({ text }) => text !== "")?.node;
  if (last && editor.matches(":focus")) editor.ownerDocument.getSelection()!.collapse(last, last.nodeValue?.length);
}

/**
 * What other code has wrapped around the items of `range`, by item. Nothing if it has done more to them than that.
 * Call it after the look at the DOM numbered `seen`.
 */
export function findWrappers(range: Item, seen: number): Map<Item, Item> | undefined {
  const wrappers = new Map<Item, Item>();
  for (const item of range.items!) {
    if (item.text !== undefined && (item.seenInScan !== seen || item.first.nodeValue !== item.text)) return undefined;
    if (item.seenInScan === seen || item.placedBy !== range) continue;
    let node: Node | null = item.first;
    while (node && node.parentNode !== range.last.parentNode) node = node.parentNode;
    const wrapper = node && itemOf(node);
    if (wrapper?.seenInScan !== seen || wrapper.placedBy) return undefined;
    wrappers.set(item, wrapper);
  }
  return new Set(wrappers.values()).size === wrappers.size ? wrappers : undefined;
}

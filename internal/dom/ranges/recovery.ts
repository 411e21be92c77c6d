// Recovers a range after other code (a translator, a highlighter, an extension) or a typing user has changed its DOM.
//
// A range is the nodes between two markers, which are empty text nodes. An item records one node or one range, and a
// container records which children an element should have (see `items.ts`). These helpers compare those records with
// the DOM, and restore the nodes where necessary.

import { unshadowed } from "../../base/unshadowed.js";
import { getDocument } from "../document.js";
import { textOf } from "../text.js";
import { type Container, ITEM, type Item, isRangeStart, isText, itemOf, type NodeWithItem, ownItems } from "./items.js";

/** A node that should be among an element's children. */
export interface ExpectedNode {
  node: Node;
  /** The text that the node should contain. It is "" for a marker, and undefined if the node is not a text node. */
  text?: string | undefined;
}

/**
 * Follows `placedBy` up through any nested ranges. Returns the container at the top, or else the item of a fragment or
 * range that nothing has placed yet. `"placedBy" in root` is true only in the second case.
 */
export function rootOf(item: Item): Item | Container {
  let root: Item | Container = item;
  while ("placedBy" in root && root.placedBy) root = root.placedBy;
  return root;
}

/**
 * Whether both markers of a range share a parent and are still empty. A browser may put typed text into a marker, and
 * happy-dom may merge text into a marker.
 */
export const hasIntactMarkers = ({ first, last }: Item): boolean =>
  !!last.parentNode && first.parentNode === last.parentNode && !first.nodeValue && !last.nodeValue;

/** Flattens `items` to the nodes that they should have in the DOM, markers included. */
export function expectedNodesOf(items: Item[]): ExpectedNode[] {
  return items.flatMap((item) => {
    const { first, last, text } = item;
    if (!item.items) return { node: first, text: text ?? (isText(first) ? first.data : undefined) };
    return [{ node: first, text: "" }, ...expectedNodesOf(ownItems(item)), { node: last, text: "" }];
  });
}

/** Returns the child nodes that the container's element should have. Static text gets a new text node. */
export function expectedChildren(container: Container): ExpectedNode[] {
  return [container.children].flat(Infinity).flatMap((child) => {
    const text = textOf(child);
    if (text !== undefined) return text ? { node: getDocument().createTextNode(text), text } : [];
    const item = itemOf(child as Node);
    // Leave out a child that has since been placed somewhere else.
    return (item.placedBy ?? container) === container ? expectedNodesOf([item]) : [];
  });
}

/** Returns the combined text of the expected nodes. */
export const joinText = (expected: ExpectedNode[]) =>
  expected.map(({ node, text }) => text ?? node.textContent).join("");

/** Inserts the expected nodes into `parent`, and resets each text node to its expected text. */
export function insertExpected(parent: Node, expected: ExpectedNode[], before: Node | null): void {
  for (const { node, text } of expected) {
    if (text !== undefined) node.nodeValue = text;
    parent.insertBefore(node, before);
  }
}

/** Whether any expected node, other than a text node, is still a child of the container's element. */
export const hasExpectedElement = ({ element }: Container, expected: ExpectedNode[]) =>
  expected.some(({ node, text }) => text === undefined && node.parentNode === element);

/** Whether a node is text, or a `<font>` or `<mark>`, which translators and highlighters wrap around text. */
export const isTextLike = ({ nodeName }: Node): boolean => /^(#text|FONT|MARK)$/.test(nodeName);

/**
 * Restores all the children of the container's element, after a range in it has lost its markers. Does nothing if the
 * element is external (not created by JSX) and other code has emptied it.
 */
export function restoreChildren(container: Container): void {
  const { element } = container;
  const expected = expectedChildren(container);
  const wasEmptied = !hasExpectedElement(container, expected);
  if (wasEmptied && container.isExternal) return;
  const expectedNodes = new Set(expected.map(({ node }) => node));
  for (const node of [...element.childNodes] as (ChildNode & NodeWithItem)[]) {
    const isFromPortal = node[ITEM] && (rootOf(node[ITEM]) as Container).isExternal;
    if (expectedNodes.has(node) || (!isFromPortal && (wasEmptied || isTextLike(node)))) node.remove();
  }
  insertExpected(element, expected, element.firstChild);
}

/**
 * Removes duplicated text from a contenteditable element whose children are all ranges. A browser puts typed text
 * outside the markers, so the text appears twice once the range renders it too. `wasRestored` forces the children to
 * be rewritten even if the text already matches.
 */
export function removeTypedText(range: Item, wasRestored?: boolean): void {
  const editor = range.last.parentNode as HTMLElement;
  const container = unshadowed(editor).isContentEditable && rootOf(range);
  if (!container || "placedBy" in container || container.isExternal) return;
  if (!([container.children].flat(Infinity) as NodeWithItem[]).every(isRangeStart)) return;
  const expected = expectedChildren(container);
  if (!wasRestored && editor.textContent === joinText(expected)) return;
  editor.textContent = "";
  insertExpected(editor, expected, null);
  const last = expected.findLast(({ text }) => text !== "")?.node;
  // Rewriting the children loses the caret, so put it at the end.
  if (last && editor.matches(":focus")) editor.ownerDocument.getSelection()!.collapse(last, last.nodeValue?.length);
}

/**
 * Finds the elements that other code has wrapped around the items of `range`, and returns a map from item to wrapper.
 * Returns `undefined` if other code has changed the items in any other way. `scan` is the id of the scan of `range`
 * that has just run.
 */
export function findWrappers(range: Item, scan: number): Map<Item, Item> | undefined {
  const wrappers = new Map<Item, Item>();
  for (const item of range.items!) {
    if (item.text !== undefined && (item.seenInScan !== scan || item.first.nodeValue !== item.text)) return undefined;
    if (item.seenInScan === scan || item.placedBy !== range) continue;
    let node: Node | null = item.first;
    while (node && node.parentNode !== range.last.parentNode) node = node.parentNode;
    const wrapper = node && itemOf(node);
    if (wrapper?.seenInScan !== scan || wrapper.placedBy) return undefined;
    wrappers.set(item, wrapper);
  }
  return new Set(wrappers.values()).size === wrappers.size ? wrappers : undefined;
}

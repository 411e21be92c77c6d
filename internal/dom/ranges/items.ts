// Items: records of the nodes that this library has placed. They let an update find those nodes again after other code,
// such as a page translator or a browser extension, has changed the DOM.
//
// An `Item` represents one node or one range. A range is whatever lies between two markers, and is where a live child
// (a signal or a function) or a list renders. It is unrelated to the DOM's `Range`. A marker is an empty text node, so
// it appears in no markup and surprises no tool that walks the DOM.
//
// The DOM is the source of truth for what is between the markers now, which is what an update replaces. The items
// record which nodes the library placed, wherever those nodes have since been moved. A `Container` records an element's
// children, so that they can be restored if the markers themselves are lost.
//
// In this example, the brackets stand for the markers:
//
//   <p>Total: [5]</p>      container of p ─ children ─▶ "Total: ", range ─ items ─▶ "5"
//                                      ◀─ placedBy ──────────────       ◀─ placedBy ──

import { unshadowed } from "../../base/unshadowed.js";
import { getDocument } from "../document.js";
import { staysForExit } from "../hooks.js";

/** The record of one node, or of a range of nodes between two markers. */
export interface Item {
  /** The node itself, or the start marker of a range. */
  first: Node;
  /** The end marker of a range. For any other item, the same as `first`. */
  last: Node;
  /** The range, fragment or container that most recently placed this item. */
  placedBy: Item | Container | undefined;
  /** The position at which the last scan found this item, or -1 if the item is new. `reorder.ts` uses it. */
  index: number;
  /** The id of the last scan that found this item. A scan is one walk over sibling nodes, by `itemsFrom`. */
  seenInScan: number;
  /** The scan id of the last update whose new content included this item. */
  keptInScan: number;
  /** The contents of a range or a fragment. */
  items?: Item[] | undefined;
  /** For a text node that the library created: the text that it should contain. */
  text?: string | undefined;
  /** For a tag that exists in both HTML and SVG: called with each new parent, and may recreate the element as SVG. */
  adaptToParent?: ((parent: Node) => void) | undefined;
  /** For a fragment: a temporary comment that shows where plain DOM calls put it. See `normalize/fragments.ts`. */
  locator?: Comment | undefined;
}

/** A parent element and the children that it should have. */
export interface Container {
  element: Node;
  /** The children as JSX passed them, with each live child replaced by the start marker of its range. */
  children: unknown;
  /**
   * True if JSX did not create the element, as with the target of a mount or a portal. Once other code has emptied such
   * an element, its children must not be restored.
   */
  isExternal?: boolean;
}

/**
 * The property under which a node stores its item. Every child is looked up, and a WeakMap costs several times as much.
 */
export const ITEM: unique symbol = /* @__PURE__ */ Symbol();
export type NodeWithItem = Node & { [ITEM]?: Item | undefined };

export const createFragment = (): DocumentFragment => getDocument().createDocumentFragment();

/** Creates an empty text node, to mark the start or the end of a range. */
export const createMarker = (): Text => getDocument().createTextNode("");

export const isText = (node: Node | null | undefined): node is Text => node?.nodeType === 3;

/** Whether `node` is the start marker of a range. */
export const isRangeStart = (node: NodeWithItem | null | undefined): boolean => !!node?.[ITEM]?.items;

/** Creates an item without storing it on its node. */
export const createItem = (first: Node, last = first): Item => ({
  first,
  last,
  placedBy: undefined,
  index: -1,
  seenInScan: 0,
  keptInScan: 0,
  items: undefined,
  text: undefined,
});

/** The item that `deferItem` has not stored yet. Usually its node is appended next, and it never needs storing. */
let deferredItem: Item | undefined;

/**
 * Defers storing `item` on its node. `itemOf` stores it on demand, and `appendElement` usually makes that unnecessary.
 * This is an engine trick, which spares most `<a>` elements an extra property. `npm run bench -- tricks` measures the
 * gain, as "Deferred items".
 */
export function deferItem(item: Item): void {
  if (deferredItem) itemOf(deferredItem.first);
  deferredItem = item;
}

/** Returns the item of `node`, creating it if necessary. */
export function itemOf(node: NodeWithItem): Item {
  if (deferredItem?.first === node) {
    node[ITEM] = deferredItem;
    deferredItem = undefined;
  }
  node[ITEM] ??= createItem(node);
  return node[ITEM];
}

/** Appends an element as a static child, which belongs to no range. */
export function appendElement(parent: Node, node: NodeWithItem): void {
  const item = deferredItem?.first === node ? deferredItem : node[ITEM];
  if (item === undefined) {
    parent.appendChild(node);
    return;
  }
  item.placedBy = undefined;
  insertItem(parent, item, null);
  if (item === deferredItem && !item.adaptToParent) deferredItem = undefined;
}

/** Creates a text node and returns its item. */
export function createText(text: string): Item {
  const item = itemOf(getDocument().createTextNode(text));
  item.text = text;
  return item;
}

/** Creates an empty range in `parent`, before the node `before` or at the end. */
export function createRange(parent: Node = createFragment(), before: Node | null = null): Item {
  const addMarker = () => parent.insertBefore(createMarker(), before);
  const range = itemOf(addMarker());
  range.last = addMarker();
  range.items = [];
  return range;
}

/**
 * Scans the DOM from `node` up to, but not including, `end`, and returns the items found. Sets `index` and `seenInScan`
 * on each item. Returns `undefined` if the scan never reaches `end`.
 */
export function itemsFrom(node: Node | null, end: Node | null): Item[] | undefined {
  const scan = ++currentScan;
  const items: Item[] = [];
  while (node !== end) {
    const item = node && itemOf(node);
    // Finding an item twice means that its start and end markers have swapped places.
    if (!item || item.seenInScan === scan) return undefined;
    item.seenInScan = scan;
    item.index = items.length;
    items.push(item);
    node = item.last.nextSibling;
  }
  return items;
}

/** The id of the latest scan. Stamping items with this id avoids allocating a Set for each update. */
export let currentScan = 0;

/** Scans the children of `parent` and returns their items. */
export const itemsIn = (parent: Node): Item[] => itemsFrom(parent.firstChild, null) ?? [];

/** Records `items` as the contents of `holder`, a range or a fragment. Moves no nodes. */
export function adoptItems(holder: Item, items: Item[]): void {
  holder.items = items;
  for (const item of items) item.placedBy = holder;
}

/** Returns the items of `holder`, except those that have since been placed somewhere else. */
export const ownItems = (holder: Item): Item[] => holder.items!.filter((item) => item.placedBy === holder);

/**
 * Returns the nodes of an item, markers included. If a range's markers are broken, returns the nodes it should have.
 */
export function nodesOf(item: Item): Node[] {
  const nodes = [item.first];
  for (let node: Node | null = item.first; node !== item.last; nodes.push(node)) {
    node = node.nextSibling;
    if (!node) return [item.first, ...ownItems(item).flatMap(nodesOf), item.last];
  }
  return nodes;
}

/** Resets a text item's node to the recorded text, which undoes any merge or split by other code. */
export function restoreText({ first, text }: Item): void {
  if (text !== undefined && (first as Text).data !== text) (first as Text).data = text;
}

/** Inserts all the nodes of `item` into `parent`, before the node `before` or at the end. */
export function insertItem(parent: Node, item: Item, before: Node | null): void {
  // Reading any member of a `<form>` directly makes Chromium list all its controls again after each change.
  const safeParent = unshadowed(parent);
  if (item.first === item.last) {
    item.adaptToParent?.(parent);
    safeParent.insertBefore(item.first, before);
    return;
  }
  for (const node of nodesOf(item) as NodeWithItem[]) {
    const nodeItem = node[ITEM];
    nodeItem?.adaptToParent?.(parent);
    safeParent.insertBefore(nodeItem?.first ?? node, before);
  }
}

/**
 * Removes an item from the page, except for nodes that stay for an exit animation. A range's nodes move to a fragment,
 * where they remain siblings, so the range can still be updated while it is hidden.
 */
export function removeItem(item: Item): void {
  const fragment = item.first === item.last ? undefined : createFragment();
  for (const node of nodesOf(item)) {
    if (staysForExit?.(node)) continue;
    if (fragment) fragment.appendChild(node);
    else unshadowed(node.parentNode)?.removeChild(node);
  }
}

// What we have put on the page, and how it is found again after other code has had its way with the DOM.
//
// An Item stands for one node, or for a range: whatever lies between two markers. The DOM says what is between them
// now, and that is what an update replaces. The items say what is ours, wherever it has been moved to, and what to put
// back if the markers themselves are lost. A container keeps the children of an element for that.
//
//   <p>Total: [5]</p>      container of p ─ children ─▶ "Total: ", range ─ items ─▶ "5"
//                                      ◀─ home ──────────────────       ◀─ home ──
//
// A marker is an empty text node, which shows in no markup and is nothing new to any tool that walks the DOM.

import { getDocument } from "../document.js";
import { staysForExit } from "../hooks.js";

export interface Item {
  first: Node;
  /** The same as `first`, except in a range. */
  last: Node;
  /** The range or container that placed it last. */
  placedBy: Item | Container | undefined;
  /** Its index among what its range was showing, and the update that saw it there. See `place.ts`. */
  index: number;
  seenInScan: number;
  /** The last update that was to show it. */
  keptInScan: number;
  /** What a range or a fragment has in it. */
  items?: Item[] | undefined;
  /** What a text node of ours says. */
  text?: string | undefined;
  /** Of a tag that HTML and SVG share: told of each parent it gets, it may make itself again. */
  adaptToParent?: ((parent: Node) => void) | undefined;
  /** Of a fragment that plain DOM calls may place. See `fragments.ts`. */
  anchor?: Comment | undefined;
}

export interface Container {
  element: Node;
  /** As JSX gave them, with the first node of its range in place of each live part. */
  children: unknown;
  /** JSX did not make the element. Once other code has emptied it, nothing of ours may come back. */
  isExternal?: boolean;
}

/** Where a node keeps its item. A property, since a WeakMap costs several times as much, and every child is asked. */
export const ITEM: unique symbol = /* @__PURE__ */ Symbol();
export type NodeWithItem = Node & { [ITEM]?: Item | undefined };

export const createFragment = (): DocumentFragment => getDocument().createDocumentFragment();

export const createMarker = (): Text => getDocument().createTextNode("");

export const isText = (node: Node | null | undefined): node is Text => node?.nodeType === 3;

/** Whether `node` is the first marker of a range. */
export const isRangeStart = (node: NodeWithItem | null | undefined): boolean => !!node?.[ITEM]?.items;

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

/** An item that is not on its node yet. Most of those that wait here are placed next, and then need never be. */
let waiting: Item | undefined;

/**
 * Defers storing `item` on its node. `itemOf` stores it on demand, and `appendElement` usually makes that unnecessary.
 * This is an engine trick, which spares most `<a>` elements an extra property. `npm run bench -- tricks` measures the
 * gain, as "Deferred items".
 */
export function deferItem(item: Item): void {
  if (waiting) itemOf(waiting.first);
  waiting = item;
}

export function itemOf(node: NodeWithItem): Item {
  if (waiting?.first === node) {
    node[ITEM] = waiting;
    waiting = undefined;
  }
  node[ITEM] ??= createItem(node);
  return node[ITEM];
}

/** Appends an element as a plain child, which no range owns. */
export function appendElement(parent: Node, node: NodeWithItem): void {
  const item = waiting?.first === node ? waiting : node[ITEM];
  if (item === undefined) {
    parent.appendChild(node);
    return;
  }
  item.placedBy = undefined;
  insertItem(parent, item, null);
  if (item === waiting && !item.adaptToParent) waiting = undefined;
}

export function createText(text: string): Item {
  const item = itemOf(getDocument().createTextNode(text));
  item.text = text;
  return item;
}

/** An empty range in `parent`, before `before` or at the end. */
export function createRange(parent: Node = createFragment(), before: Node | null = null): Item {
  const addMarker = () => parent.insertBefore(createMarker(), before);
  const range = itemOf(addMarker());
  range.last = addMarker();
  range.items = [];
  return range;
}

/** The items from `node` up to `end`, as the DOM has them now. Nothing if `end` does not follow. */
export function itemsFrom(node: Node | null, end: Node | null): Item[] | undefined {
  const update = ++currentScan;
  const items: Item[] = [];
  while (node !== end) {
    const item = node && itemOf(node);
    // Seeing one twice means that its markers have changed places.
    if (!item || item.seenInScan === update) return undefined;
    item.seenInScan = update;
    item.index = items.length;
    items.push(item);
    node = item.last.nextSibling;
  }
  return items;
}

/** Numbers the looks at the DOM, so that items can be marked without a Set. */
export let currentScan = 0;

export const itemsIn = (parent: Node): Item[] => itemsFrom(parent.firstChild, null) ?? [];

/** Makes `items` those of `home`. */
export function adoptItems(home: Item, items: Item[]): void {
  home.items = items;
  for (const item of items) item.placedBy = home;
}

/** The items that nothing else has placed since `home` did. */
export const ownItems = (home: Item): Item[] => home.items!.filter((item) => item.placedBy === home);

/** The nodes of an item. Those of a broken range are the ones that it should have. */
export function nodesOf(item: Item): Node[] {
  const nodes = [item.first];
  for (let node: Node | null = item.first; node !== item.last; nodes.push(node)) {
    node = node.nextSibling;
    if (!node) return [item.first, ...ownItems(item).flatMap(nodesOf), item.last];
  }
  return nodes;
}

/** Undoes what a merge or a split has done to a text of ours. */
export function restoreText({ first, text }: Item): void {
  if (text !== undefined && (first as Text).data !== text) (first as Text).data = text;
}

export function insertItem(parent: Node, item: Item, before: Node | null): void {
  if (item.first === item.last) {
    item.adaptToParent?.(parent);
    parent.insertBefore(item.first, before);
    return;
  }
  for (const node of nodesOf(item) as NodeWithItem[]) {
    const own = node[ITEM];
    own?.adaptToParent?.(parent);
    parent.insertBefore(own?.first ?? node, before);
  }
}

/** Takes an item off the page. The nodes of a range stay siblings, so that it goes on working while it is hidden. */
export function removeItem(item: Item): void {
  const away = item.first === item.last ? undefined : createFragment();
  for (const node of nodesOf(item)) {
    if (staysForExit?.(node)) continue;
    if (away) away.appendChild(node);
    else node.parentNode?.removeChild(node);
  }
}

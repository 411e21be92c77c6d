// Children: how text, nodes, arrays and live values become DOM.
//
// A live child keeps its nodes in a range (see `ranges/items.ts`). The commonest of them, the only child of an element while it
// is text, needs no range: it is that element's text.

import { invalidArgument } from "../base/errors.js";
import { Effect, startEffect } from "../reactive/graph.js";
import { owner, runWithOwner } from "../reactive/scope.js";
import { retainShapes } from "../reactive/shapes.js";
import { isLive, read } from "../reactive/values.js";
import { getDocument } from "./document.js";
import { placeholderRenderer } from "./placeholders.js";
import {
  adoptItems,
  appendElement,
  type Container,
  createFragment,
  createRange,
  createText,
  ITEM,
  type Item,
  insertItem,
  itemOf,
  itemsIn,
  type NodeWithItem,
  restoreText,
} from "./ranges/items.js";
import { prepareFragment, stopLocating } from "./ranges/normalize/repair.js";
import { dropTypedText, standsForText } from "./ranges/recovery.js";
import { removeMovedNodes, updateRange } from "./ranges/update.js";
import { editedText, textOf } from "./text.js";

const ELEMENT = 1;
const TEXT = 3;
const FRAGMENT = 11;

/** Gives a new element its children. */
export function setChildren(element: Node, children: unknown): void {
  const text = textOf(children);
  // Faster than appending, as no script object is made for the text node.
  if (text) element.textContent = text;
  else if (text !== undefined) return;
  else if (isLive(children)) startEffect(new LiveChild(children, element));
  else {
    const container: Container = { element, children };
    container.children = append(container, children);
  }
}

/** Gives `child` back, with the first node of its range in place of each live part. */
function append(container: Container, child: unknown): unknown {
  const parent = container.element;
  const text = textOf(child);
  if (text !== undefined) {
    if (text) parent.appendChild(getDocument().createTextNode(text));
  } else if (Array.isArray(child)) {
    let children = child;
    for (let index = 0; index < child.length; index++) {
      const placed = append(container, child[index]);
      if (placed === child[index]) continue;
      if (children === child) children = [...child];
      children[index] = placed;
    }
    return children;
  } else if ((child as Node).nodeType === ELEMENT) {
    appendElement(parent, child as Node);
  } else if (isLive(child)) {
    const range = createRange(parent);
    range.placedBy = container;
    startEffect(new LiveChild(child, parent, range));
    return range.first;
  } else {
    return collectItems(child).map((item) => {
      item.placedBy = container;
      insertItem(parent, item, null);
      return item.first;
    });
  }
  return child;
}

/** The items of any child, added to `items`. It moves no node. */
export function collectItems(child: unknown, items: Item[] = []): Item[] {
  const text = textOf(child);
  if (text !== undefined) {
    if (text) items.push(createText(text));
  } else if (Array.isArray(child)) {
    for (const each of child) collectItems(each, items);
  } else if (isLive(child)) {
    items.push(createLive(child, createFragment()));
  } else if ((child as Node).nodeType === FRAGMENT) {
    collectFragment(child as Node, items);
  } else if ((child as Node).nodeType) {
    items.push(itemOf(child as Node));
  } else throw invalidArgument("jsx", child, "a child");
  return items;
}

function createLive(child: unknown, fragment: Node): Item {
  const range = createRange(fragment);
  startEffect(new LiveChild(child, fragment, range));
  return range;
}

/** A fragment remembers what it had, so that one that was shown and hidden can be shown again. */
function collectFragment(fragment: Node, items: Item[]): void {
  const fill = placeholderRenderer(fragment);
  if (fill) collectItems(fill(), items);
  else {
    const own = itemOf(fragment);
    stopLocating(own);
    if (fragment.firstChild) own.items = itemsIn(fragment);
    for (const item of own.items ?? []) {
      restoreText(item);
      items.push(item);
    }
  }
}

/** Any child as one node: itself, or a fragment. */
export function toNode(child: unknown): Node {
  if ((child as Node | undefined)?.nodeType) return child as Node;
  const fragment = createFragment();
  if (isLive(child)) return prepareFragment(fragment, [createLive(child, fragment)]);
  const items = collectItems(child);
  for (const item of items) insertItem(fragment, item, null);
  return prepareFragment(fragment, items);
}

class LiveChild extends Effect {
  /** The element whose only child it is, until it has a range. */
  declare parentNode: Node;
  declare range: Item | undefined;
  /** The last value, if that was text. */
  declare text: string | undefined;
  /** On the first run, nothing can have disturbed its place, so it need not look. */
  declare isFirst: boolean;

  constructor(input: unknown, parentNode: Node, range?: Item) {
    super(input);
    this.parentNode = parentNode;
    this.range = range;
    this.text = undefined;
    this.isFirst = true;
  }

  override run(): void {
    const value = read(this.input);
    const text = textOf(value);
    const { text: previous, isFirst } = this;
    this.isFirst = false;
    if (text !== undefined && (text === previous || this.write(text, previous))) {
      this.text = text;
      return;
    }
    // Tracked, for an array that belongs to a store.
    const items = text ? [createText(text)] : collectItems(value);
    this.text = text;
    this.range ??= surround(this.element(), previous);
    if (isFirst) {
      adoptItems(this.range, items);
      for (const item of items) insertItem(this.parentNode, item, this.range.last);
    } else runWithOwner(owner, (range) => updateRange(range, items), this.range);
  }

  /** An `<a>` may have been made again as SVG. */
  element(): HTMLElement {
    return ((this.parentNode as NodeWithItem)[ITEM]?.first ?? this.parentNode) as HTMLElement;
  }

  /** Writes text in place, if the DOM is simple enough for that. */
  write(text: string, previous: string | undefined): boolean {
    const { range } = this;
    if (range) return previous !== undefined && writeInRange(range, text);
    if (previous !== undefined) return writeInElement(this.element(), text, previous);
    if (text) this.parentNode.textContent = text;
    return true;
  }

  override release(): void {
    super.release();
    if (this.range) removeMovedNodes(this.range);
  }
}

retainShapes(new LiveChild(undefined, {} as Node));

function writeInRange(range: Item, text: string): boolean {
  const { first, last, items } = range;
  const item = items![0];
  if (!item || item.first.previousSibling !== first || item.first.nextSibling !== last) return false;
  item.text = text;
  restoreText(item);
  dropTypedText(range);
  return true;
}

/** Text that the user has just typed is there already, and writing it again would move the caret. */
function writeInElement(element: HTMLElement, text: string, previous: string): boolean {
  const node = element.firstChild as Text | null;
  if (previous && node?.nodeType === TEXT && !node.nextSibling) {
    if (node.data !== text) node.data = text;
  } else if (node && ownNodes(element, previous).length < element.childNodes.length) {
    return false;
  } else if (element.textContent !== text && !(element.isContentEditable && editedText(element) === text)) {
    element.textContent = text;
  }
  return true;
}

/** What stands for the only child's text: its node, else the pieces that a highlighter or a translator has left of it. */
function ownNodes(element: HTMLElement, text = ""): Node[] {
  const nodes = [...element.childNodes];
  if (element.isContentEditable) return nodes;
  if (!text) return [];
  const intact = nodes.find((node) => node.nodeType === TEXT && node.nodeValue === text);
  if (intact) return [intact];
  let joined = "";
  const count = nodes.findIndex((node) => {
    joined += node.textContent;
    return joined === text;
  });
  const pieces = count < 0 ? nodes.filter(standsForText) : nodes.slice(0, count + 1);
  return pieces.length ? pieces : nodes;
}

/** Gives an only child a range, around what it shows now. */
function surround(element: HTMLElement, text: string | undefined): Item {
  const nodes = ownNodes(element, text);
  const range = createRange(element, nodes[0] ?? element.firstChild);
  for (const node of nodes) element.insertBefore(node, range.last);
  range.placedBy = { element, children: range.first };
  return range;
}

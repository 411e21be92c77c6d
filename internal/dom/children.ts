// Turns JSX children (text, nodes, arrays and live values) into DOM nodes.
//
// A live child is a signal or a function. It keeps its nodes in a range: the stretch of DOM between two empty text
// nodes, called markers. (This is not the DOM's `Range`.) The most common case needs no range: a live child that
// renders text and is its element's only child writes the element's text directly.
//
// An item is the library's record of one node or one range, and a container is its record of an element's children.
// Updates use these records to find their nodes after other code, such as a page translator, has changed the DOM. See
// `ranges/items.ts`.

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
import { prepareFragment, stopLocatingFragment } from "./ranges/normalize/repair.js";
import { isTextLike, removeTypedText } from "./ranges/recovery.js";
import { removeMovedNodes, updateRange } from "./ranges/update.js";
import { contentEditableText, textOf } from "./text.js";

// Values of `Node.nodeType`.
const ELEMENT = 1;
const TEXT = 3;
const FRAGMENT = 11;

/** Adds `children` to a newly created element. */
export function setChildren(element: Node, children: unknown): void {
  const text = textOf(children);
  // Setting `textContent` is faster than appending, because no JavaScript object is created for the text node.
  if (text) element.textContent = text;
  else if (text !== undefined) return;
  else if (isLive(children)) startEffect(new LiveChild(children, element));
  else {
    const container: Container = { element, children };
    container.children = append(container, children);
  }
}

/**
 * Appends `child` to the container's element. Returns the value to store in `Container.children`: `child`, with each
 * live child replaced by the start marker of its range. An array is copied only if an entry changes.
 */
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
    startEffect(new LiveChild(child, undefined, range));
    return range.first;
  } else {
    // A text node, a comment or a fragment. A fragment is emptied by its insertion, so record its contents instead.
    return collectItems(child).map((item) => {
      item.placedBy = container;
      insertItem(parent, item, null);
      return item.first;
    });
  }
  return child;
}

/** Converts any child to items, adds them to `items`, and returns that array. Moves no existing nodes. */
export function collectItems(child: unknown, items: Item[] = []): Item[] {
  const text = textOf(child);
  if (text !== undefined) {
    if (text) items.push(createText(text));
  } else if (Array.isArray(child)) {
    for (const each of child) collectItems(each, items);
  } else if (isLive(child)) {
    items.push(createLiveRange(child, createFragment()));
  } else if ((child as Node).nodeType === FRAGMENT) {
    collectFragment(child as Node, items);
  } else if ((child as Node).nodeType) {
    items.push(itemOf(child as Node));
  } else throw invalidArgument("jsx", child, "a child");
  return items;
}

function createLiveRange(child: unknown, fragment: Node): Item {
  const range = createRange(fragment);
  startEffect(new LiveChild(child, undefined, range));
  return range;
}

/**
 * Adds a fragment's contents to `items`. Inserting a fragment empties it, so its item remembers the contents. That lets
 * a fragment be shown again after it was hidden.
 */
function collectFragment(fragment: Node, items: Item[]): void {
  // A placeholder, such as a route's outlet, renders its content only when it is placed. See `placeholders.ts`.
  const render = placeholderRenderer(fragment);
  if (render) collectItems(render(), items);
  else {
    const fragmentItem = itemOf(fragment);
    // JSX is placing this fragment, so cancel the search for a parent that `prepareFragment` queued.
    stopLocatingFragment(fragmentItem);
    if (fragment.firstChild) fragmentItem.items = itemsIn(fragment);
    for (const item of fragmentItem.items ?? []) {
      restoreText(item);
      items.push(item);
    }
  }
}

/** Converts any child to one node. A node is returned unchanged, and anything else is wrapped in a fragment. */
export function toNode(child: unknown): Node {
  if ((child as Node | undefined)?.nodeType) return child as Node;
  const fragment = createFragment();
  if (isLive(child)) return prepareFragment(fragment, [createLiveRange(child, fragment)]);
  const items = collectItems(child);
  for (const item of items) insertItem(fragment, item, null);
  return prepareFragment(fragment, items);
}

/** The effect that renders a signal or function child, and keeps its DOM up to date. */
class LiveChild extends Effect {
  /** For an only child, which starts with no `range`: the element whose text the effect writes. */
  declare parentNode: Node | undefined;
  declare range: Item | undefined;
  /** The last value, if that was text. */
  declare text: string | undefined;
  /** True until the first run. Other code cannot have changed the DOM by then, so that run only inserts nodes. */
  declare isFirst: boolean;

  constructor(input: unknown, parentNode: Node | undefined, range?: Item) {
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
    // Collect the items while reads are tracked, because the value may be an array that belongs to a store.
    const items = text ? [createText(text)] : collectItems(value);
    this.text = text;
    this.range ??= wrapInRange(this.element(), previous);
    if (isFirst) {
      adoptItems(this.range, items);
      const { last } = this.range;
      for (const item of items) insertItem(last.parentNode!, item, last);
    } else {
      // Update untracked, because inserting or removing a custom element runs its callbacks, which may read signals.
      runWithOwner(owner, (range) => updateRange(range, items), this.range);
    }
  }

  /**
   * Returns the parent element. That is `parentNode`, unless it was an `<a>` that turned out to be inside an SVG. Then
   * `elements.ts` has replaced it with an SVG element, to which the old element's item points.
   */
  element(): HTMLElement {
    return ((this.parentNode as NodeWithItem)[ITEM]?.first ?? this.parentNode) as HTMLElement;
  }

  /** Writes text in place, if the DOM is simple enough. Returns false if a full range update is needed. */
  write(text: string, previous: string | undefined): boolean {
    const { range } = this;
    if (range) return previous !== undefined && writeInRange(range, text);
    if (previous !== undefined) return writeInElement(this.element(), text, previous);
    if (text) this.parentNode!.textContent = text;
    return true;
  }

  override release(): void {
    super.release();
    if (this.range) removeMovedNodes(this.range);
  }
}

// Keep one unused instance alive, so that V8 keeps its optimized code for this class. See `reactive/shapes.ts`.
retainShapes(new LiveChild(undefined, {} as Node));

/** Writes `text` to the range's text node. Returns false unless that node is alone between the markers. */
function writeInRange(range: Item, text: string): boolean {
  const { first, last, items } = range;
  const item = items![0];
  if (!item || item.first.previousSibling !== first || item.first.nextSibling !== last) return false;
  item.text = text;
  restoreText(item);
  removeTypedText(range);
  return true;
}

/**
 * Writes `text` as the element's content. Returns false if other code has added nodes that must be kept. Text that is
 * already there is not written again: the user may have just typed it, and a write would move the caret.
 */
function writeInElement(element: HTMLElement, text: string, previous: string): boolean {
  const node = element.firstChild as Text | null;
  if (previous && node?.nodeType === TEXT && !node.nextSibling) {
    if (node.data !== text) node.data = text;
  } else if (node && nodesShowingText(element, previous).length < element.childNodes.length) {
    return false;
  } else if (element.textContent !== text && !(element.isContentEditable && contentEditableText(element) === text)) {
    element.textContent = text;
  }
  return true;
}

/**
 * Returns the child nodes that show an only child's `text`. That is the original text node if it is intact, and
 * otherwise the pieces that a highlighter or a translator has turned it into.
 */
function nodesShowingText(element: HTMLElement, text = ""): Node[] {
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
  const pieces = count < 0 ? nodes.filter(isTextLike) : nodes.slice(0, count + 1);
  return pieces.length ? pieces : nodes;
}

/** Creates a range for a live only child, around the nodes that currently show its text. */
function wrapInRange(element: HTMLElement, text: string | undefined): Item {
  const nodes = nodesShowingText(element, text);
  const range = createRange(element, nodes[0] ?? element.firstChild);
  for (const node of nodes) element.insertBefore(node, range.last);
  range.placedBy = { element, children: range.first };
  return range;
}

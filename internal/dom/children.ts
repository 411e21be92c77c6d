// Children: how text, nodes, arrays and live values become DOM.
//
// A live child keeps its nodes in a range (see `items.ts`). The commonest of them, the only child of an element while it
// is text, needs no range: it is that element's text.

import { invalid } from "../base/errors.js";
import { Effect, keepShapes, start } from "../reactive/graph.js";
import { owner, within } from "../reactive/scope.js";
import { isLive, read } from "../reactive/values.js";
import { editedText } from "./fields.js";
import {
  claim,
  createFragment,
  createItem,
  createRange,
  createText,
  ITEM,
  type Item,
  insert,
  itemOf,
  itemsIn,
  restoreText,
  type Tagged,
} from "./items.js";
import { place, removeStrays } from "./ranges.js";
import { textOf } from "./text.js";

const TEXT = 3;
const FRAGMENT = 11;

/** Gives a new element its children. */
export function fill(element: Element, children: unknown): void {
  const text = textOf(children);
  // Faster than appending, as no script object is made for the text node.
  if (text) element.textContent = text;
  else if (isLive(children)) start(new LiveChild(children, element));
  else if (text === undefined && append(element, children)) holdChildren(element);
}

/** Notes an element's children, so that a range among them can put them back. */
function holdChildren(element: Node): void {
  for (let node: Tagged | null = element.firstChild; node; node = node.nextSibling) {
    // A text node of the app's own has its item already, and may say what it likes.
    if (node.nodeType === TEXT && !node[ITEM]) itemOf(node).text = (node as Text).data;
  }
  claim(createItem(element), itemsIn(element));
}

/** Gives whether there may be a range in what it added. */
export function append(parent: Node, child: unknown): boolean {
  const text = textOf(child);
  if (text !== undefined) {
    if (text) parent.appendChild(document.createTextNode(text));
    return false;
  }
  if (Array.isArray(child)) {
    let hasRange = false;
    for (const each of child) hasRange = append(parent, each) || hasRange;
    return hasRange;
  }
  if (isLive(child)) {
    start(new LiveChild(child, parent, createRange(parent)));
    return true;
  }
  if ((child as Node).nodeType === 1 && (child as Tagged)[ITEM] === undefined) {
    parent.appendChild(child as Node);
    return false;
  }
  let hasRange = false;
  for (const item of collect(child)) {
    item.home = undefined;
    insert(parent, item, null);
    hasRange ||= !!item.items;
  }
  return hasRange;
}

/** The items of any child, added to `items`. It moves no node. */
export function collect(child: unknown, items: Item[] = []): Item[] {
  const text = textOf(child);
  if (text !== undefined) {
    if (text) items.push(createText(text));
  } else if (Array.isArray(child)) {
    for (const each of child) collect(each, items);
  } else if (isLive(child)) {
    const range = createRange();
    items.push(range);
    start(new LiveChild(child, range.last.parentNode!, range));
  } else if ((child as Node).nodeType === FRAGMENT) {
    collectFragment(child as Node, items);
  } else if ((child as Node).nodeType) {
    items.push(itemOf(child as Node));
  } else throw invalid("jsx", child, "a child");
  return items;
}

/** A fragment remembers what it had, so that one that was shown and hidden can be shown again. */
function collectFragment(fragment: Node, items: Item[]): void {
  const own = itemOf(fragment);
  if (own.fill) collect(own.fill(), items);
  else {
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
  claim(itemOf(fragment), collect(child));
  for (const item of itemOf(fragment).items!) insert(fragment, item, null);
  return fragment;
}

class LiveChild extends Effect {
  /** The element whose only child it is, until it has a range. */
  declare parentNode: Node;
  declare range: Item | undefined;
  /** The last value, if that was text. Nothing before the first run. */
  declare text: string | undefined;

  constructor(input: unknown, parentNode: Node, range?: Item) {
    super(input);
    this.parentNode = parentNode;
    this.range = range;
    this.text = undefined;
  }

  override run(): void {
    const value = read(this.input);
    const text = textOf(value);
    const previous = this.text;
    if (text !== undefined && (text === previous || this.write(text, previous))) {
      this.text = text;
      return;
    }
    // Tracked, for an array that belongs to a store.
    const items = collect(value);
    this.text = text;
    this.range ??= surround(this.element(), previous);
    within(owner, (range) => place(range, items), this.range);
  }

  /** An `<a>` may have been made again as SVG. */
  element(): HTMLElement {
    return ((this.parentNode as Tagged)[ITEM]?.first ?? this.parentNode) as HTMLElement;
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
    if (this.range) removeStrays(this.range);
  }
}

keepShapes(new LiveChild(undefined, {} as Node));

function writeInRange({ first, last, items }: Item, text: string): boolean {
  const item = items![0];
  if (!item || item.first.previousSibling !== first || item.first.nextSibling !== last) return false;
  item.text = text;
  restoreText(item);
  return true;
}

/** Text that the user has just typed is there already, and writing it again would move the caret. */
function writeInElement(element: HTMLElement, text: string, previous: string): boolean {
  const node = element.firstChild as Text | null;
  if (node?.nodeType === TEXT && !node.nextSibling) {
    if (node.data !== text) node.data = text;
  } else if (node && ownNodes(element, previous).length < element.childNodes.length) {
    return false;
  } else if (element.textContent !== text && !(element.isContentEditable && editedText(element) === text)) {
    element.textContent = text;
  }
  return true;
}

/** What stands for the only child's text. While that is intact, the rest was added by other code; else it may all be. */
function ownNodes(element: HTMLElement, text = ""): Node[] {
  const nodes = [...element.childNodes];
  const intact = nodes.find((node) => node.nodeType === TEXT && (node as Text).data === text);
  return element.isContentEditable ? nodes : intact ? [intact] : text ? nodes : [];
}

/** Gives an only child a range, around what it shows now. */
function surround(element: HTMLElement, text: string | undefined): Item {
  const nodes = ownNodes(element, text);
  const range = createRange(element, nodes[0] ?? element.firstChild);
  for (const node of nodes) element.insertBefore(node, range.last);
  holdChildren(element);
  return range;
}

// Children: how text, nodes, arrays and live values become DOM, and how a run of nodes is found again.
//
// Whatever changes over time (a live child, `when`, `list`, `boundary`, an outlet) keeps its nodes
// between two empty text nodes. So the first and last node of any fragment never change, and the two
// are enough to move or remove all of it, however much it has grown.

import { invalid } from "../base/errors.js";
import { owner, within } from "../reactive/scope.js";
import { isLive } from "../reactive/values.js";
import { follow } from "./binding.js";
import { resync } from "./forms.js";

/** A run of siblings. */
export interface Span {
  first: Node;
  last: Node;
}

/** Nodes that may swap themselves for another when they are placed: a tag that HTML and SVG share, and an outlet. */
export const unsettled = new WeakMap<Node, (parent?: Node) => Node>();

const FRAGMENT = 11;

/** Where the nodes of each fragment went, so that one that was shown and hidden can be shown again. */
const spans = new WeakMap<Node, Span>();

export const createFragment = (): DocumentFragment => document.createDocumentFragment();
export const addText = (parent: Node, text = ""): Text => parent.appendChild(document.createTextNode(text));

/** The node that stands for `node` under `parent`: nearly always itself. */
export function fit(node: Node, parent?: Node): Node {
  return unsettled.get(node)?.(parent) ?? node;
}

/** The text that a child shows, or nothing if it is not text. */
export function textOf(child: unknown): string | undefined {
  if (child == null || typeof child === "boolean") return "";
  return typeof child === "object" || typeof child === "function" ? undefined : String(child);
}

export function append(parent: Node, child: unknown): void {
  const text = textOf(child);
  if (text !== undefined) {
    if (text) addText(parent, text);
    return;
  }
  const { nodeType } = child as Node;
  if (Array.isArray(child)) for (const item of child) append(parent, item);
  else if (nodeType === FRAGMENT) append(parent, nodesOf(spanOf(child)));
  else if (nodeType) parent.appendChild(fit(child as Node, parent));
  else if (isLive(child)) {
    const start = parent.nodeType === FRAGMENT ? addText(parent) : "";
    follow(child, addText(parent), showChild, start);
  } else throw invalid("jsx", child, "text, a node, an array, a signal or a function as a child; for data, use list()");
}

/** Any child as one node: itself, or a fragment. */
export function toNode(child: unknown): Node {
  if ((child as Node | undefined)?.nodeType) return child as Node;
  const fragment = createFragment();
  append(fragment, child);
  return fragment;
}

/** The nodes of any child. One that shows nothing gets an empty text node to hold its place. */
export function spanOf(child: unknown): Span {
  const node = fit(toNode(child));
  if (node.nodeType !== FRAGMENT) return { first: node, last: node };
  if (node.firstChild || !spans.has(node)) {
    spans.set(node, { first: node.firstChild ?? addText(node), last: node.lastChild! });
  }
  return spans.get(node)!;
}

export function nodesOf(span: Span): Node[] {
  const last = fit(span.last);
  const nodes = [fit(span.first)];
  for (let node: Node | null = nodes[0]!; node !== last; nodes.push(node)) {
    node = node.nextSibling;
    // Other code has taken an end away. What follows is not ours to touch.
    if (!node) return [nodes[0]!, last];
  }
  return nodes;
}

const FOCUS_LOSS = ["blur", "focusout", "change"];
const stop = (event: Event) => event.stopPropagation();

/**
 * Removes or moves children of `parent`. Chromium alone tells a focused one that it lost focus, which would run
 * an editor's save-on-blur as Escape closes it, so those events are held back.
 */
export function quietly(parent: Node, change: () => void): void {
  for (const type of FOCUS_LOSS) parent.addEventListener(type, stop, true);
  try {
    change();
  } finally {
    for (const type of FOCUS_LOSS) parent.removeEventListener(type, stop, true);
  }
}

/** Takes nodes out of `parent`. Several stay siblings, so that a live range among them goes on working. */
export function remove(parent: Node, nodes: Node[]): void {
  if (!nodes.length) return;
  const fragment = nodes.length > 1 && createFragment();
  quietly(parent, () => {
    for (const node of nodes) {
      if (node.parentNode !== parent) continue;
      if (fragment) fragment.appendChild(node);
      else parent.removeChild(node);
    }
  });
}

/**
 * Shows the value of a live child. `end` holds it when it is text. `previous` is that text until there
 * is a start marker, which under an element is not before the first value that is not text.
 */
function showChild(end: Text, value: unknown, previous: Node | string = ""): Node | string {
  const text = textOf(value);
  if (text !== undefined && typeof previous === "string") {
    if (text !== previous) end.data = text;
    return text;
  }
  // Tracked, for an array that belongs to a store.
  const children = text === undefined ? [value].flat(Infinity) : [];
  return within(owner, () => {
    const nodes = children.flatMap((child) => nodesOf(spanOf(child)));
    const parent = end.parentNode;
    if (!parent) return previous;
    const first = typeof previous === "string" ? parent.insertBefore(addText(parent), end) : previous;
    // Nodes that were here and still are stay attached.
    const kept = new Set(nodes.map((node) => fit(node, parent)));
    const shown = nodesOf({ first, last: end }).slice(1, -1);
    remove(
      parent,
      shown.filter((node) => !kept.has(node)),
    );
    let next = first.nextSibling;
    for (const node of kept) {
      if (node === next) next = node.nextSibling;
      else parent.insertBefore(node, next);
    }
    if (end.data !== (text ?? "")) end.data = text ?? "";
    resync(parent);
    return first;
  });
}

// Making an element in the right namespace. Children are built before their parent, so the tag must decide.

import { cachedByName } from "../base/cached.js";
import { batch } from "../reactive/graph.js";
import { clear, type Owner, owner, within } from "../reactive/scope.js";
import { fill } from "./children.js";
import { getDocument, serverDocument } from "./document.js";
import { listenForReset } from "./forms/reset.js";
import { makers } from "./hooks.js";
import { createCloner } from "./models.js";
import { applyProps, type Props } from "./props/props.js";
import { ITEM, type Item, insert, itemOf, itemsIn, offer, type Tagged } from "./ranges/items.js";

const SVG = "http://www.w3.org/2000/svg";
const MATHML = "http://www.w3.org/1998/Math/MathML";

const SVG_TAGS =
  /^(svg|g|animate\w*|circle|clipPath|defs|desc|ellipse|fe[A-Z]\w+|filter|foreignObject|\w+Gradient|image|line|marker|mask|metadata|m?path|pattern|poly(gon|line)|rect|set|stop|switch|symbol|text(Path)?|tspan|use|view)$/;
/** Every tag that starts with "m" and is neither SVG nor one of HTML's seven, and three more. */
const MATHML_TAGS = /^(m(?!(ain|ap|ark|arquee|enu|eta|eter)$)\w+|annotation(-xml)?|semantics)$/;
const SHARED_TAGS = /^(a|title|style|script)$/;

type Create = (tag: string, props: Props) => Node;

const creatorFor = /* @__PURE__ */ cachedByName(createCreator);

function createCreator(tag: string): Create {
  if (SHARED_TAGS.test(tag)) return createShared;
  const namespace = SVG_TAGS.test(tag) ? SVG : MATHML_TAGS.test(tag) && MATHML;
  const fillWith = tag === "template" ? fillTemplate : tag.includes("-") ? fillCustom : fill;
  const isPlain = fillWith === fill && !namespace;
  const clone = isPlain ? createCloner(tag) : undefined;
  const isForm = tag === "form";
  const isCustom = fillWith === fillCustom;
  const create: Create = (_, props) => {
    const cloned = clone?.(props);
    const element = cloned ?? (namespace ? getDocument().createElementNS(namespace, tag) : createHtml(tag, props));
    // Its controls may be reset before it is in a document, or inside a shadow root.
    if (isForm) listenForReset(element);
    if (isCustom) makers.set(element, owner);
    applyProps(element, props, !namespace, fillWith, !!cloned);
    return element;
  };
  // An element with an item on it, as a row has, is a shape of its own. See `reactive/shapes.ts`.
  return Object.assign(create, { sample: isPlain && itemOf(getDocument().createElement(tag)) });
}

export function createNode(tag: string, props: Props): Node {
  return creatorFor(tag)(tag, props);
}

function createHtml(tag: string, props: Props): HTMLElement {
  const is = props["is"];
  return typeof is === "string" ? getDocument().createElement(tag, { is }) : getDocument().createElement(tag);
}

/** A custom element may move its children to slots, so there even a lone live text needs its range. */
const fillCustom = (element: Element, children: unknown) => fill(element, [children]);
const fillTemplate = (element: Element, children: unknown) =>
  fill((element as HTMLTemplateElement).content, [children]);

/** One of the four tags that HTML and SVG share, until its parent is known. It is also the scope of its props. */
interface Undecided extends Item, Owner {
  props: Props;
}

/** Starts as HTML, and is made again as SVG if its children or, later, its parent say so. */
function createShared(tag: string, props: Props): Node {
  const html = createHtml(tag, props);
  const item: Undecided = {
    first: html,
    last: html,
    home: undefined,
    at: -1,
    seenIn: 0,
    keptIn: 0,
    fit,
    props,
    parent: owner,
  };
  const children = props["children"];
  fill(html, children);
  const child = typeof children === "object" ? html.lastElementChild : null;
  if (child?.namespaceURI === SVG && child.localName !== "svg") remakeAsSvg(item);
  else within(item, applyOwnProps, item);
  if (item.fit) {
    offer(item);
    // A style sheet or a script works there as it is, and its maker may hold on to it.
    if (tag === "a" || tag === "title") fitLater(item);
  }
  return item.first;
}

const undecided: Undecided[] = [];

/** Plain DOM calls say nothing of where they put an element. So if JSX has not placed it by the next microtask, it looks. */
function fitLater(item: Undecided): void {
  if (serverDocument) return;
  // The last one has most often been placed by now.
  if (undecided.length > 1 && !undecided.at(-1)!.fit) undecided.pop();
  if (undecided.push(item) > 1) return;
  queueMicrotask(() => {
    for (const each of undecided.splice(0)) if (each.first.parentNode && !each.ended) each.fit?.(each.first.parentNode);
  });
}

const applyOwnProps = (item: Undecided) => applyProps(item.first as Element, item.props, !!item.fit);

function fit(this: Undecided, parent: Node): void {
  const { namespaceURI, localName } = parent as Element;
  if (namespaceURI === SVG && localName !== "foreignObject") remakeAsSvg(this);
  // An <a> around it may yet turn out to be SVG.
  else if (namespaceURI && localName !== "a") this.fit = this.props = undefined as never;
}

function remakeAsSvg(item: Undecided): void {
  const html: Element & Tagged = item.first as Element;
  const svg: Element & Tagged = getDocument().createElementNS(SVG, html.localName);
  svg[ITEM] = html[ITEM] = item;
  item.first = item.last = svg;
  item.fit = undefined;
  html.replaceWith(svg);
  for (const child of itemsIn(html)) insert(svg, child, null);
  batch(() => clear(item));
  within(item, applyOwnProps, item);
}

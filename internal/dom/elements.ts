// Making an element in the right namespace. Children are built before their parent, so the tag must decide.

import { batch } from "../reactive/graph.js";
import { clear, type Owner, owner, within } from "../reactive/scope.js";
import { append, fill } from "./children.js";
import { ITEM, type Item, insert, itemsIn, type Tagged } from "./items.js";
import { applyProps, type Props } from "./props.js";

const SVG = "http://www.w3.org/2000/svg";
const MATHML = "http://www.w3.org/1998/Math/MathML";

const SVG_TAGS =
  /^(svg|g|animate\w*|circle|clipPath|defs|desc|ellipse|fe[A-Z]\w+|filter|foreignObject|\w+Gradient|image|line|marker|mask|metadata|m?path|pattern|poly(gon|line)|rect|set|stop|switch|symbol|text(Path)?|tspan|use|view)$/;
/** Every tag that starts with "m" and is neither SVG nor one of HTML's seven, and three more. */
const MATHML_TAGS = /^(m(?!(ain|ap|ark|arquee|enu|eta|eter)$)\w+|annotation(-xml)?|semantics)$/;
const SHARED_TAGS = /^(a|title|style|script)$/;

type Create = (tag: string, props: Props) => Node;

/** Each tag is worked out once. */
const creators = new Map<string, Create>();

function creatorFor(tag: string): Create {
  const namespace = SVG_TAGS.test(tag) ? SVG : MATHML_TAGS.test(tag) && MATHML;
  if (namespace) return (_, props) => build(document.createElementNS(namespace, tag), props, fill);
  if (SHARED_TAGS.test(tag)) return createShared;
  if (tag.includes("-")) return (_, props) => build(createHtml(tag, props), props, fillCustom);
  if (tag === "template") return (_, props) => build(createHtml(tag, props), props, fillTemplate);
  return (_, props) => build(createHtml(tag, props), props, fill);
}

export function createNode(tag: string, props: Props): Node {
  const create = creators.get(tag) ?? creators.set(tag, creatorFor(tag)).get(tag)!;
  return create(tag, props);
}

function createHtml(tag: string, props: Props): HTMLElement {
  const is = props["is"];
  return typeof is === "string" ? document.createElement(tag, { is }) : document.createElement(tag);
}

/** A custom element may move its children to slots, so there even a lone live text needs its range. */
const fillCustom = (element: Element, children: unknown) => fill(element, [children]);
const fillTemplate = (element: Element, children: unknown) =>
  append((element as HTMLTemplateElement).content, children);

function build(element: Element, props: Props, fillWith?: typeof fill): Element {
  applyProps(element, props, fillWith);
  return element;
}

/** One of the four tags that HTML and SVG share, until its parent is known. It is also the scope of its props. */
interface Undecided extends Item, Owner {
  props: Props;
}

/** Starts as HTML, and is made again as SVG if its children or, later, its parent say so. */
function createShared(tag: string, props: Props): Node {
  const html: HTMLElement & Tagged = createHtml(tag, props);
  const item: Undecided = { first: html, last: html, home: undefined, at: -1, seenIn: 0, fit, props, parent: owner };
  html[ITEM] = item;
  const children = props["children"];
  fill(html, children);
  const child = typeof children === "object" ? html.lastElementChild : null;
  if (child?.namespaceURI === SVG && child.localName !== "svg") remakeAsSvg(item);
  else within(item, applyOwnProps, item);
  return item.first;
}

const applyOwnProps = ({ first, props }: Undecided) => applyProps(first as Element, props);

function fit(this: Undecided, parent: Node): void {
  const { namespaceURI, localName } = parent as Element;
  if (namespaceURI === SVG && localName !== "foreignObject") remakeAsSvg(this);
  // An <a> around it may yet turn out to be SVG.
  else if (namespaceURI && localName !== "a") this.fit = this.props = undefined as never;
}

function remakeAsSvg(item: Undecided): void {
  const html = item.first as Element;
  const svg: Element & Tagged = document.createElementNS(SVG, html.localName);
  svg[ITEM] = item;
  item.first = item.last = svg;
  item.fit = undefined;
  html.replaceWith(svg);
  for (const child of itemsIn(html)) insert(svg, child, null);
  batch(() => clear(item));
  within(item, applyOwnProps, item);
}

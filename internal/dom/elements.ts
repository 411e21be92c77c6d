// Making an element in the right namespace. Children are built before their parent, so the tag must decide.

import { cachedByName } from "../base/cached.js";
import { batch } from "../reactive/graph.js";
import { DISPOSED, disposeOwned, type Owner, owner, runWithOwner, UNATTACHED } from "../reactive/scope.js";
import { setChildren } from "./children.js";
import { getDocument, serverDocument } from "./document.js";
import { listenForReset } from "./forms/reset.js";
import { creatorScopes } from "./hooks.js";
import { applyProps, type Props } from "./props/props.js";
import { deferItem, ITEM, type Item, insertItem, itemOf, itemsIn, type NodeWithItem } from "./ranges/items.js";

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
  const fillWith = tag === "template" ? fillTemplate : tag.includes("-") ? fillCustom : setChildren;
  const isPlain = fillWith === setChildren && !namespace;
  const isForm = tag === "form";
  const isCustom = fillWith === fillCustom;
  const create: Create = (_, props) => {
    const element = namespace ? getDocument().createElementNS(namespace, tag) : createHtml(tag, props);
    // Its controls may be reset before it is in a document, or inside a shadow root.
    if (isForm) listenForReset(element);
    if (isCustom) creatorScopes.set(element, owner);
    applyProps(element, props, !namespace, fillWith);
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
const fillCustom = (element: Element, children: unknown) => setChildren(element, [children]);
const fillTemplate = (element: Element, children: unknown) =>
  setChildren((element as HTMLTemplateElement).content, [children]);

/** One of the four tags that HTML and SVG share, until its parent is known. It is also the scope of its props. */
interface AmbiguousElement extends Item, Owner {
  props: Props;
}

/** Starts as HTML, and is made again as SVG if its children or, later, its parent say so. */
function createShared(tag: string, props: Props): Node {
  const html = createHtml(tag, props);
  const item: AmbiguousElement = {
    first: html,
    last: html,
    placedBy: undefined,
    index: -1,
    seenInScan: 0,
    keptInScan: 0,
    adaptToParent: fit,
    props,
    parent: owner,
    state: UNATTACHED,
  };
  const children = props["children"];
  setChildren(html, children);
  const child = typeof children === "object" ? html.lastElementChild : null;
  if (child?.namespaceURI === SVG && child.localName !== "svg") remakeAsSvg(item);
  else runWithOwner(item, applyOwnProps, item);
  if (item.adaptToParent) {
    deferItem(item);
    // A style sheet or a script works there as it is, and its maker may hold on to it.
    if (tag === "a" || tag === "title") fitLater(item);
  }
  return item.first;
}

const undecided: AmbiguousElement[] = [];

/** Plain DOM calls say nothing of where they put an element. So if JSX has not placed it by the next microtask, it looks. */
function fitLater(item: AmbiguousElement): void {
  if (serverDocument) return;
  // The last one has most often been placed by now.
  if (undecided.length > 1 && !undecided.at(-1)!.adaptToParent) undecided.pop();
  if (undecided.push(item) > 1) return;
  queueMicrotask(() => {
    for (const each of undecided.splice(0))
      if (each.first.parentNode && each.state !== DISPOSED) each.adaptToParent?.(each.first.parentNode);
  });
}

const applyOwnProps = (item: AmbiguousElement) => applyProps(item.first as Element, item.props, !!item.adaptToParent);

function fit(this: AmbiguousElement, parent: Node): void {
  const { namespaceURI, localName } = parent as Element;
  if (namespaceURI === SVG && localName !== "foreignObject") remakeAsSvg(this);
  // An <a> around it may yet turn out to be SVG.
  else if (namespaceURI && localName !== "a") this.adaptToParent = this.props = undefined as never;
}

function remakeAsSvg(item: AmbiguousElement): void {
  const html: Element & NodeWithItem = item.first as Element;
  const svg: Element & NodeWithItem = getDocument().createElementNS(SVG, html.localName);
  svg[ITEM] = html[ITEM] = item;
  item.first = item.last = svg;
  item.adaptToParent = undefined;
  html.replaceWith(svg);
  for (const child of itemsIn(html)) insertItem(svg, child, null);
  batch(() => disposeOwned(item));
  runWithOwner(item, applyOwnProps, item);
}

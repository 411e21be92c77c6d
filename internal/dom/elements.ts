// Creates elements in the right namespace: HTML, SVG or MathML. JSX creates children before their parent, so the
// namespace has to be chosen from the tag name.
//
// An item is the library's record of a node, which is stored on that node (see `ranges/items.ts`).

import { cachedByName } from "../base/cached.js";
import { batch } from "../reactive/graph.js";
import { DISPOSED, disposeOwned, type Owner, owner, runWithOwner, UNATTACHED } from "../reactive/scope.js";
import { setChildren } from "./children.js";
import { trackDialog } from "./dialogs.js";
import { getDocument, serverDocument } from "./document.js";
import { listenForReset } from "./forms/reset.js";
import { creatorScopes } from "./hooks.js";
import { applyProps, type Props } from "./props/props.js";
import { deferItem, ITEM, type Item, insertItem, itemOf, itemsIn, type NodeWithItem } from "./ranges/items.js";

const SVG = "http://www.w3.org/2000/svg";
const MATHML = "http://www.w3.org/1998/Math/MathML";

const SVG_TAGS =
  /^(svg|g|animate\w*|circle|clipPath|defs|desc|ellipse|fe[A-Z]\w+|filter|foreignObject|\w+Gradient|image|line|marker|mask|metadata|m?path|pattern|poly(gon|line)|rect|set|stop|switch|symbol|text(Path)?|tspan|use|view)$/;
/**
 * Tested after `SVG_TAGS`. Matches every tag that starts with "m", except HTML's seven, and three other MathML tags.
 */
const MATHML_TAGS = /^(m(?!(ain|ap|ark|arquee|enu|eta|eter)$)\w+|annotation(-xml)?|semantics)$/;
/** The tags that exist in both HTML and SVG. */
const AMBIGUOUS_TAGS = /^(a|title|style|script)$/;

type Create = (tag: string, props: Props) => Node;

const creatorFor = /* @__PURE__ */ cachedByName(createCreator);

/** Returns the function that creates `tag` elements. The result is cached, so each tag is classified only once. */
function createCreator(tag: string): Create {
  if (AMBIGUOUS_TAGS.test(tag)) return createAmbiguous;
  const namespace = SVG_TAGS.test(tag) ? SVG : MATHML_TAGS.test(tag) && MATHML;
  const childrenSetter = tag === "template" ? setTemplateChildren : tag.includes("-") ? setCustomChildren : setChildren;
  const isPlain = childrenSetter === setChildren && !namespace;
  const isForm = tag === "form";
  const isDialog = tag === "dialog";
  const isCustom = childrenSetter === setCustomChildren;
  const create: Create = (_, props) => {
    const element = namespace ? getDocument().createElementNS(namespace, tag) : createHtml(tag, props);
    // Listen on the form itself, because it may be reset before it is in a document, or inside a shadow root.
    if (isForm) listenForReset(element);
    if (isDialog && !serverDocument) trackDialog(element);
    if (isCustom) creatorScopes.set(element, owner);
    applyProps(element, props, !namespace, childrenSetter);
    return element;
  };
  // Nothing reads `sample`. An element that stores an item, as a list row does, has its own hidden class in V8. Keeping
  // one such element alive makes V8 keep the code that it optimized for that class. See `reactive/shapes.ts`.
  return Object.assign(create, { sample: isPlain && itemOf(getDocument().createElement(tag)) });
}

/** Creates the element for `tag`, with its props and children. */
export function createNode(tag: string, props: Props): Node {
  return creatorFor(tag)(tag, props);
}

function createHtml(tag: string, props: Props): HTMLElement {
  const is = props["is"];
  return typeof is === "string" ? getDocument().createElement(tag, { is }) : getDocument().createElement(tag);
}

/**
 * A reactive only child normally writes its element's text directly, which fails if a custom element moves its children
 * into slots. Inside an array, the child gets marker nodes that move with its text.
 */
const setCustomChildren = (element: Element, children: unknown) => setChildren(element, [children]);
const setTemplateChildren = (element: Element, children: unknown) =>
  setChildren((element as HTMLTemplateElement).content, [children]);

/**
 * The item of an element whose tag exists in both HTML and SVG. It is also the owner of the element's prop bindings, so
 * that they can be disposed if the element is recreated.
 */
interface AmbiguousElement extends Item, Owner {
  props: Props;
}

/** Creates the element as HTML. It is recreated as SVG if its children, or later its parent, turn out to be SVG. */
function createAmbiguous(tag: string, props: Props): Node {
  const html = createHtml(tag, props);
  const item: AmbiguousElement = {
    first: html,
    last: html,
    placedBy: undefined,
    index: -1,
    seenInScan: 0,
    keptInScan: 0,
    adaptToParent,
    props,
    parent: owner,
    state: UNATTACHED,
  };
  const children = props["children"];
  setChildren(html, children);
  const child = typeof children === "object" ? html.lastElementChild : null;
  if (child?.namespaceURI === SVG && child.localName !== "svg") recreateAsSvg(item);
  else runWithOwner(item, applyOwnProps, item);
  if (item.adaptToParent) {
    deferItem(item);
    // An HTML `<style>` or `<script>` also works inside SVG, and the caller may keep a reference to it. So only `<a>`
    // and `<title>` are checked later.
    if (tag === "a" || tag === "title") adaptLater(item);
  }
  return item.first;
}

const pendingElements: AmbiguousElement[] = [];

/**
 * Checks the element's parent in the next microtask, unless JSX has placed the element by then. Plain DOM calls can
 * insert an element without `adaptToParent` being called.
 */
function adaptLater(item: AmbiguousElement): void {
  if (serverDocument) return;
  // The previous element has usually been placed by now, so drop it to keep the queue short.
  if (pendingElements.length > 1 && !pendingElements.at(-1)!.adaptToParent) pendingElements.pop();
  if (pendingElements.push(item) > 1) return;
  queueMicrotask(() => {
    for (const pending of pendingElements.splice(0))
      if (pending.first.parentNode && pending.state !== DISPOSED) pending.adaptToParent?.(pending.first.parentNode);
  });
}

/** The element is still HTML as long as it has `adaptToParent`. */
const applyOwnProps = (item: AmbiguousElement) => applyProps(item.first as Element, item.props, !!item.adaptToParent);

function adaptToParent(this: AmbiguousElement, parent: Node): void {
  const { namespaceURI, localName } = parent as Element;
  if (namespaceURI === SVG && localName !== "foreignObject") recreateAsSvg(this);
  // The element stays HTML, unless the parent is a fragment, or an `<a>` that may still turn out to be SVG.
  else if (namespaceURI && localName !== "a") this.adaptToParent = this.props = undefined as never;
}

function recreateAsSvg(item: AmbiguousElement): void {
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

// Making an element in the right namespace. Children are built before their parent, so the tag must decide.

import { batch } from "../reactive/graph.js";
import { clear, createScope, within } from "../reactive/scope.js";
import { append, unsettled } from "./children.js";
import { applyProps, type Props } from "./props.js";

const SVG = "http://www.w3.org/2000/svg";
const MATHML = "http://www.w3.org/1998/Math/MathML";
/** Stands for the namespace of the four tags that HTML and SVG share. */
const EITHER = "either";

const SVG_TAGS =
  /^(svg|g|animate\w*|circle|clipPath|defs|desc|ellipse|fe[A-Z]\w+|filter|foreignObject|\w+Gradient|image|line|marker|mask|metadata|m?path|pattern|poly(gon|line)|rect|set|stop|switch|symbol|text(Path)?|tspan|use|view)$/;
/** Every tag that starts with "m" and is neither SVG nor one of HTML's seven, and three more. */
const MATHML_TAGS = /^(m(?!(ain|ap|ark|arquee|enu|eta|eter)$)\w+|annotation(-xml)?|semantics)$/;

const namespaces = new Map<string, string>();

/** Empty for HTML. */
function namespaceOf(tag: string): string {
  if (SVG_TAGS.test(tag)) return SVG;
  if (MATHML_TAGS.test(tag)) return MATHML;
  return /^(a|title|style|script)$/.test(tag) ? EITHER : "";
}

export function createNode(tag: string, props: Props): Node {
  const namespace = namespaces.get(tag) ?? namespaces.set(tag, namespaceOf(tag)).get(tag);
  if (namespace === EITHER) return createEither(tag, props);
  const element = namespace ? document.createElementNS(namespace, tag) : document.createElement(tag);
  applyProps(element, props, tag === "template" ? (element as HTMLTemplateElement).content : element);
  return element;
}

/** Starts as HTML, and is made again as SVG if its children or, later, its parent say so. */
function createEither(tag: string, props: Props): Node {
  const html = document.createElement(tag);
  const scope = createScope();
  let element: Element = html;
  append(html, props["children"]);

  const build = (svg: boolean) => {
    if (svg) {
      element = document.createElementNS(SVG, tag);
      append(element, [...html.childNodes]);
      batch(() => clear(scope));
    }
    within(scope, () => applyProps(element, props));
  };
  const child = html.lastElementChild;
  build(child?.namespaceURI === SVG && child.localName !== "svg");

  unsettled.set(html, (parent) => {
    const { namespaceURI, localName } = (parent ?? {}) as Element;
    if (element === html && namespaceURI) {
      if (namespaceURI === SVG && localName !== "foreignObject") build(true);
      // An <a> around it may yet turn out to be SVG.
      else if (localName !== "a") unsettled.delete(html);
    }
    return element;
  });
  return element;
}

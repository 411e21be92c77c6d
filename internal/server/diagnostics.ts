// Development warnings for `renderToString`, about nesting that the HTML parser would rearrange. A production bundle
// omits this file.

import { warnOnce } from "../base/warn.js";
import { ServerElement } from "./dom/elements.js";
import type { ServerNode, ServerParent } from "./dom/nodes.js";
import { HTML } from "./dom/tags.js";

const anyOf = (names: string) => new RegExp(`^(${names.replace(/\s+/g, "|")})$`);

/** Start tags that implicitly close an open `<p>`. */
const CLOSES_PARAGRAPH =
  anyOf(`address article aside blockquote dd details dialog div dl dt fieldset figcaption figure footer form
  h[1-6] header hgroup hr li main menu nav ol p pre search section summary table ul`);
/** A tag inside one of these elements cannot implicitly close an element outside it. */
const SCOPE_BOUNDARIES = anyOf("button caption foreignObject marquee object table td template th");
/** HTML start tags that make the parser leave SVG or MathML. */
const CLOSES_SVG = anyOf("b br code div em h[1-6] hr i img li ol p pre small span strong sub sup table u ul");
const HEADING = anyOf("h[1-6]");
const ROWS = anyOf("tr script style template");
/** The only children that each of these tags may have. The parser moves any other child out, or wraps it. */
const ALLOWED_CHILDREN: Record<string, RegExp> = {
  table: anyOf("caption colgroup thead tbody tfoot script style template"),
  thead: ROWS,
  tbody: ROWS,
  tfoot: ROWS,
  tr: anyOf("td th script style template"),
  colgroup: anyOf("col template"),
  html: anyOf("head body"),
};
const TABLE_PART = anyOf("caption col colgroup tbody td tfoot th thead tr");

/** Returns the ancestor in which the parser would not leave a `name` node, if any. `ancestors` is innermost first. */
function findInvalidAncestor(name: string, namespace: string, ancestors: ServerElement[]): ServerElement | undefined {
  const [parent] = ancestors;
  if (!parent) return undefined;
  const outer = parent.localName;
  if (Object.hasOwn(ALLOWED_CHILDREN, outer)) return ALLOWED_CHILDREN[outer]!.test(name) ? undefined : parent;
  if (namespace !== HTML) return undefined;
  const isForeign =
    parent.namespaceURI !== HTML && !/^(foreignObject|desc|title|m[inos]|mtext|annotation-xml)$/.test(outer);
  const isNestedInSameKind =
    (HEADING.test(name) && HEADING.test(outer)) || (name === outer && /^(li|dd|dt|option)$/.test(name));
  if (
    isNestedInSameKind ||
    TABLE_PART.test(name) ||
    (isForeign && CLOSES_SVG.test(name)) ||
    (/^(textarea|title)$/.test(outer) && name !== "#text")
  )
    return parent;
  if (name === "form")
    return ancestors.find(({ localName }) => localName === "form") ?? findAutoClosedAncestor(name, ancestors);
  return findAutoClosedAncestor(name, ancestors);
}

/** Returns the enclosing `<p>`, `<a>` or `<button>` that the start tag `name` would implicitly close, if any. */
function findAutoClosedAncestor(name: string, ancestors: ServerElement[]): ServerElement | undefined {
  for (const element of ancestors) {
    const outer = element.localName;
    if ((outer === "p" && CLOSES_PARAGRAPH.test(name)) || (outer === name && /^(a|button)$/.test(name))) return element;
    if (SCOPE_BOUNDARIES.test(outer)) break;
  }
  return undefined;
}

function checkNode(node: ServerNode, ancestors: ServerElement[]): void {
  const isElement = node instanceof ServerElement;
  if (!isElement && !node.textContent.trim()) return;
  const invalidAncestor = findInvalidAncestor(
    isElement ? node.localName : "#text",
    isElement ? node.namespaceURI : HTML,
    ancestors,
  );
  if (invalidAncestor) {
    const what = isElement ? `<${node.localName}>` : "text";
    const advice =
      invalidAncestor.localName === "table" && what === "<tr>" ? "put the rows in a <tbody>" : "nest them another way";
    warnOnce(
      `renderToString(): HTML's parser does not leave ${what} inside <${invalidAncestor.localName}>, so the page will differ from the JSX; ${advice}`,
    );
  }
  if (isElement) checkNesting(node, [node, ...ancestors]);
}

/** Warns about common nestings that are possible in a DOM tree but cannot be expressed in HTML markup. */
export function checkNesting(parent: ServerParent, ancestors: ServerElement[] = []): void {
  for (const node of parent.childNodes) checkNode(node, ancestors);
}

// Development warnings about markup. A production bundle has none of this file.

import { warnOnce } from "../base/warn.js";
import { ServerElement } from "./dom/elements.js";
import type { ServerNode, ServerParent } from "./dom/nodes.js";
import { HTML } from "./dom/tags.js";

const anyOf = (names: string) => new RegExp(`^(${names.replace(/\s+/g, "|")})$`);

const ENDS_PARAGRAPH =
  anyOf(`address article aside blockquote dd details dialog div dl dt fieldset figcaption figure footer form
  h[1-6] header hgroup hr li main menu nav ol p pre search section summary table ul`);
/** What is inside these cannot end an element that is outside them. */
const SHIELDS = anyOf("button caption foreignObject marquee object table td template th");
const ENDS_SVG = anyOf("b br code div em h[1-6] hr i img li ol p pre small span strong sub sup table u ul");
const HEADING = anyOf("h[1-6]");
const ROWS = anyOf("tr script style template");
/** All that each of these may hold. The parser moves anything else out, or puts an element around it. */
const CHILDREN: Record<string, RegExp> = {
  table: anyOf("caption colgroup thead tbody tfoot script style template"),
  thead: ROWS,
  tbody: ROWS,
  tfoot: ROWS,
  tr: anyOf("td th script style template"),
  colgroup: anyOf("col template"),
  html: anyOf("head body"),
};
const TABLE_PART = anyOf("caption col colgroup tbody td tfoot th thead tr");

/** The element around `name` that the parser will not leave it in, if any. `around` is innermost first. */
function findClash(name: string, namespace: string, around: ServerElement[]): ServerElement | undefined {
  const [parent] = around;
  if (!parent) return undefined;
  const outer = parent.localName;
  if (Object.hasOwn(CHILDREN, outer)) return CHILDREN[outer]!.test(name) ? undefined : parent;
  if (namespace !== HTML) return undefined;
  const isForeign =
    parent.namespaceURI !== HTML && !/^(foreignObject|desc|title|m[inos]|mtext|annotation-xml)$/.test(outer);
  const isTwice = (HEADING.test(name) && HEADING.test(outer)) || (name === outer && /^(li|dd|dt|option)$/.test(name));
  if (
    isTwice ||
    TABLE_PART.test(name) ||
    (isForeign && ENDS_SVG.test(name)) ||
    (/^(textarea|title)$/.test(outer) && name !== "#text")
  )
    return parent;
  if (name === "form") return around.find(({ localName }) => localName === "form") ?? findAround(name, around);
  return findAround(name, around);
}

function findAround(name: string, around: ServerElement[]): ServerElement | undefined {
  for (const element of around) {
    const outer = element.localName;
    if ((outer === "p" && ENDS_PARAGRAPH.test(name)) || (outer === name && /^(a|button)$/.test(name))) return element;
    if (SHIELDS.test(outer)) break;
  }
  return undefined;
}

function checkNode(node: ServerNode, around: ServerElement[]): void {
  const isElement = node instanceof ServerElement;
  if (!isElement && !node.textContent.trim()) return;
  const clash = findClash(isElement ? node.localName : "#text", isElement ? node.namespaceURI : HTML, around);
  if (clash) {
    const what = isElement ? `<${node.localName}>` : "text";
    const advice =
      clash.localName === "table" && what === "<tr>" ? "put the rows in a <tbody>" : "nest them another way";
    warnOnce(
      `renderToString(): HTML's parser does not leave ${what} inside <${clash.localName}>, so the page will differ from the JSX; ${advice}`,
    );
  }
  if (isElement) checkNesting(node, [node, ...around]);
}

/** Warns of the common nestings that a DOM can have, and markup cannot. */
export function checkNesting(parent: ServerParent, around: ServerElement[] = []): void {
  for (const node of parent.childNodes) checkNode(node, around);
}

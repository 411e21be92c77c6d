// From the server's DOM to HTML.
//
// How text must be written depends on how the parser will read it, and the parser goes by the tags around it, not by the
// namespace that a node has.

import type { ServerElement } from "./dom/elements.js";
import { type ServerParent, ServerText } from "./dom/nodes.js";
import { asciiLower, HTML } from "./dom/tags.js";
import { escapeAttribute, escapeRawText, escapeText } from "./escapes.js";

/** Where the parser is: in plain HTML; in HTML inside something that may change how it reads; or in SVG or MathML. */
type ParserContext = "html" | "doubtful" | "svg" | "math";

export function writeChildren(parent: ServerParent, context: ParserContext = "html"): string {
  if (parent.text) return escapeText(parent.text);
  let html = "";
  for (let node = parent.head; node; node = node.nextSibling) {
    html += node instanceof ServerText ? escapeText(node.data) : writeElement(node as ServerElement, context);
  }
  return html;
}

function writeElement(element: ServerElement, context: ParserContext): string {
  const { tag, attributeList: attributes, innerHTML } = element;
  let html = tag.open;
  if (attributes) {
    for (let at = 0; at < attributes.length; at += 2)
      html += ` ${attributes[at]}="${escapeAttribute(attributes[at + 1]!)}"`;
  }
  if (tag.isOrdinary && context === "html")
    return `${html}>${innerHTML || writeChildren(element, context)}${tag.close}`;

  const own = ownContext(element, context);
  if (own === "svg" || own === "math")
    return `${html}>${innerHTML || writeChildren(element, contextInside(element, own))}${tag.close}`;
  if (tag.content === "none") {
    if (element.textContent || element.lastElementChild)
      console.warn(`renderToString(): dropped the children of <${tag.name}>, which can have none`);
    return `${html}>`;
  }
  const content = writeContent(element, tag.isDoubtful ? "doubtful" : own);
  return `${html}>${tag.dropsNewline && content.startsWith("\n") ? "\n" : ""}${content}${tag.close}`;
}

/** An SVG or MathML element with no root around it is taken to be for a place that has one. */
function ownContext({ tag }: ServerElement, context: ParserContext): ParserContext {
  if (context === "svg" || context === "math") return context;
  if (tag.namespace !== HTML) return tag.namespace.endsWith("svg") ? "svg" : "math";
  return tag.name === "svg" || tag.name === "math" ? tag.name : context;
}

/** A few elements of SVG and MathML hold HTML. */
function contextInside(element: ServerElement, own: "svg" | "math"): ParserContext {
  const name = asciiLower(element.localName);
  if (own === "svg") return /^(foreignobject|desc|title)$/.test(name) ? "doubtful" : own;
  const isHtml =
    name === "annotation-xml" && /^(text\/html|application\/xhtml\+xml)$/i.test(element.getAttribute("encoding") ?? "");
  return isHtml || /^(mi|mo|mn|ms|mtext)$/.test(name) ? "doubtful" : own;
}

function writeContent(element: ServerElement, context: ParserContext): string {
  const { tag, innerHTML } = element;
  if (tag.content === "raw text") {
    return escapeRawText(tag.name, element.getAttribute("type"), innerHTML || element.textContent, context !== "html");
  }
  // Here, as in a browser, `innerHTML` has entities but no tags.
  if (tag.content === "text") return innerHTML.replaceAll("<", "&lt;") || escapeText(element.textContent);
  return (
    innerHTML ||
    writeChildren(
      tag.name === "template" ? (element as ServerElement & { content: ServerParent }).content : element,
      context,
    )
  );
}

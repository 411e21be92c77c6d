// Serializes the server's DOM to HTML.
//
// The correct escaping depends on how the browser's parser will read the text. The parser decides that from the
// enclosing tags, not from a node's namespace, so the serializer tracks the parser's context as it descends.

import type { ServerElement } from "./dom/elements.js";
import { type ServerParent, ServerText } from "./dom/nodes.js";
import { asciiLower, HTML } from "./dom/tags.js";
import { escapeAttribute, escapeRawText, escapeText } from "./escapes.js";

/**
 * The parser's context at a point in the output. "ambiguous" is HTML inside an element that may change how the parser
 * reads it, such as `<noscript>`, `<select>` or `<foreignObject>`.
 */
type ParserContext = "html" | "ambiguous" | "svg" | "math";

/** Returns the HTML of the children of `parent`. */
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
    for (let index = 0; index < attributes.length; index += 2)
      html += ` ${attributes[index]}="${escapeAttribute(attributes[index + 1]!)}"`;
  }
  if (tag.isOrdinary && context === "html")
    return `${html}>${innerHTML || writeChildren(element, context)}${tag.close}`;

  const elementContext = contextOf(element, context);
  if (elementContext === "svg" || elementContext === "math")
    return `${html}>${innerHTML || writeChildren(element, contextInside(element, elementContext))}${tag.close}`;
  if (tag.content === "none") {
    if (element.textContent || element.lastElementChild)
      console.warn(`renderToString(): dropped the children of <${tag.name}>, which can have none`);
    return `${html}>`;
  }
  const content = writeContent(element, tag.isAmbiguous ? "ambiguous" : elementContext);
  return `${html}>${tag.dropsNewline && content.startsWith("\n") ? "\n" : ""}${content}${tag.close}`;
}

/**
 * Returns the context in which the element itself is parsed. An SVG or MathML element with no `<svg>` or `<math>`
 * ancestor is assumed to be a fragment that will be inserted under such a root.
 */
function contextOf({ tag }: ServerElement, context: ParserContext): ParserContext {
  if (context === "svg" || context === "math") return context;
  if (tag.namespace !== HTML) return tag.namespace.endsWith("svg") ? "svg" : "math";
  return tag.name === "svg" || tag.name === "math" ? tag.name : context;
}

/** Returns the context for the children of an SVG or MathML element. A few of these elements contain HTML. */
function contextInside(element: ServerElement, elementContext: "svg" | "math"): ParserContext {
  const name = asciiLower(element.localName);
  if (elementContext === "svg") return /^(foreignobject|desc|title)$/.test(name) ? "ambiguous" : elementContext;
  const isHtml =
    name === "annotation-xml" && /^(text\/html|application\/xhtml\+xml)$/i.test(element.getAttribute("encoding") ?? "");
  return isHtml || /^(mi|mo|mn|ms|mtext)$/.test(name) ? "ambiguous" : elementContext;
}

function writeContent(element: ServerElement, context: ParserContext): string {
  const { tag, innerHTML } = element;
  if (tag.content === "raw text") {
    return escapeRawText(tag.name, element.getAttribute("type"), innerHTML || element.textContent, context !== "html");
  }
  // In a `<textarea>` or `<title>`, `innerHTML` can contain entities but not tags, as in a browser.
  if (tag.content === "text") return innerHTML.replaceAll("<", "&lt;") || escapeText(element.textContent);
  return (
    innerHTML ||
    writeChildren(
      tag.name === "template" ? (element as ServerElement & { content: ServerParent }).content : element,
      context,
    )
  );
}

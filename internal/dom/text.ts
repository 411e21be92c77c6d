// Converts child values, and the contents of contenteditable elements, to text.

/**
 * Returns the text that a value renders as: "" for nullish values and booleans, `undefined` for objects and functions.
 */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value == null || typeof value === "boolean") return "";
  return typeof value === "object" || typeof value === "function" ? undefined : String(value);
}

const isBlock = (node: Node | null) => /^(DIV|P|LI)$/.test(node?.nodeName ?? "");

/**
 * Returns the text of a contenteditable element, with line breaks. Unlike `innerText`, it does not depend on styles.
 */
export function contentEditableText(node: Node): string {
  // A `<br>` at the end of a block, or just before a block, only keeps its line from collapsing. It adds no line.
  if (node.nodeName === "BR") return node.nextSibling && !isBlock(node.nextSibling) ? "\n" : "";
  if (node.nodeName === "#text") return node.nodeValue!;
  const startsLine = (child: Node) => child.previousSibling && (isBlock(child) || isBlock(child.previousSibling));
  return [...node.childNodes].map((child) => (startsLine(child) ? "\n" : "") + contentEditableText(child)).join("");
}

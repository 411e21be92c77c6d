// Which values are text, and what text an edited element has.

/** The text that a value shows, or nothing if it is not text. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value == null || typeof value === "boolean") return "";
  return typeof value === "object" || typeof value === "function" ? undefined : String(value);
}

const isBlock = (node: Node | null) => /^(DIV|P|LI)$/.test(node?.nodeName ?? "");

/** The text of a contenteditable element, with its lines. Unlike `innerText`, it does not depend on styles. */
export function editedText(node: Node): string {
  // The last break in a block only holds the line open.
  if (node.nodeName === "BR") return node.nextSibling && !isBlock(node.nextSibling) ? "\n" : "";
  if (node.nodeName === "#text") return node.nodeValue!;
  const startsLine = (child: Node) => child.previousSibling && (isBlock(child) || isBlock(child.previousSibling));
  return [...node.childNodes].map((child) => (startsLine(child) ? "\n" : "") + editedText(child)).join("");
}

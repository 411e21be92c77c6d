// Escapes text so that the HTML parser reads it back unchanged.

import { invalidArgument } from "../base/errors.js";

/**
 * A carriage return is escaped because the parser would convert it to a newline. HTML cannot represent NUL at all, so
 * NUL becomes the replacement character.
 */
const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
  "\0": "\ufffd",
};
const entityOf = (character: string) => ENTITIES[character]!;

const IN_TEXT = /[&<>\r\0]/;
const IN_ATTRIBUTE = /[&<>"\r\0]/;
const ALL_IN_TEXT = /[&<>\r\0]/g;
const ALL_IN_ATTRIBUTE = /[&<>"\r\0]/g;

/** Escapes the text content of an element. */
export const escapeText = (text: string): string => (IN_TEXT.test(text) ? text.replace(ALL_IN_TEXT, entityOf) : text);

/**
 * Escapes a double-quoted attribute value. This includes `<` and `>`, because inside a `<noscript>` the parser may read
 * the attribute as raw text, where a closing tag would end the element.
 */
export const escapeAttribute = (text: string): string =>
  IN_ATTRIBUTE.test(text) ? text.replace(ALL_IN_ATTRIBUTE, entityOf) : text;

const SCRIPT_TYPE = /^\s*(|module|importmap|speculationrules|[^;]*[/+](json|(java|ecma)script)\s*(;.*)?)\s*$/i;

/**
 * Escapes the content of a raw text element such as `<script>` or `<style>`, where the parser does not decode entities.
 * Text that could close the element is escaped in the element's own language, CSS or JavaScript. For any other
 * language, this throws instead.
 *
 * `isAmbiguous` means that the parser might read the content as markup. Anything that could start a tag is then unsafe.
 */
export function escapeRawText(tag: string, type: string | null, text: string, isAmbiguous: boolean): string {
  if (tag === "style") return text.replace(isAmbiguous ? /<(?=[a-z/!?])/gi : /<(?=\/style)/gi, "\\3c ");
  if (tag === "script" && SCRIPT_TYPE.test(type ?? "")) {
    if (isAmbiguous) return text.replace(/<(?=[a-z/!?])/gi, "\\u003c");
    // Escape the "s" instead of the "<", because the "<" may be an operator, as in `a<script.length`.
    return text.replace(/(?<=<\/?)s(?=cript)/gi, (letter) => (letter === "s" ? "\\u0073" : "\\u0053"));
  }
  const [unsafe] = new RegExp(isAmbiguous ? "<[a-z/!?]" : `</?${tag}`, "i").exec(text) ?? [];
  if (unsafe) throw invalidArgument("renderToString", unsafe, `text that cannot end the <${tag}> around it`);
  return text;
}

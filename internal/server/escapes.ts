// Writing text so that HTML's parser reads it back as that text.

import { invalidArgument } from "../base/errors.js";

/** The parser would make a newline of a carriage return. It has no way at all to read a NUL. */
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

export const escapeText = (text: string): string => (IN_TEXT.test(text) ? text.replace(ALL_IN_TEXT, entityOf) : text);

/** With `<` and `>`, since inside a `<noscript>` the parser does not know that this is an attribute. */
export const escapeAttribute = (text: string): string =>
  IN_ATTRIBUTE.test(text) ? text.replace(ALL_IN_ATTRIBUTE, entityOf) : text;

const SCRIPT_TYPE = /^\s*(|module|importmap|speculationrules|[^;]*[/+](json|(java|ecma)script)\s*(;.*)?)\s*$/i;

/**
 * The content of a `<script>`, a `<style>` or the like, where the parser knows no entities. What could end the element is
 * spelled with the escapes of its own language. Where it `isDoubtful` that the parser will read it so, that is any tag.
 */
export function escapeRawText(tag: string, type: string | null, text: string, isDoubtful: boolean): string {
  if (tag === "style") return text.replace(isDoubtful ? /<(?=[a-z/!?])/gi : /<(?=\/style)/gi, "\\3c ");
  if (tag === "script" && SCRIPT_TYPE.test(type ?? "")) {
    if (isDoubtful) return text.replace(/<(?=[a-z/!?])/gi, "\\u003c");
    // The letter and not the bracket, which in `a<script.length` is an operator.
    return text.replace(/(?<=<\/?)s(?=cript)/gi, (letter) => (letter === "s" ? "\\u0073" : "\\u0053"));
  }
  const [unsafe] = new RegExp(isDoubtful ? "<[a-z/!?]" : `</?${tag}`, "i").exec(text) ?? [];
  if (unsafe) throw invalidArgument("renderToString", unsafe, `text that cannot end the <${tag}> around it`);
  return text;
}

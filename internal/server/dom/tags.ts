// What HTML's parser makes of each tag, worked out once for each.

import { invalidArgument } from "../../base/errors.js";

export const HTML = "http://www.w3.org/1999/xhtml";

export interface Tag {
  name: string;
  namespace: string;
  /** How the parser reads what follows it, where it takes it for HTML. */
  content: "markup" | "none" | "raw text" | "text";
  /** The parser drops a newline at the start of its content. */
  dropsNewline: boolean;
  /** The parser may read a `<style>` or a `<script>` inside it in more than one way. */
  isDoubtful: boolean;
  /** It needs nothing but its tags around its children. */
  isOrdinary: boolean;
  open: string;
  close: string;
}

const VOID = /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;
const RAW_TEXT = /^(script|style|iframe|noembed|noframes|xmp)$/;
const TEXT = /^(textarea|title)$/;

export const asciiLower = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

export function describeTag(given: string, namespace: string): Tag {
  const lower = asciiLower(given);
  // Nothing can end a <plaintext>.
  if (!/^[a-z][\w.:\-\u00b7-\uffff]*$/.test(lower) || lower === "plaintext") {
    throw invalidArgument("renderToString", given, "a tag that can be written as HTML");
  }
  const name = namespace === HTML ? lower : given;
  const content = VOID.test(lower) ? "none" : RAW_TEXT.test(lower) ? "raw text" : TEXT.test(lower) ? "text" : "markup";
  const dropsNewline = /^(pre|listing|textarea)$/.test(lower);
  const isDoubtful = namespace !== HTML || /^(svg|math|noscript|select|frameset)$/.test(lower);
  const isOrdinary = content === "markup" && !dropsNewline && !isDoubtful && !/^(template|option|output)$/.test(lower);
  return { name, namespace, content, dropsNewline, isDoubtful, isOrdinary, open: `<${name}`, close: `</${name}>` };
}

// Describes how the HTML parser treats each tag. The serializer (../markup.ts) uses this to choose how to escape.

import { invalidArgument } from "../../base/errors.js";

export const HTML = "http://www.w3.org/1999/xhtml";

export interface Tag {
  name: string;
  namespace: string;
  /**
   * How the parser reads the content when it treats the tag as HTML. "none" is for void elements. "raw text" has
   * neither tags nor entities, as in `<script>`. "text" has entities but no tags, as in `<textarea>`.
   */
  content: "markup" | "none" | "raw text" | "text";
  /** Whether the parser drops a newline at the start of the content. */
  dropsNewline: boolean;
  /** Whether a `<style>` or `<script>` inside this element may be parsed as either raw text or markup. */
  isAmbiguous: boolean;
  /** Whether the element needs no special handling, so that the serializer can use its fast path. */
  isOrdinary: boolean;
  /** The start tag without its attributes and closing bracket, such as `<div`. */
  open: string;
  /** The end tag, such as `</div>`. */
  close: string;
}

const VOID = /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;
const RAW_TEXT = /^(script|style|iframe|noembed|noframes|xmp)$/;
const TEXT = /^(textarea|title)$/;

/** Lower-cases only ASCII letters, as the HTML parser does. */
export const asciiLower = (name: string): string => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

/** Returns the description of a tag. Throws if the name cannot be written safely as HTML. */
export function describeTag(rawName: string, namespace: string): Tag {
  const lower = asciiLower(rawName);
  // `<plaintext>` is rejected because no end tag can close it.
  if (!/^[a-z][\w.:\-\u00b7-\uffff]*$/.test(lower) || lower === "plaintext") {
    throw invalidArgument("renderToString", rawName, "a tag that can be written as HTML");
  }
  const name = namespace === HTML ? lower : rawName;
  const content = VOID.test(lower) ? "none" : RAW_TEXT.test(lower) ? "raw text" : TEXT.test(lower) ? "text" : "markup";
  const dropsNewline = /^(pre|listing|textarea)$/.test(lower);
  const isAmbiguous = namespace !== HTML || /^(svg|math|noscript|select|frameset)$/.test(lower);
  const isOrdinary = content === "markup" && !dropsNewline && !isAmbiguous && !/^(template|option|output)$/.test(lower);
  return { name, namespace, content, dropsNewline, isAmbiguous, isOrdinary, open: `<${name}`, close: `</${name}>` };
}

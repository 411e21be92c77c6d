// Ids that tie a label or a description to its element.

import { invalid } from "../base/errors.js";
import { serverDocument } from "./document.js";

let count = 0;
/** Markup from a server may join a page that has ids of its own, or from another process. */
let serverMark: string | undefined;

/**
 * An id that no other call gives, for `for` and `aria-*`. It can go in a selector as it is.
 * @example
 * const id = uniqueId("email");
 * [<label for={id}>Email</label>, <input id={id} />];
 */
export function uniqueId(prefix = "id"): string {
  if (typeof prefix !== "string") throw invalid("uniqueId", prefix, 'a prefix such as "email"');
  if (serverDocument) serverMark ??= `${Math.random().toString(36).slice(2, 8)}-`;
  return `${prefix.replace(/[^\w-]/g, "-").replace(/^(?![a-z_])/i, "_")}-${serverDocument ? serverMark : ""}${++count}`;
}

// Calling a component, and the ids that tie its labels to its controls.

import { invalidArgument } from "../base/errors.js";
import { owner, runWithOwner } from "../reactive/scope.js";
import { toNode } from "./children.js";
import { dev } from "./dev.js";
import { serverDocument } from "./document.js";
import type { Component } from "./types/jsx.js";

/** How many are running, inside one another. */
export let componentDepth = 0;

export function callComponent(type: Component<never>, props: object): Node {
  if (typeof type !== "function") throw invalidArgument("jsx", type, "a tag or a component");
  componentDepth++;
  try {
    const result = runWithOwner(owner, dev?.asRendered(type) ?? type, props as never);
    if (result instanceof Promise) throw new TypeError(`jsx(): <${type.name}> is async; load its data with resource()`);
    return toNode(result);
  } finally {
    componentDepth--;
  }
}

let ids = 0;
/** Markup from a server may join a page that has ids of its own, or from another process. */
let serverMark: string | undefined;

/**
 * An id that no other call gives, for `for` and `aria-*`. It can go in a selector as it is.
 * @example
 * const id = uniqueId("email");
 * [<label for={id}>Email</label>, <input id={id} />];
 */
export function uniqueId(prefix = "id"): string {
  if (typeof prefix !== "string") throw invalidArgument("uniqueId", prefix, 'a prefix such as "email"');
  if (serverDocument) serverMark ??= `${Math.random().toString(36).slice(2, 8)}-`;
  return `${prefix.replace(/[^\w-]/g, "-").replace(/^(?![a-z_])/i, "_")}-${serverDocument ? serverMark : ""}${++ids}`;
}

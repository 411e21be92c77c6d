// Calls components, and generates unique ids for linking labels to controls.

import { invalidArgument } from "../base/errors.js";
import { owner, runWithOwner } from "../reactive/scope.js";
import { toNode } from "./children.js";
import { dev } from "./dev.js";
import { serverDocument } from "./document.js";
import type { Component } from "./types/jsx.js";

/** How many component calls are in progress, nested in one another. */
export let componentDepth = 0;

/** Calls a component once, untracked, and converts its result to a node. */
export function callComponent(type: Component<never>, props: object): Node {
  if (typeof type !== "function") throw invalidArgument("jsx", type, "a tag or a component");
  componentDepth++;
  try {
    // In development, `asRendered` wraps the component for warnings and hot reload.
    const result = runWithOwner(owner, dev?.asRendered(type) ?? type, props as never);
    if (result instanceof Promise) throw new TypeError(`jsx(): <${type.name}> is async; load its data with resource()`);
    return toNode(result);
  } finally {
    componentDepth--;
  }
}

let lastId = 0;
/**
 * A random part for ids generated on the server. Server markup may be added to a page that already has ids, from the
 * browser or from another server process.
 */
let serverSalt: string | undefined;

/**
 * Returns a unique id, for `for` and `aria-*` attributes. The id can be used in a CSS selector without escaping.
 * @example
 * const id = uniqueId("email");
 * [<label for={id}>Email</label>, <input id={id} />];
 */
export function uniqueId(prefix = "id"): string {
  if (typeof prefix !== "string") throw invalidArgument("uniqueId", prefix, 'a prefix such as "email"');
  if (serverDocument) serverSalt ??= `${Math.random().toString(36).slice(2, 8)}-`;
  // A CSS identifier needs no escaping if it has only word characters and dashes, and starts with a letter or `_`.
  return `${prefix.replace(/[^\w-]/g, "-").replace(/^(?![a-z_])/i, "_")}-${serverDocument ? serverSalt : ""}${++lastId}`;
}

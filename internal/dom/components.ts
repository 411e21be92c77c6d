// Calling a component.

import { invalid } from "../base/errors.js";
import { asComponent } from "../reactive/dev/bodies.js";
import { owner, within } from "../reactive/scope.js";
import { toNode } from "./children.js";
import type { Component } from "./jsx-types.js";

declare const process: { env: { NODE_ENV?: string } };

/** How many are running, inside one another. */
export let componentDepth = 0;

export function callComponent(type: Component<never>, props: object): Node {
  if (typeof type !== "function") throw invalid("jsx", type, "a tag or a component");
  let component = type;
  try {
    if (process.env.NODE_ENV !== "production") component = asComponent(type, `<${type.name || "Anonymous"}>`);
  } catch {}
  componentDepth++;
  try {
    const result = within(owner, component, props as never);
    if (result instanceof Promise) throw new TypeError(`jsx(): <${type.name}> is async; load its data with resource()`);
    return toNode(result);
  } finally {
    componentDepth--;
  }
}

// What compiled JSX calls: the automatic, development and classic runtimes.

import { invalid } from "./internal/base/errors.js";
import { toNode } from "./internal/dom/children.js";
import { createNode } from "./internal/dom/elements.js";
import type { Child, Component, JSX as Types } from "./internal/dom/jsx-types.js";
import type { Props } from "./internal/dom/props.js";
import { asComponent } from "./internal/reactive/dev/bodies.js";
import { owner, within } from "./internal/reactive/scope.js";

declare const process: { env: { NODE_ENV?: string } };

export type { JSX } from "./internal/dom/jsx-types.js";

/** Makes the node for one JSX expression. A component runs once, untracked. */
export function jsx(type: string | Component<never>, props: object, _key?: unknown): Node {
  if (typeof type === "string") return createNode(type, props as Props);
  if (typeof type !== "function") throw invalid("jsx", type, "a tag or a component");
  let component = type;
  try {
    if (process.env.NODE_ENV !== "production") component = asComponent(type, `<${type.name || "Anonymous"}>`);
  } catch {}
  const result = within(owner, component, props as never);
  if (result instanceof Promise) throw new TypeError(`jsx(): <${type.name}> is async; load its data with resource()`);
  return toNode(result);
}

export const jsxs: typeof jsx = jsx;
export const jsxDEV: (type: string | Component<never>, props: object, ...development: unknown[]) => Node = jsx;

/** Groups children with no element around them. */
export function Fragment(props: { children?: Child }): Node {
  return toNode([props.children]);
}

/** The classic runtime: `createElement("a", { href }, "text")`. */
export function createElement<P>(type: string | Component<P>, props?: object | null, ...children: unknown[]): Node {
  const { key: _, ...rest } = (props ?? {}) as Props;
  if (children.length) rest["children"] = children.length > 1 ? children : children[0];
  return jsx(type, rest);
}

/** Where TypeScript looks for the types when `jsxFactory` is `createElement`. */
export declare namespace createElement {
  namespace JSX {
    type Element = Types.Element;
    type ElementType = Types.ElementType;
    interface ElementChildrenAttribute extends Types.ElementChildrenAttribute {}
    interface IntrinsicAttributes extends Types.IntrinsicAttributes {}
    interface IntrinsicElements extends Types.IntrinsicElements {}
  }
}

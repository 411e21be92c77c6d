// The functions that compiled JSX calls, for the automatic, development and classic runtimes.

import { toNode } from "./internal/dom/children.js";
import { callComponent } from "./internal/dom/components.js";
import { dev } from "./internal/dom/dev.js";
import { createNode } from "./internal/dom/elements.js";
import type { Props } from "./internal/dom/props/props.js";
import type { Child, Component, JSX as Types } from "./internal/dom/types/jsx.js";

export type { JSX } from "./internal/dom/types/jsx.js";

/** Creates the DOM node for one JSX expression. A component runs once, untracked. */
export function jsx(type: string | Component<never>, props: object, key?: unknown): Node {
  dev?.checkProps(props, key);
  return typeof type === "string" ? createNode(type, props as Props) : callComponent(type, props);
}

/** The same as `jsx`. Compilers call it for an element with several static children. */
export const jsxs: typeof jsx = jsx;
/** The same as `jsx`. Compilers call it in development builds. */
export const jsxDEV: (type: string | Component<never>, props: object, ...development: unknown[]) => Node = jsx;

/** Groups children with no element around them. */
export function Fragment(props: { children?: Child }): Node {
  return toNode([props.children]);
}

/** The classic runtime: `createElement("a", { href }, "text")`. */
export function createElement<P>(type: string | Component<P>, props?: object | null, ...children: unknown[]): Node {
  const { key, ...rest } = (props ?? {}) as Props;
  if (children.length) rest["children"] = children.length > 1 ? children : children[0];
  return jsx(type, rest, key);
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

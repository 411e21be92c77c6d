// Elements without JSX.

import { kindOf } from "./internal/base/plain.js";
import type { Child, JSX } from "./internal/dom/jsx-types.js";
import { createElement } from "./jsx-runtime.js";

type ElementOf<Tag> = Tag extends keyof HTMLElementTagNameMap
  ? HTMLElementTagNameMap[Tag]
  : Tag extends keyof SVGElementTagNameMap
    ? SVGElementTagNameMap[Tag]
    : Element;

export type Tags = {
  readonly [Tag in keyof JSX.IntrinsicElements]: {
    (props: JSX.IntrinsicElements[Tag], ...children: Child[]): ElementOf<Tag>;
    (...children: Child[]): ElementOf<Tag>;
  };
};

/** A function for each tag: `const { div, p } = tags; div({ class: "a" }, p("text"))`. */
export const tags = /* @__PURE__ */ new Proxy({} as Tags, {
  get(_, tag) {
    // With a `then`, awaiting or returning `tags` from an async function would never end.
    if (typeof tag !== "string" || tag === "then") return undefined;
    return (...args: unknown[]) =>
      kindOf(args[0]) === Object
        ? createElement(tag, args.shift() as object, ...args)
        : createElement(tag, null, ...args);
  },
});

// Elements without JSX.

import { constructorOf } from "./internal/base/plain.js";
import type { HtmlElements } from "./internal/dom/types/attributes.js";
import type { Child, JSX } from "./internal/dom/types/jsx.js";
import { createElement } from "./jsx-runtime.js";

type ElementOf<Tag> = Tag extends keyof HtmlElements
  ? HtmlElements[Tag]
  : Tag extends keyof SVGElementTagNameMap
    ? SVGElementTagNameMap[Tag]
    : Tag extends keyof MathMLElementTagNameMap
      ? MathMLElement
      : Element;

export type Tags = {
  readonly [Tag in keyof JSX.IntrinsicElements]: {
    (props: JSX.IntrinsicElements[Tag], ...children: Child[]): ElementOf<Tag>;
    (...children: Child[]): ElementOf<Tag>;
  };
};

/**
 * A function for each tag. It takes the props that JSX does, if any, then children, and gives the element.
 *
 * @example
 * const { button, div } = tags;
 * const count = signal(0);
 * mount("#app", () => div(button({ onclick: () => count.update((n) => n + 1) }, "Clicked ", count)));
 */
export const tags = /* @__PURE__ */ new Proxy({} as Tags, {
  get(_, tag) {
    // With a `then`, awaiting or returning `tags` from an async function would never end.
    if (typeof tag !== "string" || tag === "then") return undefined;
    return (...args: unknown[]) =>
      constructorOf(args[0]) === Object
        ? createElement(tag, args.shift() as object, ...args)
        : createElement(tag, null, ...args);
  },
});

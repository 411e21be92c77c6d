// Creates elements with plain function calls, for code that does not compile JSX.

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

/** The type of `tags`: a function for each tag name, which takes optional props and then children. */
export type Tags = {
  readonly [Tag in keyof JSX.IntrinsicElements]: {
    (props: JSX.IntrinsicElements[Tag], ...children: Child[]): ElementOf<Tag>;
    (...children: Child[]): ElementOf<Tag>;
  };
};

/**
 * A function for each tag name. Each function takes optional props, as in JSX, then children, and returns the element.
 * @example
 * const { button, div } = tags;
 * const count = signal(0);
 * mount("#app", () => div(button({ onclick: () => count.update((n) => n + 1) }, "Clicked ", count)));
 */
export const tags = /* @__PURE__ */ new Proxy({} as Tags, {
  get(_, tag) {
    // A `then` function would make `tags` a thenable, so awaiting it or returning it from an async function would hang.
    if (typeof tag !== "string" || tag === "then") return undefined;
    return (...args: unknown[]) =>
      constructorOf(args[0]) === Object
        ? createElement(tag, args.shift() as object, ...args)
        : createElement(tag, null, ...args);
  },
});

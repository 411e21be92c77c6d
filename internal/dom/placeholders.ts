// Placeholders: fragments whose content is rendered where they are placed, and not where they were created.
//
// A route's `outlet` is a placeholder. So a `provide` or `boundary` around the outlet covers the routes inside it.

import { setProvideResultHook } from "../reactive/context.js";
import { owner, runWithOwner } from "../reactive/scope.js";

const renderers: WeakMap<object, () => unknown> = /* @__PURE__ */ new WeakMap();

/** Makes `fragment` a placeholder. Wherever the fragment is placed, `render` is called with the owner of that place. */
export function setPlaceholder(fragment: object, render: () => unknown): void {
  // A `provide` callback may return a placeholder, which must render inside that callback's scope to get its context.
  setProvideResultHook(fillPlaceholders);
  renderers.set(fragment, render);
}

/** Returns the function that renders `value`, if `value` is a placeholder. */
export const placeholderRenderer = (value: unknown): (() => unknown) | undefined => renderers.get(value as object);

/** Renders the placeholders in a callback's result, which is one child or an array. Call it in the callback's scope. */
export function fillPlaceholders<T>(result: T): T {
  const fill = (child: unknown) => placeholderRenderer(child)?.() ?? child;
  // Untracked, because the array may belong to a store.
  const hasPlaceholders = Array.isArray(result) && runWithOwner(owner, () => result.some(placeholderRenderer));
  return (hasPlaceholders ? result.map(fill) : fill(result)) as T;
}

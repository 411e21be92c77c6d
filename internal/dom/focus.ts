// Finds the focused element.

import { unshadowed } from "../base/unshadowed.js";

/** Returns the focused element of a document or a shadow root, looking into any shadow roots under it. */
export function deepActiveElement({ activeElement }: DocumentOrShadowRoot): Element | null {
  const root = unshadowed(activeElement)?.shadowRoot;
  return root?.activeElement ? deepActiveElement(root) : activeElement;
}

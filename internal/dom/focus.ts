// Finds the focused element.

import { unshadowed } from "../base/unshadowed.js";

/** Returns the focused element of a document or a shadow root, looking into any shadow roots under it. */
export function deepActiveElement({ activeElement }: DocumentOrShadowRoot): Element | null {
  const root = unshadowed(activeElement)?.shadowRoot;
  return root?.activeElement ? deepActiveElement(root) : activeElement;
}

/** Returns the focused element in the given element's document, or `undefined` if nothing has the focus. */
export function focusedElement({ ownerDocument }: Element): Element | undefined {
  const element = deepActiveElement(ownerDocument);
  return element && element !== ownerDocument.body ? element : undefined;
}

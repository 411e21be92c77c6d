// Keeps the body that `serveShell` rendered on the page until the router's first view is ready.

import { keptNodes } from "../../dom/mount.js";

/** `serveShell` sets this attribute on the element that it has rendered into. */
const ATTRIBUTE = "data-server-rendered";

/** Keeps the server's nodes in `target` through a `mount`. Returns a function that removes them, if there are any. */
export function keepServerContent(target: Element | ShadowRoot): (() => void) | undefined {
  if (!(target as Element).hasAttribute?.(ATTRIBUTE)) return undefined;
  (target as Element).removeAttribute(ATTRIBUTE);
  const nodes = [...target.childNodes];
  for (const node of nodes) keptNodes.add(node);
  return () => {
    for (const node of nodes.splice(0)) if (node.parentNode === target) target.removeChild(node);
  };
}

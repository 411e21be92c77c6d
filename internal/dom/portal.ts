// `portal`: renders content that belongs to the current scope into another part of the page.

import { expectFunction } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { onCleanup, scope } from "../reactive/primitives.js";
import { toNode } from "./children.js";
import { componentDepth } from "./components.js";
import { dev } from "./dev.js";
import { getDocument, serverDocument } from "./document.js";
import {
  findTarget,
  insertItems,
  isBeingReplaced,
  isInsertionUnderWay,
  onMount,
  removeItems,
  renderItems,
  type Target,
} from "./mount.js";
import { type Container, createFragment, type Item } from "./ranges/items.js";
import type { Child } from "./types/jsx.js";

/**
 * One callback for each portal whose target may not exist yet. The callback moves the portal's content to the target,
 * and returns whether the target was found.
 */
const pendingMoves = new Set<() => boolean>();

/** Returns the first match for `selector`, ignoring elements that a mount is about to replace. */
function findLastingTarget(selector: string): Element | undefined {
  const found = [...document.querySelectorAll(selector)].filter((element) => !isBeingReplaced(element.parentNode!));
  // Prefer a match that is not inert, because an element that is playing its exit animation is inert.
  return found.find((element) => !unshadowed(element).closest("[inert]")) ?? found[0];
}

/**
 * Renders the result of `render` at the end of `target`, which defaults to `document.body`. The content still belongs
 * to the current scope. A selector may match an element that the same render creates.
 * @example
 * {when(saved, () => portal(() => <p role="status">Saved</p>))}
 */
export function portal(render: () => Child, target: Target = getDocument().body): Node {
  serverDocument?.throwBrowserOnly("portal");
  expectFunction("portal", render);
  const mayTargetComeLater = typeof target === "string" && (isInsertionUnderWay() || componentDepth > 0);
  // Until the target exists, the content waits in a fragment.
  const element = mayTargetComeLater ? (findLastingTarget(target) ?? createFragment()) : findTarget("portal", target);
  render = dev?.asNestedBody(render, "a portal") ?? render;
  scope(() => {
    // The target's other children are unknown, so the container records no children to restore.
    const container: Container = { element, children: null, isExternal: true };
    // The records of the content's nodes. See `ranges/items.ts`.
    let items: Item[] = [];
    onCleanup(() => removeItems(container, items));
    // Register this `onMount` before rendering, so that the content is in place when its own `onMount` callbacks run.
    if (mayTargetComeLater) {
      const move = () => {
        const found = findLastingTarget(target);
        if (found && found !== container.element) {
          container.element = found;
          insertItems(container, items, null);
        }
        return !!found && pendingMoves.delete(move);
      };
      pendingMoves.add(move);
      onCleanup(() => pendingMoves.delete(move));
      onMount(() => {
        // The target may be inside another pending portal, so move the other portals until the target appears.
        while (pendingMoves.has(move) && !move()) if (![...pendingMoves].some((other) => other())) break;
        // Still pending: `findTarget` throws if the selector matches nothing.
        if (pendingMoves.delete(move)) findTarget("portal", target);
      });
    }
    items = renderItems(container, render);
    insertItems(container, items, null);
  });
  // A portal renders nothing where it is called, so return an empty fragment.
  return toNode(null);
}

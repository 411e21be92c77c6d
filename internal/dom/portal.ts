// `portal`: nodes that belong to one scope, and show somewhere else.

import { expectFunction } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { onCleanup, scope } from "../reactive/primitives.js";
import { toNode } from "./children.js";
import { componentDepth } from "./components.js";
import { dev } from "./dev.js";
import { getDocument, serverDocument } from "./document.js";
import {
  findTarget,
  insertAll,
  isBeingReplaced,
  isInsertionUnderWay,
  onMount,
  removeAll,
  renderFor,
  type Target,
} from "./mount.js";
import { type Container, createFragment, type Item } from "./ranges/items.js";
import type { Child } from "./types/jsx.js";

/** For each portal whose target may have yet to come, what moves it there and gives whether it could. */
const unplaced = new Set<() => boolean>();

/** What a selector stands for, leaving out an element that is on its way off the page. */
function findStaying(selector: string): Element | undefined {
  const found = [...document.querySelectorAll(selector)].filter((element) => !isBeingReplaced(element.parentNode!));
  // One that is being animated away is inert.
  return found.find((element) => !unshadowed(element).closest("[inert]")) ?? found[0];
}

/**
 * Shows what `render` gives at the end of `target`, while staying part of the current scope. A selector may stand for an
 * element that the same render makes.
 * @example
 * {when(saved, () => portal(() => <p role="status">Saved</p>))}
 */
export function portal(render: () => Child, target: Target = getDocument().body): Node {
  serverDocument?.refuse("portal");
  expectFunction("portal", render);
  const mayBeMade = typeof target === "string" && (isInsertionUnderWay() || componentDepth > 0);
  const element = mayBeMade ? (findStaying(target) ?? createFragment()) : findTarget("portal", target);
  render = dev?.asNestedBody(render, "a portal") ?? render;
  scope(() => {
    // What else the target has is not known, so it has no children to put back.
    const container: Container = { element, children: null, isExternal: true };
    let items: Item[] = [];
    onCleanup(() => removeAll(container, items));
    // First, so that any `onMount` of the content finds it in its place.
    if (mayBeMade) {
      const move = () => {
        const found = findStaying(target);
        if (found && found !== container.element) {
          container.element = found;
          insertAll(container, items, null);
        }
        return !!found && unplaced.delete(move);
      };
      unplaced.add(move);
      onCleanup(() => unplaced.delete(move));
      onMount(() => {
        // Its target may be in another portal that has yet to be placed.
        while (unplaced.has(move) && !move()) if (![...unplaced].some((other) => other())) break;
        if (unplaced.delete(move)) findTarget("portal", target);
      });
    }
    items = renderFor(container, render);
    insertAll(container, items, null);
  });
  return toNode(null);
}

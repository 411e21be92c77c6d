// `portal`: nodes that belong to one scope, and show somewhere else.

import { onCleanup, scope } from "../../signals.js";
import { expectFunction } from "../base/errors.js";
import { asPart } from "../reactive/dev/bodies.js";
import { toNode } from "./children.js";
import { componentDepth } from "./components.js";
import { getDocument, serverDocument } from "./document.js";
import { createFragment, type Holder, type Item } from "./items.js";
import type { Child } from "./jsx-types.js";
import {
  findTarget,
  insertAll,
  isBeingReplaced,
  isPlacing,
  onMount,
  removeAll,
  renderFor,
  type Target,
} from "./mount.js";

declare const process: { env: { NODE_ENV?: string } };

/** What a selector stands for, leaving out an element that is on its way off the page. */
function findStaying(selector: string): Element | undefined {
  const found = [...document.querySelectorAll(selector)].filter((element) => !isBeingReplaced(element.parentNode!));
  // One that is being animated away is inert.
  return found.find((element) => !element.closest("[inert]")) ?? found[0];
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
  const mayBeMade = typeof target === "string" && (isPlacing() || componentDepth > 0);
  const element = mayBeMade ? (findStaying(target) ?? createFragment()) : findTarget("portal", target);
  try {
    if (process.env.NODE_ENV !== "production") render = asPart(render, "a portal");
  } catch {}
  scope(() => {
    // What else the target has is not known, so it has no children to put back.
    const holder: Holder = { element, children: null, isForeign: true };
    let items: Item[] = [];
    onCleanup(() => removeAll(holder, items));
    // First, so that any `onMount` of the content finds it in its place.
    if (mayBeMade) {
      onMount(() => {
        const found = findStaying(target) ?? findTarget("portal", target);
        if (found === holder.element) return;
        holder.element = found;
        insertAll(holder, items, null);
      });
    }
    items = renderFor(holder, render);
    insertAll(holder, items, null);
  });
  return toNode(null);
}

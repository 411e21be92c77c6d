// `mount` renders into an element on the page, and `onMount` runs a callback once nodes have been inserted.
//
// An item is the record of one node, or of a range of nodes between two markers. A container records the element that
// holds the items. See `ranges/items.ts`.

import { expectFunction, invalidArgument } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { batch, flushRound } from "../reactive/graph.js";
import { effect, onCleanup, scope, signal, untrack } from "../reactive/primitives.js";
import { owner } from "../reactive/scope.js";
import type { Dispose } from "../reactive/types.js";
import { createDisposer } from "../reactive/values.js";
import { collectItems } from "./children.js";
import { dev } from "./dev.js";
import { serverDocument } from "./document.js";
import {
  type Container,
  createRange,
  type Item,
  insertItem,
  isRangeStart,
  isText,
  removeItem,
} from "./ranges/items.js";
import { watchMerges } from "./ranges/normalize/repair.js";
import { scanRange, updateRange, withoutBlurEvents } from "./ranges/update.js";
import type { Child } from "./types/jsx.js";

/** An element, a shadow root or a CSS selector. */
export type Target = Element | ShadowRoot | string;

/** Maps each target to a function that disposes its current mount but leaves the nodes in place. */
const mounts = new WeakMap<Node, Dispose>();
/** The targets of the `mount` calls that are in progress, outermost first. */
const mounting: Node[] = [];

/** Nodes that `mount` leaves in its target, because other code will remove them. */
export const keptNodes = new WeakSet<Node>();

/** Whether `node` is inside the target of a `mount` call in progress, and so is about to be removed. */
export const isBeingReplaced = (node: Node): boolean => mounting.some((target) => unshadowed(target).contains(node));

/** Whether a mount or a flush of effects is under way. If so, new nodes are inserted before the next effect runs. */
export const isInsertionUnderWay = (): boolean => mounting.length > 0 || flushRound > 0;

/** Resolves `target` to a node. Throws an error that names `caller` if there is no such node, or on the server. */
export function findTarget(caller: string, target: Target): Element | ShadowRoot {
  serverDocument?.throwBrowserOnly(caller);
  const found = typeof target === "string" ? document.querySelector(target) : target;
  if (!found?.nodeType) throw invalidArgument(caller, target, "an element");
  return found;
}

/** Calls `render` and returns its items, ready to be inserted into an element that JSX did not create. */
export function renderItems(container: Container, render: (() => Child) | Node): Item[] {
  let items = collectItems(typeof render === "function" ? render() : render);
  // Wrap bare text in a range. Other code, such as a translator, may replace a text node with its own nodes, and only a
  // range can find those nodes to remove them.
  if (items.some(({ first }) => isText(first) && !isRangeStart(first))) {
    const range = createRange();
    updateRange(range, items);
    items = [range];
  }
  for (const item of items) item.placedBy = container;
  return items;
}

/** Inserts `items` into the container's element. If any item is a range, guards its markers against `normalize()`. */
export function insertItems({ element }: Container, items: Item[], before: Node | null): void {
  for (const item of items) insertItem(element, item, before);
  if (items.some((item) => item.items)) watchMerges(element);
}

/** Removes `items` from the page, except those that have since been placed outside `container`. */
export function removeItems(container: Container, items: Item[]): void {
  const own = items.filter((item) => item.placedBy === container);
  // Scanning a range restores its markers if `normalize()` has removed them, so that all its nodes are found.
  for (const item of own) if (item.items) scanRange(item);
  withoutBlurEvents(container.element, () => own.forEach(removeItem));
}

/** Replaces the children of `parent` with the result of `render`, until the current scope is disposed. */
function replaceContents(parent: Node, render: (() => Child) | Node): void {
  const container: Container = { element: parent, children: null, isExternal: true };
  let items: Item[] = [];
  // This clean-up is registered first so that it runs last. Other clean-ups then find the nodes still in place.
  onCleanup(() => {
    if (mounts.get(parent) === disposeKeepingNodes) mounts.delete(parent);
    removeItems(container, items);
  });
  const disposeScope = createDisposer(owner!);
  const disposeKeepingNodes = () => {
    items = [];
    disposeScope();
  };
  mounts.set(parent, disposeKeepingNodes);

  const oldNodes = [...parent.childNodes].filter((node) => !keptNodes.has(node));
  items = renderItems(container, render);
  container.children = items.map(({ first }) => first);
  // Remove the old nodes only after rendering, so that they survive a render that throws. Nodes that the render added
  // to `parent` through a portal are kept.
  withoutBlurEvents(parent, () => {
    for (const node of oldNodes.splice(0)) if (node.parentNode === parent) parent.removeChild(node);
  });
  insertItems(container, items, parent.firstChild);
}

/**
 * Replaces the contents of `target` with the result of `render`. Any earlier mount in `target` is disposed first.
 * Returns a function that disposes the mount and removes its nodes.
 * @example
 * const unmount = mount("#app", () => <App />);
 */
export function mount(target: Target, render: (() => Child) | Node): Dispose {
  const parent = findTarget("mount", target);
  render = dev?.asNestedBody(render, "the body of mount()") ?? render;
  return batch(() => {
    mounts.get(parent)?.();
    mounting.push(parent);
    try {
      return scope(() => replaceContents(parent, render));
    } finally {
      mounting.pop();
    }
  });
}

/**
 * Runs `fn` once, after the nodes that are being created have been inserted. `fn` does not run if the current scope is
 * disposed first. It may return a clean-up function.
 * @example
 * <input ref={(input) => onMount(() => input.focus())} />
 */
export function onMount(fn: () => unknown): void {
  expectFunction("onMount", fn);
  if (serverDocument) return;
  const placed = signal(false);
  effect(() => placed.get() && untrack(fn));
  // Outside a mount or a flush, the calling code inserts the nodes itself, so wait a microtask for that.
  if (isInsertionUnderWay()) placed.set(true);
  else queueMicrotask(() => placed.set(true));
}

// Putting nodes on the page: `mount`, and `onMount` for when they are there.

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

/** For each target, what ends its mount and leaves the nodes where they are. */
const mounts = new WeakMap<Node, Dispose>();
/** The targets of the calls of `mount` that are under way. */
const mounting: Node[] = [];

/** Whether `node` is in the target of a mount that is under way, and so about to go. */
export const isBeingReplaced = (node: Node): boolean => mounting.some((target) => unshadowed(target).contains(node));

/** In a mount or a flush, what is being made now is placed before the next effect gets its turn. */
export const isInsertionUnderWay = (): boolean => mounting.length > 0 || flushRound > 0;

export function findTarget(caller: string, target: Target): Element | ShadowRoot {
  serverDocument?.refuse(caller);
  const found = typeof target === "string" ? document.querySelector(target) : target;
  if (!found?.nodeType) throw invalidArgument(caller, target, "an element");
  return found;
}

/** What `render` gives, ready to be placed in an element that JSX did not make. */
export function renderFor(container: Container, render: (() => Child) | Node): Item[] {
  let items = collectItems(typeof render === "function" ? render() : render);
  // Other code may swap a text for nodes of its own, and only a range would know to remove those.
  if (items.some(({ first }) => isText(first) && !isRangeStart(first))) {
    const range = createRange();
    updateRange(range, items);
    items = [range];
  }
  for (const item of items) item.placedBy = container;
  return items;
}

export function insertAll({ element }: Container, items: Item[], before: Node | null): void {
  for (const item of items) insertItem(element, item, before);
  if (items.some((item) => item.items)) watchMerges(element);
}

/** Takes off the page those of `items` that nothing has placed since `container` did. */
export function removeAll(container: Container, items: Item[]): void {
  const own = items.filter((item) => item.placedBy === container);
  for (const item of own) if (item.items) scanRange(item);
  withoutBlurEvents(container.element, () => own.forEach(removeItem));
}

/** Shows what `render` gives in place of all that `parent` has, for as long as the current scope lasts. */
function replace(parent: Node, render: (() => Child) | Node): void {
  const container: Container = { element: parent, children: null, isExternal: true };
  let items: Item[] = [];
  // Registered first so that it runs last: other clean-ups find the nodes still in place.
  onCleanup(() => {
    if (mounts.get(parent) === end) mounts.delete(parent);
    removeAll(container, items);
  });
  const endScope = createDisposer(owner!);
  const end = () => {
    items = [];
    endScope();
  };
  mounts.set(parent, end);

  const old = [...parent.childNodes];
  items = renderFor(container, render);
  container.children = items.map(({ first }) => first);
  // Only now, so that a render that throws loses nothing. What it added by portal stays.
  withoutBlurEvents(parent, () => {
    for (const node of old.splice(0)) if (node.parentNode === parent) parent.removeChild(node);
  });
  insertAll(container, items, parent.firstChild);
}

/**
 * Replaces the contents of `target` with what `render` gives. Any earlier mount there ends first.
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
      return scope(() => replace(parent, render));
    } finally {
      mounting.pop();
    }
  });
}

/**
 * Runs `fn` once the nodes being made are in place, unless their scope ends first. It may return a clean-up.
 * @example
 * <input ref={(input) => onMount(() => input.focus())} />
 */
export function onMount(fn: () => unknown): void {
  expectFunction("onMount", fn);
  if (serverDocument) return;
  const placed = signal(false);
  effect(() => placed.get() && untrack(fn));
  // Otherwise the caller places the nodes.
  if (isInsertionUnderWay()) placed.set(true);
  else queueMicrotask(() => placed.set(true));
}

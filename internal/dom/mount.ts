// Putting nodes on the page: `mount`, `portal`, and `onMount` for when they are there.

import { effect, onCleanup, scope, signal, untrack } from "../../signals.js";
import { expectFunction, invalid } from "../base/errors.js";
import { asPart } from "../reactive/dev/bodies.js";
import { batch, round } from "../reactive/graph.js";
import type { Dispose } from "../reactive/types.js";
import { collect, toNode } from "./children.js";
import { claim, createFragment, createItem, createRange, insert, ownItems, remove } from "./items.js";
import type { Child } from "./jsx-types.js";
import { place, quietly } from "./ranges.js";

declare const process: { env: { NODE_ENV?: string } };

/** An element, a shadow root or a CSS selector. */
export type Target = Element | ShadowRoot | string;

const mounts = new WeakMap<Node, Dispose>();
/** The targets of the calls of `mount` that are under way. */
const mounting: Node[] = [];

/** Whether `node` is in the target of a mount that is under way, and so about to go. */
export const isBeingReplaced = (node: Node): boolean => mounting.some((target) => target.contains(node));

export function findTarget(caller: string, target: Target): Element | ShadowRoot {
  const found = typeof target === "string" ? document.querySelector(target) : target;
  if (!found?.nodeType) throw invalid(caller, target, "an element");
  return found;
}

/** Shows what `render` gives for as long as the current scope lasts: in place of `old`, else at the end. */
function show(parent: ParentNode, render: (() => Child) | Node, old?: Node[]): void {
  // Not the target's own holder: once other code has emptied a target, nothing of ours may come back to it.
  const root = createItem(createFragment());
  claim(root, []);
  // Registered first so that it runs last: other clean-ups find the nodes still in place.
  onCleanup(() => quietly(parent, () => ownItems(root).forEach(remove)));
  try {
    if (process.env.NODE_ENV !== "production") render = asPart(render, old ? "the body of mount()" : "a portal");
  } catch {}
  let items = collect(typeof render === "function" ? render() : render);
  // Other code may swap a text for nodes of its own, and only a range would know to remove those.
  if (items.some(({ text }) => text)) {
    const range = createRange();
    place(range, items);
    items = [range];
  }
  claim(root, items);
  // Only now, so that a render that throws loses nothing. What it added by portal stays.
  if (old) {
    mounts.get(parent)?.();
    quietly(parent, () => {
      for (const node of old) if (node.parentNode === parent) parent.removeChild(node);
    });
  }
  const before = old ? parent.firstChild : null;
  for (const item of items) insert(parent, item, before);
}

/**
 * Replaces the contents of `target` with what `render` gives, and ends any earlier mount there.
 * @example
 * const unmount = mount("#app", () => <App />);
 */
export function mount(target: Target, render: (() => Child) | Node): Dispose {
  const parent = findTarget("mount", target);
  return batch(() => {
    mounting.push(parent);
    try {
      const end = scope(() => show(parent, render, [...parent.childNodes]));
      mounts.set(parent, end);
      return end;
    } finally {
      mounting.pop();
    }
  });
}

/**
 * Shows what `render` gives at the end of `target`, while staying part of the current scope.
 * @example
 * {when(saved, () => portal(() => <p role="status">Saved</p>))}
 */
export function portal(render: () => Child, target: Target = document.body): Node {
  expectFunction("portal", render);
  const parent = findTarget("portal", target);
  scope(() => show(parent, render));
  return toNode(null);
}

/**
 * Runs `fn` once the nodes being made are in place, unless their scope ends first. It may return a clean-up.
 * @example
 * <input ref={(input) => onMount(() => input.focus())} />
 */
export function onMount(fn: () => unknown): void {
  expectFunction("onMount", fn);
  const placed = signal(false);
  effect(() => placed.get() && untrack(fn));
  // In a mount or a flush, the nodes are placed before the effect gets its turn. Elsewhere the caller places them.
  if (mounting.length || round) placed.set(true);
  else queueMicrotask(() => placed.set(true));
}

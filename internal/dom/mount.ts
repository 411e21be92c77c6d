// Putting nodes on the page: `mount`, `portal`, and `onMount` for when they are there.

import { type Dispose, effect, onCleanup, scope, signal, untrack } from "../../signals.js";
import { expectFunction, invalid } from "../base/errors.js";
import { batch, round } from "../reactive/graph.js";
import { fit, nodesOf, remove, type Span, spanOf, toNode } from "./children.js";
import type { Child } from "./jsx-types.js";

/** An element, a shadow root or a CSS selector. */
export type Target = Element | ShadowRoot | string;

const mounts = new WeakMap<Node, Dispose>();
/** The targets of the calls of `mount` that are under way. */
const mounting: Node[] = [];

/** Whether `node` is in the target of a mount that is under way, and so about to go. */
export const isBeingReplaced = (node: Node): boolean => mounting.some((target) => target.contains(node));

export function findTarget(caller: string, target: Target): Element | ShadowRoot {
  const found = typeof target === "string" ? document.querySelector(target) : target;
  if (!found?.nodeType) throw invalid(caller, target, "an element, or a selector that matches one on the page");
  return found;
}

/** Shows what `render` gives for as long as the current scope lasts: in place of `old`, else at the end. */
function show(parent: ParentNode, render: (() => Child) | Node, old?: Node[]): void {
  let span: Span | undefined;
  // Registered first so that it runs last: other clean-ups find the nodes still in place.
  onCleanup(() => span && remove(parent, nodesOf(span)));
  span = spanOf(typeof render === "function" ? render() : render);
  const nodes = nodesOf(span);
  // Only now, so that a render that throws loses nothing. What it added by portal stays.
  if (old) {
    mounts.get(parent)?.();
    remove(parent, old);
  }
  const before = old ? parent.firstChild : null;
  for (const node of nodes) parent.insertBefore(fit(node, parent), before);
}

/** Replaces the contents of `target` with what `render` gives, and ends any earlier mount there. */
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

/** Shows what `render` gives at the end of `target`, while staying part of the current scope. */
export function portal(render: () => Child, target: Target = document.body): Node {
  expectFunction("portal", render);
  const parent = findTarget("portal", target);
  scope(() => show(parent, render));
  return toNode(null);
}

/** Runs `fn` once the nodes being made are in place, unless their scope ends first. It may return a clean-up. */
export function onMount(fn: () => unknown): void {
  expectFunction("onMount", fn);
  const placed = signal(false);
  effect(() => placed.get() && untrack(fn));
  // In a mount or a flush, the nodes are placed before the effect gets its turn. Elsewhere the caller places them.
  if (mounting.length || round) placed.set(true);
  else queueMicrotask(() => placed.set(true));
}

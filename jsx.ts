// The public JSX module: mounting, and control flow such as `when`, `list`, `boundary` and `portal`.

import { expectFunction } from "./internal/base/errors.js";
import { toNode } from "./internal/dom/children.js";
import { dev } from "./internal/dom/dev.js";
import type { Child } from "./internal/dom/types/jsx.js";
import { readUnowned, toSignal } from "./internal/reactive/values.js";
import { type Live, type ReadonlySignal, untrack } from "./signals.js";

export { boundary } from "./internal/dom/boundary.js";
export { uniqueId } from "./internal/dom/components.js";
export { animateExit } from "./internal/dom/exits/exits.js";
export { list } from "./internal/dom/list.js";
export { mount, onMount, type Target } from "./internal/dom/mount.js";
export { portal } from "./internal/dom/portal.js";
export type { Child, Component, JSX } from "./internal/dom/types/jsx.js";
export { createElement, Fragment } from "./jsx-runtime.js";

/** Returns a node that renders the result of `fn` and updates reactively. The same as writing `fn` as a JSX child. */
export function text(fn: () => Child): Node {
  return toNode(fn);
}

type Truthy<T> = Exclude<T, false | 0 | 0n | "" | null | undefined>;

/**
 * Whether `source` is falsy, read without tracking. An error counts as falsy, so the caller's tracked read throws it.
 */
function peekIsFalsy(source: ReadonlySignal<unknown>): boolean {
  try {
    return !readUnowned(source);
  } catch {
    return true;
  }
}

/**
 * Renders `truthy` while `condition` is truthy, and otherwise `falsy`. A branch is rendered again only when `condition`
 * flips between truthy and falsy. `truthy` receives the condition's value as a signal.
 * @example
 * {when(user, (user$) => <p>Hello, {() => user$.get().name}</p>, () => <a href="#/login">Sign in</a>)}
 */
export function when<T>(
  condition: Live<T>,
  truthy: (value: ReadonlySignal<Truthy<T>>) => Child,
  falsy?: () => Child,
): Node {
  expectFunction("when", truthy);
  expectFunction("when", falsy ?? truthy);
  if (dev) [truthy, falsy] = [dev.asNestedBody(truthy, "a branch"), dev.asNestedBody(falsy, "a branch")];
  const source = toSignal(condition);
  // These computeds are created lazily, because most `when` calls have a falsy condition and no `falsy` branch.
  let isOpen: ReadonlySignal<boolean> | undefined;
  let value: ReadonlySignal<Truthy<T>> | undefined;
  // Kept for a clean-up or a timer that reads `value` after the truthy branch has been disposed.
  let lastTruthy: T;
  return toNode(() => {
    if (!falsy && peekIsFalsy(source)) return void source.get();
    isOpen ??= source.map(Boolean);
    if (!isOpen.get()) return untrack(falsy!);
    lastTruthy = readUnowned(source);
    value ??= source.map(
      (current) => {
        lastTruthy = current || lastTruthy;
        return lastTruthy as Truthy<T>;
      },
      { equals: false },
    );
    return untrack(() => truthy(value!));
  });
}

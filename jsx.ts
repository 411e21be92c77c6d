// The parts of a page that come and go, and the way in to the rest of JSX.

import { expectFunction } from "./internal/base/errors.js";
import { toNode } from "./internal/dom/children.js";
import { dev } from "./internal/dom/dev.js";
import type { Child } from "./internal/dom/types/jsx.js";
import { toSignal } from "./internal/reactive/values.js";
import { type Live, type ReadonlySignal, untrack } from "./signals.js";

export { boundary } from "./internal/dom/boundary.js";
export { uniqueId } from "./internal/dom/components.js";
export { list } from "./internal/dom/list.js";
export { mount, onMount, type Target } from "./internal/dom/mount.js";
export { portal } from "./internal/dom/portal.js";
export { animateExit } from "./internal/dom/ranges/exits.js";
export type { Child, Component, JSX } from "./internal/dom/types/jsx.js";
export { createElement, Fragment } from "./jsx-runtime.js";

/** A live child: the same as writing `fn` as a child. */
export function text(fn: () => Child): Node {
  return toNode(fn);
}

type Truthy<T> = Exclude<T, false | 0 | 0n | "" | null | undefined>;

/** It does not track, and so leaves an error to a read that does. */
function isClosed(source: ReadonlySignal<unknown>): boolean {
  try {
    return !source.peek();
  } catch {
    return true;
  }
}

/**
 * Shows one of two branches, and swaps only when `condition` flips between truthy and falsy.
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
  // Most are closed and show nothing. Until that changes, they need neither of these.
  let open: ReadonlySignal<boolean> | undefined;
  let value: ReadonlySignal<Truthy<T>> | undefined;
  // The last truthy value, for a clean-up or a timer that reads it after the branch has closed.
  let last: T;
  return toNode(() => {
    if (!falsy && isClosed(source)) return void source.get();
    open ??= source.map(Boolean);
    if (!open.get()) return untrack(falsy!);
    last = source.peek();
    value ??= source.map(
      (now) => {
        last = now || last;
        return last as Truthy<T>;
      },
      { equals: false },
    );
    return untrack(() => truthy(value!));
  });
}

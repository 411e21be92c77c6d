// The public API of signals: writable signals, computeds, effects, and the scopes that own effects.

import { expectFunction } from "./internal/base/errors.js";
import { onCleanup } from "./internal/reactive/primitives.js";
import {
  attach,
  createScope,
  currentRun,
  DISPOSED,
  type Owner,
  owner,
  runWithOwner,
  setCurrentOwner,
} from "./internal/reactive/scope.js";
import type * as Types from "./internal/reactive/types.js";
import type { Dispose, SignalOptions } from "./internal/reactive/types.js";
import { createDisposer, Writable } from "./internal/reactive/values.js";

export { batch } from "./internal/reactive/graph.js";
export { type CaughtErrorInfo, onCaughtError } from "./internal/reactive/on-caught-error.js";
export { computed, effect, onCleanup, root, scope, signal, untrack } from "./internal/reactive/primitives.js";
export { selector } from "./internal/reactive/selector.js";
export type { Dispose, Live, ReadonlySignal, SignalOptions } from "./internal/reactive/types.js";
export { read } from "./internal/reactive/values.js";

/** A signal that can be written. */
export type Signal<T> = Types.Signal<T>;

/** The class of writable signals, for `new` and `instanceof`. */
export const Signal: new <T>(value: T, options?: SignalOptions<T>) => Signal<T> = Writable;

/**
 * Returns a function that calls `fn` in the current scope, for use after an `await` or in an event handler. Once the
 * scope has been disposed, the returned function does nothing and returns `undefined`.
 * @example
 * const show = bindScope((id: number) => navigate(`/posts/${id}`));
 * show(await save());
 */
export function bindScope<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R | undefined {
  expectFunction("bindScope", fn);
  // Bind to a child scope, not to the owner. If the owner is an effect, a rerun disposes the child but not the effect.
  const child = createScope(owner);
  attach(child);
  return function (this: unknown, ...args) {
    return child.state === DISPOSED ? undefined : runWithOwner(child, () => fn.apply(this, args));
  };
}

/** Maps each scope that `pushDisposeScope()` has open to the `currentRun` that `popDisposeScope()` must restore. */
const pushedScopes = new WeakMap<Owner, number>();

/** Opens a scope that owns everything created until `popDisposeScope()` is called. It is the manual form of `scope`. */
export function pushDisposeScope(): void {
  const child = createScope(owner);
  pushedScopes.set(child, currentRun);
  setCurrentOwner(child, 0);
}

/** Leaves the scope that `pushDisposeScope()` opened, and returns a function that disposes that scope. */
export function popDisposeScope(): Dispose {
  const child = owner;
  if (!child || !pushedScopes.has(child)) {
    throw new Error("popDisposeScope(): no scope is open here; call pushDisposeScope() first");
  }
  setCurrentOwner(child.parent, pushedScopes.get(child)!);
  pushedScopes.delete(child);
  return createDisposer(child);
}

/** An alias of `onCleanup`. */
export const trackDispose: (fn: () => unknown) => void = onCleanup;

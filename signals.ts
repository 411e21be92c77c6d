// Signals: values that change, values derived from them, effects, and the scopes that own effects.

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
export { computed, effect, onCleanup, root, scope, signal, untrack } from "./internal/reactive/primitives.js";
export { selector } from "./internal/reactive/selector.js";
export type { Dispose, Live, ReadonlySignal, SignalOptions } from "./internal/reactive/types.js";
export { read } from "./internal/reactive/values.js";

/** A signal that can be written. */
export type Signal<T> = Types.Signal<T>;

/** The class of writable signals, for `new` and `instanceof`. */
export const Signal: new <T>(value: T, options?: SignalOptions<T>) => Signal<T> = Writable;

/**
 * Ties `fn` to the current scope, for use after `await` or in a handler. Once the scope has ended, it does nothing.
 * @example
 * const show = bindScope((id: number) => navigate(`/posts/${id}`));
 * show(await save());
 */
export function bindScope<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R | undefined {
  expectFunction("bindScope", fn);
  // A child scope, because an effect outlives the run that called this and the child does not.
  const child = createScope(owner);
  attach(child);
  return function (this: unknown, ...args) {
    return child.state === DISPOSED ? undefined : runWithOwner(child, () => fn.apply(this, args));
  };
}

/** The scopes that `pushDisposeScope()` has open, each with the run it interrupted. */
const pushed = new WeakMap<Owner, number>();

/** Opens a scope that lasts until `popDisposeScope()`: the manual form of `scope`. */
export function pushDisposeScope(): void {
  const child = createScope(owner);
  pushed.set(child, currentRun);
  setCurrentOwner(child, 0);
}

/** Closes the scope that `pushDisposeScope()` opened, and gives the function that ends it. */
export function popDisposeScope(): Dispose {
  const child = owner;
  if (!child || !pushed.has(child)) {
    throw new Error("popDisposeScope(): no scope is open here; call pushDisposeScope() first");
  }
  setCurrentOwner(child.parent, pushed.get(child)!);
  pushed.delete(child);
  return createDisposer(child);
}

/** The same as `onCleanup`. */
export const trackDispose: (fn: () => unknown) => void = onCleanup;

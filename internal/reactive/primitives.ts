// The public reactive primitives: signals, computeds, effects and scopes. `signals.ts` re-exports them.

import { expectFunction } from "../base/errors.js";
import { dev } from "./dev/hooks.js";
import { batch, Effect, startEffect } from "./graph.js";
import { Lens } from "./lens.js";
import { makeRoot } from "./roots.js";
import { addCleanup, createScope, type Owner, owner, runWithOwner } from "./scope.js";
import type { Dispose, ReadonlySignal, Signal, SignalOptions } from "./types.js";
import { Computed, createDisposer, Writable } from "./values.js";

/**
 * Creates a signal: a writable value that effects and computeds can depend on.
 * @example
 * const count = signal(0);
 * count.update((n) => n + 1);
 * <p>Clicked {count} times</p>
 */
export function signal<T>(value: T, options?: SignalOptions<T>): Signal<T>;
/** Creates a signal whose initial value is `undefined`. */
export function signal<T = undefined>(): Signal<T | undefined>;
export function signal<T>(value?: T, options?: SignalOptions<T>): Signal<T> {
  return new Writable(value as T, options);
}

/**
 * Creates a value derived from other signals. `fn` runs when the value is read, and reruns only if something that it
 * read has changed. With the `set` option, the result is writable.
 * @example
 * const total = computed(() => price.get() * amount.get());
 * const euros = computed(() => cents.get() / 100, { set: (value) => cents.set(Math.round(value * 100)) });
 */
export function computed<T>(fn: () => T, options: SignalOptions<T> & { set: (value: T) => unknown }): Signal<T>;
/**
 * Creates a read-only value derived from other signals. `fn` runs when the value is read, and reruns only if something
 * that it read has changed.
 */
export function computed<T>(fn: () => T, options?: SignalOptions<T>): ReadonlySignal<T>;
export function computed<T>(
  fn: () => T,
  options?: SignalOptions<T> & { set?: (value: T) => unknown },
): ReadonlySignal<T> {
  expectFunction("computed", fn);
  const value = new Computed(fn, options);
  const set = options?.set;
  if (set === undefined) return value;
  expectFunction("computed", set);
  const writable = new Lens(value, (next) => void batch(() => runWithOwner(owner, set, next)));
  writable.mayNormalize = true;
  return writable;
}

/**
 * Runs `fn` now, and again whenever a signal that it read changes. `fn` may return a clean-up function, which runs
 * before each rerun and on disposal. Returns a function that disposes the effect.
 * @example
 * const stop = effect(() => console.log(count.get()));
 */
export function effect(fn: () => unknown): Dispose {
  expectFunction("effect", fn);
  return createDisposer(startEffect(new Effect(fn)));
}

/**
 * Runs `fn` without tracking the signals that it reads, and returns its result.
 * @example
 * effect(() => send(text.get(), untrack(() => settings.language)));
 */
export function untrack<T>(fn: () => T): T {
  return runWithOwner(owner, fn);
}

/**
 * Runs `fn` untracked in a new child of the current scope, and returns a function that disposes the new scope. If `fn`
 * throws, the new scope is disposed.
 * @example
 * const dispose = scope(() => effect(() => console.log(count.get())));
 */
export function scope(fn: () => unknown): Dispose {
  expectFunction("scope", fn);
  return runInScope(createScope(owner), (dispose) => {
    fn();
    return dispose;
  });
}

/**
 * Runs `fn(dispose)` untracked in a new root scope, and returns its result. The root is not disposed with the current
 * scope: call `dispose` to dispose it. Code in the root can still `inject` what was provided around it.
 * @example
 * let session;
 * const getSession = () => (session ??= root(() => resource(fetchUser)));
 */
export function root<T>(fn: (dispose: Dispose) => T): T {
  expectFunction("root", fn);
  return runInScope(makeRoot(createScope(owner)), fn);
}

/** Calls `fn(dispose)` untracked, with `child` as the owner. If `fn` throws, disposes `child` and rethrows. */
function runInScope<T>(child: Owner, fn: (dispose: Dispose) => T): T {
  const dispose = createDisposer(child);
  try {
    return runWithOwner(child, fn, dispose);
  } catch (error) {
    dispose();
    throw error;
  }
}

/**
 * Registers `fn` to run when the current scope or effect is disposed or reruns. Outside any scope, `fn` never runs.
 * @example
 * const timer = setInterval(tick, 1000);
 * onCleanup(() => clearInterval(timer));
 */
export function onCleanup(fn: () => unknown): void {
  expectFunction("onCleanup", fn);
  if (owner) batch(() => addCleanup(owner!, fn));
  else dev?.warnOfNoScope();
}

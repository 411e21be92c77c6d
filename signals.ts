// Signals: values that change, values derived from them, effects, and the scopes that own effects.

import { expectFunction } from "./internal/base/errors.js";
import { warnHere } from "./internal/base/warn.js";
import { batch, Effect, start } from "./internal/reactive/graph.js";
import { Conversion } from "./internal/reactive/lens.js";
import { uproot } from "./internal/reactive/roots.js";
import {
  addCleanup,
  attach,
  createScope,
  enter,
  type Owner,
  owner,
  tracking,
  within,
} from "./internal/reactive/scope.js";
import type * as Types from "./internal/reactive/types.js";
import type { Dispose, ReadonlySignal, SignalOptions } from "./internal/reactive/types.js";
import { Computed, disposer, Writable } from "./internal/reactive/values.js";

declare const process: { env: { NODE_ENV?: string } };

export { batch } from "./internal/reactive/graph.js";
export { selector } from "./internal/reactive/selector.js";
export type { Dispose, Live, ReadonlySignal, SignalOptions } from "./internal/reactive/types.js";
export { read } from "./internal/reactive/values.js";

/** A signal that can be written. */
export type Signal<T> = Types.Signal<T>;

/** The class of writable signals, for `new` and `instanceof`. */
export const Signal: new <T>(value: T, options?: SignalOptions<T>) => Signal<T> = Writable;

/**
 * A value that effects and computeds can depend on.
 * @example
 * const count = signal(0);
 * count.update((n) => n + 1);
 * <p>Clicked {count} times</p>
 */
export function signal<T>(value: T, options?: SignalOptions<T>): Signal<T>;
export function signal<T = undefined>(): Signal<T | undefined>;
export function signal<T>(value?: T, options?: SignalOptions<T>): Signal<T> {
  return new Writable(value as T, options);
}

/**
 * A value derived from others. It runs when read, and only if something it read has changed. With `set`, it can be written.
 * @example
 * const total = computed(() => price.get() * amount.get());
 * const euros = computed(() => cents.get() / 100, { set: (value) => cents.set(Math.round(value * 100)) });
 */
export function computed<T>(fn: () => T, options: SignalOptions<T> & { set: (value: T) => unknown }): Signal<T>;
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
  return new Conversion(value, (next) => void batch(() => within(owner, set, next)));
}

/**
 * Runs `fn` now, and again after anything it read changes. A function that it returns is its clean-up.
 * @example
 * const stop = effect(() => console.log(count.get()));
 */
export function effect(fn: () => unknown): Dispose {
  expectFunction("effect", fn);
  return disposer(start(new Effect(fn)));
}

/**
 * Runs `fn` without depending on what it reads.
 * @example
 * effect(() => send(text.get(), untrack(() => settings.language)));
 */
export function untrack<T>(fn: () => T): T {
  return within(owner, fn);
}

/**
 * Runs `fn` untracked in a child of the current scope. If `fn` throws, the scope ends.
 * @example
 * const end = scope(() => effect(() => console.log(count.get())));
 */
export function scope(fn: () => unknown): Dispose {
  expectFunction("scope", fn);
  return runIn(createScope(), (end) => {
    fn();
    return end;
  });
}

/**
 * Runs `fn(dispose)` untracked in a scope that only `dispose` ends, and gives its result. It can still `inject`.
 * @example
 * let session;
 * const getSession = () => (session ??= root(() => resource(fetchUser)));
 */
export function root<T>(fn: (dispose: Dispose) => T): T {
  expectFunction("root", fn);
  return runIn(uproot(createScope()), fn);
}

/** If `fn` throws, the scope ends. */
function runIn<T>(child: Owner, fn: (end: Dispose) => T): T {
  const end = disposer(child);
  try {
    return within(child, fn, end);
  } catch (error) {
    end();
    throw error;
  }
}

/**
 * Runs `fn` when the current scope or effect ends or reruns. Outside any, nothing ends, so it never runs.
 * @example
 * const timer = setInterval(tick, 1000);
 * onCleanup(() => clearInterval(timer));
 */
export function onCleanup(fn: () => unknown): void {
  expectFunction("onCleanup", fn);
  if (owner) batch(() => addCleanup(owner!, fn));
  else {
    try {
      if (process.env.NODE_ENV !== "production")
        warnHere(
          "onCleanup(): there is no scope here, as in a handler or after an await, so this clean-up will never run; register it earlier, or wrap the function in bindScope()",
        );
    } catch {}
  }
}

/**
 * Ties `fn` to the current scope, for use after `await` or in a handler. Once the scope has ended, it does nothing.
 * @example
 * const show = bindScope((id: number) => navigate(`/posts/${id}`));
 * show(await save());
 */
export function bindScope<A extends unknown[], R>(fn: (...args: A) => R): (...args: A) => R | undefined {
  expectFunction("bindScope", fn);
  // A child scope, because an effect outlives the run that called this and the child does not.
  const child = createScope();
  attach(child);
  return function (this: unknown, ...args) {
    return child.ended ? undefined : within(child, () => fn.apply(this, args));
  };
}

/** The scopes that `pushDisposeScope()` has open, each with the run it interrupted. */
const pushed = new WeakMap<Owner, number>();

/** Opens a scope that lasts until `popDisposeScope()`: the manual form of `scope`. */
export function pushDisposeScope(): void {
  const child = createScope();
  pushed.set(child, tracking);
  enter(child, 0);
}

/** Closes the scope that `pushDisposeScope()` opened, and gives the function that ends it. */
export function popDisposeScope(): Dispose {
  const child = owner;
  if (!child || !pushed.has(child)) {
    throw new Error("popDisposeScope(): no scope is open here; call pushDisposeScope() first");
  }
  enter(child.parent, pushed.get(child)!);
  pushed.delete(child);
  return disposer(child);
}

/** The same as `onCleanup`. */
export const trackDispose: (fn: () => unknown) => void = onCleanup;

// The calls that everything else is built with: signals, computeds, effects and scopes.

import { expectFunction } from "../base/errors.js";
import { dev } from "./dev/hooks.js";
import { batch, Effect, startEffect } from "./graph.js";
import { WritableComputed } from "./lens.js";
import { makeRoot } from "./roots.js";
import { addCleanup, createScope, type Owner, owner, runWithOwner } from "./scope.js";
import type { Dispose, ReadonlySignal, Signal, SignalOptions } from "./types.js";
import { Computed, createDisposer, Writable } from "./values.js";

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
  return new WritableComputed(value, (next) => void batch(() => runWithOwner(owner, set, next)));
}

/**
 * Runs `fn` now, and again after anything it read changes. A function that it returns is its clean-up.
 * @example
 * const stop = effect(() => console.log(count.get()));
 */
export function effect(fn: () => unknown): Dispose {
  expectFunction("effect", fn);
  return createDisposer(startEffect(new Effect(fn)));
}

/**
 * Runs `fn` without depending on what it reads.
 * @example
 * effect(() => send(text.get(), untrack(() => settings.language)));
 */
export function untrack<T>(fn: () => T): T {
  return runWithOwner(owner, fn);
}

/**
 * Runs `fn` untracked in a child of the current scope. If `fn` throws, the scope ends.
 * @example
 * const end = scope(() => effect(() => console.log(count.get())));
 */
export function scope(fn: () => unknown): Dispose {
  expectFunction("scope", fn);
  return runIn(createScope(owner), (end) => {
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
  return runIn(makeRoot(createScope(owner)), fn);
}

/** If `fn` throws, the scope ends. */
function runIn<T>(child: Owner, fn: (end: Dispose) => T): T {
  const end = createDisposer(child);
  try {
    return runWithOwner(child, fn, end);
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
  else dev?.warnOfNoScope();
}

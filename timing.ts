// Calling a function later or less often: `debounce`, `throttle` and `defer`.

import { checkOptions, expectFunction, expectRange } from "./internal/base/errors.js";
import { rememberPage } from "./internal/base/late-calls.js";
import { MAX_DELAY } from "./internal/data/timers.js";
import { attach, createScope, DISPOSED, owner } from "./internal/reactive/scope.js";

/** A debounced or throttled function. */
export interface Paced<A extends unknown[], This = unknown> {
  (this: This, ...args: A): void;
  /** Cancels the pending call, if there is one. */
  cancel(): void;
  /** Runs the pending call immediately, if there is one. */
  flush(): void;
}

/**
 * Implements `debounce` and `throttle`. While the timer runs, only the latest call is kept, and that call runs when the
 * timer fires. `debounce` restarts the timer on every call, and `throttle` only when it runs `fn`.
 */
function pace<A extends unknown[], This>(
  caller: "debounce" | "throttle",
  fn: (this: This, ...args: A) => unknown,
  ms: number,
  leading: boolean,
): Paced<A, This> {
  expectFunction(caller, fn);
  expectRange(caller, "ms", ms, 0, MAX_DELAY);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pendingCall: (() => unknown) | undefined;
  // A function that a layout has created is still on its page after a navigation inside that layout.
  const scope = owner && createScope(owner);
  if (scope) attach(scope);
  const hasNoPage = () => !scope || scope.state === DISPOSED;

  const cancel = () => {
    clearTimeout(timer);
    timer = pendingCall = undefined;
  };
  const restartTimer = () => {
    clearTimeout(timer);
    timer = setTimeout(endWait, ms);
  };
  const endWait = () => {
    const call = pendingCall;
    cancel();
    if (call && caller === "throttle") restartTimer();
    call?.();
  };
  function paced(this: This, ...args: A): void {
    const isIdle = timer === undefined;
    if (isIdle || caller === "debounce") restartTimer();
    if (isIdle && leading) fn.apply(this, args);
    else pendingCall = rememberPage(() => fn.apply(this, args), hasNoPage);
  }
  return Object.assign(paced, { cancel, flush: () => pendingCall && endWait() });
}

/**
 * Returns a function that calls `fn` with the latest arguments once `ms` milliseconds have passed without a call. With
 * `leading`, the first call of a burst runs immediately.
 */
export function debounce<A extends unknown[], This = unknown>(
  fn: (this: This, ...args: A) => unknown,
  ms: number,
  options: { leading?: boolean | undefined } = {},
): Paced<A, This> {
  checkOptions("debounce", options);
  return pace("debounce", fn, ms, !!options.leading);
}

/**
 * Returns a function that calls `fn` immediately, and then at most once every `ms` milliseconds. The last call of a
 * burst is delayed, never dropped.
 */
export function throttle<A extends unknown[], This = unknown>(
  fn: (this: This, ...args: A) => unknown,
  ms: number,
): Paced<A, This> {
  return pace("throttle", fn, ms, true);
}

/** Runs `fn` in the next task, and returns a promise of its result. */
export function defer<T>(fn: () => T | PromiseLike<T>): Promise<T> {
  expectFunction("defer", fn);
  return new Promise((resolve) => setTimeout(resolve, 0)).then(() => fn());
}

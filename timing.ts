// Calling a function later, or less often.

import { expectFunction, expectOptions, expectRange } from "./internal/base/errors.js";
import { MAX_DELAY } from "./internal/data/timers.js";

export interface Paced<A extends unknown[], This = unknown> {
  (this: This, ...args: A): void;
  /** Drops the call that is waiting. */
  cancel(): void;
  /** Makes the call that is waiting, now. */
  flush(): void;
}

/** Holds calls back during a wait, and makes the last one when it ends. */
function pace<A extends unknown[], This>(
  caller: "debounce" | "throttle",
  fn: (this: This, ...args: A) => unknown,
  ms: number,
  leading: boolean,
): Paced<A, This> {
  expectFunction(caller, fn);
  expectRange(caller, "ms", ms, 0, MAX_DELAY);
  let timer: ReturnType<typeof setTimeout> | undefined;
  let held: (() => unknown) | undefined;

  const cancel = () => {
    clearTimeout(timer);
    timer = held = undefined;
  };
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(finish, ms);
  };
  const finish = () => {
    const call = held;
    cancel();
    if (call && caller === "throttle") wait();
    call?.();
  };
  function paced(this: This, ...args: A): void {
    const idle = timer === undefined;
    if (idle || caller === "debounce") wait();
    if (idle && leading) fn.apply(this, args);
    else held = () => fn.apply(this, args);
  }
  return Object.assign(paced, { cancel, flush: () => held && finish() });
}

/** Calls `fn` with the last arguments once `ms` have passed with no call. With `leading`, a burst's first call is made at once. */
export function debounce<A extends unknown[], This = unknown>(
  fn: (this: This, ...args: A) => unknown,
  ms: number,
  options: { leading?: boolean | undefined } = {},
): Paced<A, This> {
  expectOptions("debounce", options, ["leading"]);
  return pace("debounce", fn, ms, !!options.leading);
}

/** Calls `fn` at once, then at most every `ms`, always ending with the last arguments. */
export function throttle<A extends unknown[], This = unknown>(
  fn: (this: This, ...args: A) => unknown,
  ms: number,
): Paced<A, This> {
  return pace("throttle", fn, ms, true);
}

/** Runs `fn` in the next task, and gives a promise of its result. */
export function defer<T>(fn: () => T | PromiseLike<T>): Promise<T> {
  expectFunction("defer", fn);
  return new Promise((resolve) => setTimeout(resolve, 0)).then(() => fn());
}

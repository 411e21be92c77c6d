// Makes sure that the failure of an action, a form or a resource is noticed: by the app through the `error` signal, by a
// listener of `onCaughtError`, or else in the console.

import { type CaughtErrorSource, isAbort, reportCaught } from "../base/caught.js";
import { onCleanup } from "../reactive/primitives.js";
import { owner } from "../reactive/scope.js";
import type { ReadonlySignal } from "../reactive/types.js";
import { Computed } from "../reactive/values.js";

/**
 * How many microtasks a failure waits to be read. That lets a caller resume from `await save()`, through a few async
 * functions. A timer would log later, during whatever a test does next.
 */
const TURNS_TO_READ = 12;

export interface Failures {
  /** The `error` signal for the app. */
  error: ReadonlySignal<unknown>;
  /** Whether the scope that created the failures, such as a page, has been disposed. */
  isDisposed: boolean;
  /** Tells the listeners of `failure`. If none hears it, does what `logIfUnread` does. */
  report(failure: unknown): void;
  /** Logs `failure`, unless the app is about to read `error`. Call it as `error` gets the failure. */
  logIfUnread(failure: unknown): void;
}

/** `readError` returns the value of the `error` signal, and tracks what it reads. */
export function createFailures(source: CaughtErrorSource, readError: () => unknown): Failures {
  const error = new Computed(readError);
  let reads = 0;
  // A read by a page that has gone, as after `await save()`, shows the user nothing.
  error.onRead = () => {
    if (!failures.isDisposed) reads++;
  };
  const failures: Failures = {
    error,
    isDisposed: false,
    report(failure) {
      if (!reportCaught?.(failure, source)) failures.logIfUnread(failure);
    },
    async logIfUnread(failure) {
      const readsBefore = reads;
      for (let turn = 0; turn < TURNS_TO_READ; turn++) await undefined;
      if (reads === readsBefore && !error.readers && !isAbort(failure)) console.error(failure);
    },
  };
  if (owner) {
    onCleanup(() => {
      failures.isDisposed = true;
    });
  }
  return failures;
}

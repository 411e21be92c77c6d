// `action`: wraps a save, and tracks its calls as signals.

import { isReporting } from "../../base/caught.js";
import { expectFunction } from "../../base/errors.js";
import { noteChange } from "../../base/writes.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { computed, signal, untrack } from "../../reactive/primitives.js";
import type { ReadonlySignal, Signal } from "../../reactive/types.js";
import { dev } from "../dev.js";
import { createFailures, type Failures } from "../failures.js";

/** A function wrapped by `action`, with signals for the state of its calls. */
export interface Action<A extends unknown[], T> {
  /** Resolves to the result, or to `undefined` on failure. It never rejects. */
  (...args: A): Promise<T | undefined>;
  /** Whether any call is in flight. */
  pending: ReadonlySignal<boolean>;
  /** What a call threw, or `undefined`. Starting another call clears the error. */
  error: ReadonlySignal<unknown>;
}

/**
 * Wraps `fn`, typically a save, so that a view can show its `pending` and `error` state. Calling the action runs `fn`
 * synchronously and untracked.
 *
 * @example
 * const save = action((title: string) => fetchJson("/api/notes", { json: { title } }));
 * <button disabled={save.pending} onclick={() => save("Oil the levers")}>Save</button>;
 */
export function action<A extends unknown[], T>(fn: (...args: A) => T): Action<A, Awaited<T>> {
  expectFunction("action", fn);
  const error = signal<unknown>();
  return createAction(
    fn,
    error,
    createFailures("action", () => error.get()),
  );
}

/** Implements `action`. It writes what `fn` throws to `error`, which the app reads through `failures`. */
export function createAction<A extends unknown[], T>(
  fn: (...args: A) => T,
  error: Signal<unknown>,
  failures: Failures,
): Action<A, Awaited<T>> {
  const inFlight = signal(0);

  function updateState(delta: 1 | -1, failure: unknown): void {
    noteChange();
    loggedBatch(() => {
      inFlight.update((count) => count + delta);
      error.set(failure);
    });
  }

  async function call(this: unknown, ...args: A): Promise<Awaited<T> | undefined> {
    // If an action that sends a report were reported when it fails, the reports would never end.
    const isReport = isReporting;
    updateState(1, undefined);
    try {
      const result = await untrack(() => fn.apply(this, args));
      // Keep the error of any concurrent call that has failed.
      updateState(-1, error.peek());
      return result;
    } catch (reason) {
      dev?.warnIfCodeError(reason);
      const failure = reason ?? new Error("action(): the function failed and gave no reason");
      if (isReport) failures.logIfUnread(failure);
      else failures.report(failure);
      updateState(-1, failure);
      return undefined;
    }
  }
  return Object.assign(call, { pending: computed(() => inFlight.get() > 0), error: failures.error });
}

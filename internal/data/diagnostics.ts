// Development warnings for resources, actions and optimistic updates. Production bundles do not include this file.

import { warnAtCaller, warnOnce } from "../base/warn.js";
import { fingerprint, fingerprintsDiffer, shouldCheckForMutation } from "../reactive/dev/in-place.js";

/** Warns that `refetch()` was called after the resource's owner was disposed. */
export function warnOfDisposedResource(): void {
  warnAtCaller(
    "refetch(): the scope that created this resource was disposed, so it no longer fetches; if it should last longer, create it inside root()",
  );
}

/**
 * Warns if an action threw what looks like a programming error. An action catches errors and puts them in its `error`
 * signal, which would otherwise hide the bug.
 */
export function warnIfCodeError(reason: unknown): void {
  // `fetch` reports a network failure as a TypeError.
  const isCodeError =
    reason instanceof ReferenceError ||
    (reason instanceof TypeError && !/fetch|network|load failed|connect/i.test(reason.message));
  if (isCodeError)
    warnOnce(
      `action(): its function threw what looks like a mistake in the code: ${reason}\n${reason.stack}`,
      `${reason}`,
    );
}

/** Wraps an optimistic `change` so that it warns if it mutates its argument. A mutation cannot be rolled back. */
export function withMutationCheck(change: (value: unknown) => unknown): typeof change {
  return (value) => {
    const before = shouldCheckForMutation(change, value) && fingerprint(value);
    const next = change(value);
    if (before && fingerprintsDiffer(before, fingerprint(value))) {
      warnOnce(
        `optimistic(): this change alters its value in place, so a failure cannot undo it; give a new one\n${change}`,
      );
    }
    return next;
  };
}

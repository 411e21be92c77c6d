// Development warnings about fetches and saves. A production bundle has none of this file.

import { warnAtCaller, warnOnce } from "../base/warn.js";
import { fingerprint, fingerprintsDiffer, isWorthChecking } from "../reactive/dev/in-place.js";

export function warnOfEndedResource(): void {
  warnAtCaller(
    "refetch(): the scope that made this resource has ended, so it fetches no more; if it should last longer, make it inside root()",
  );
}

/** An action keeps what its function throws for the page to show, which would hide a slip in the code. */
export function checkFailure(reason: unknown): void {
  // `fetch` reports a network failure as a TypeError.
  const isSlip =
    reason instanceof ReferenceError ||
    (reason instanceof TypeError && !/fetch|network|load failed|connect/i.test(reason.message));
  if (isSlip)
    warnOnce(
      `action(): its function threw what looks like a mistake in the code: ${reason}\n${reason.stack}`,
      `${reason}`,
    );
}

/** `change`, which warns if it alters the value that it is given, since that could not be undone. */
export function asPureChange(change: (value: unknown) => unknown): typeof change {
  return (value) => {
    const before = isWorthChecking(change, value) && fingerprint(value);
    const next = change(value);
    if (before && fingerprintsDiffer(before, fingerprint(value))) {
      warnOnce(
        `optimistic(): this change alters its value in place, so a failure cannot undo it; give a new one\n${change}`,
      );
    }
    return next;
  };
}

// `onCaughtError`: listens for the errors that the library catches.

import { type CaughtErrorSource, setReporter } from "../base/caught.js";
import { expectFunction } from "../base/errors.js";
import { isThenable } from "../base/plain.js";
import { onCleanup } from "./primitives.js";
import { owner, runWithOwner } from "./scope.js";
import type { Dispose } from "./types.js";

/** The second argument of a listener of `onCaughtError`. */
export interface CaughtErrorInfo {
  source: CaughtErrorSource;
}

type CaughtErrorListener = (error: unknown, info: CaughtErrorInfo) => unknown;

/** Each listener is boxed, so that the same function can be added twice. */
const listeners = /* @__PURE__ */ new Set<{ fn: CaughtErrorListener }>();

function notifyListeners(error: unknown, source: CaughtErrorSource): void {
  for (const { fn } of [...listeners]) {
    try {
      const result = runWithOwner(undefined, () => fn(error, { source }));
      if (isThenable(result)) result.then(undefined, console.error);
    } catch (thrown) {
      console.error(thrown);
    }
  }
}

/**
 * Calls `fn` once for each error that a boundary, a route, an action, a form or a resource catches. Aborts, redirects,
 * not-founds and field messages are left out. Returns a function that removes the listener. Disposing the current scope
 * also removes it.
 * @example
 * onCaughtError((error, { source }) => console.error(`Caught by a ${source}:`, error));
 */
export function onCaughtError(fn: CaughtErrorListener): Dispose {
  expectFunction("onCaughtError", fn);
  const listener = { fn };
  const remove = () => {
    listeners.delete(listener);
    if (!listeners.size) setReporter(undefined);
  };
  listeners.add(listener);
  setReporter(notifyListeners);
  if (owner) onCleanup(remove);
  return remove;
}

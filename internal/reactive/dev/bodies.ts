// Detects code that runs directly in a "body": the render function of a component, view, branch, row or mount. A body
// runs once and does not track its reads, so `stale-reads.ts` warns if a value that it read changes. (A view is a
// route's component, a branch is one side of a `when`, and a row is one entry of a `list`.)
//
// A body runs with `currentRun` set to IN_BODY. Anything that the body starts (an effect, `untrack`, a handler) sets
// `currentRun` to a run id or to 0 and restores it afterwards, so those need no hook of their own.

import { currentRun, IN_BODY, owner, setCurrentOwner } from "../scope.js";

/** One call of a body. */
export interface RunningBody {
  /** The body's name in warnings, such as "<Counter>" or "a row in <App>". */
  label: string;
  /** The label of the component or view that this body belongs to. */
  component: string | undefined;
  /** The number of untracked reads that the body has made so far. */
  reads: number;
  /** The latest captured stack of a read. Capturing is slow, so reads after the first hundred reuse this stack. */
  lastRead?: Error;
}

/** The innermost body on the call stack, even if an effect or a handler is running inside it. */
export let currentBody: RunningBody | undefined;

/** Whether the running code is in a body itself, and not in an effect, `untrack` or handler that the body started. */
export const isDirectlyInBody = (): boolean => !!currentBody && currentRun === IN_BODY;

function asBody<F extends (...args: never[]) => unknown>(fn: F, label: string, component: string | undefined): F {
  return function devBody(this: unknown, ...args: never[]) {
    const [outerBody, outerRun] = [currentBody, currentRun];
    currentBody = { label, component, reads: 0 };
    // If an effect is tracking reads (a positive `outerRun`), it keeps tracking them, and they need no warning.
    setCurrentOwner(owner, outerRun || IN_BODY);
    try {
      return fn.apply(this, args);
    } finally {
      currentBody = outerBody;
      setCurrentOwner(owner, outerRun);
    }
  } as F;
}

/** Wraps `fn` so that it runs as the body of a component or view. */
export const asComponentBody = <F extends (...args: never[]) => unknown>(fn: F, label: string): F =>
  asBody(fn, label, label);

/**
 * Wraps `fn` so that it runs as a body nested in the current component. `description` is, for example, "a branch" or "a
 * row". Returns a value that is not a function unchanged.
 */
export function asNestedBody<F>(fn: F, description: string): F {
  const component = currentBody?.component;
  return typeof fn === "function"
    ? asBody(fn as F & (() => unknown), component ? `${description} in ${component}` : description, component)
    : fn;
}

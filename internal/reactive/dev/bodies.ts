// Knowing when code runs directly in the body of a component, view, branch, row or mount, where a read is not followed.
//
// A body runs with `tracking` at IN_BODY. Whatever it starts (an effect, `untrack`, a handler) puts a run's number or 0
// there and gives the old value back afterwards, so none of them needs a hook.

import { currentRun, IN_BODY, owner, setCurrentOwner } from "../scope.js";

export interface RunningBody {
  /** For a message: "<Counter>", or "a row in <App>". */
  label: string;
  /** That of the component or view around it. */
  component: string | undefined;
  reads: number;
  /** Stands for the line of the reads past the first hundred, since taking a stack is slow. */
  lastRead?: Error;
}

/** The innermost body that is running, however far up the stack. */
export let currentBody: RunningBody | undefined;

export const isDirectlyInBody = (): boolean => !!currentBody && currentRun === IN_BODY;

function asBody<F extends (...args: never[]) => unknown>(fn: F, label: string, component: string | undefined): F {
  return function devBody(this: unknown, ...args: never[]) {
    const [outer, run] = [currentBody, currentRun];
    currentBody = { label, component, reads: 0 };
    setCurrentOwner(owner, run || IN_BODY);
    try {
      return fn.apply(this, args);
    } finally {
      currentBody = outer;
      setCurrentOwner(owner, run);
    }
  } as F;
}

/** `fn` as the body of a component or view. */
export const asComponentBody = <F extends (...args: never[]) => unknown>(fn: F, label: string): F =>
  asBody(fn, label, label);

/** `fn` as a part of the component that is running now: "a branch", "a row". */
export function asNestedBody<F>(fn: F, part: string): F {
  const component = currentBody?.component;
  return typeof fn === "function"
    ? asBody(fn as F & (() => unknown), component ? `${part} in ${component}` : part, component)
    : fn;
}

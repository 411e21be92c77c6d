// Pausing a resource that `memoize` has evicted but cannot dispose, because a caller with no scope may still hold it.
//
// While nothing observes such a resource, a change of its source does not fetch. The resource also unsubscribes from
// the source, so it can be garbage-collected. The next read of its `data`, `error` or `loading` starts the fetch.

import { invalidateSource } from "../../reactive/graph.js";
import type { Readable } from "../../reactive/values.js";

/** The context key under which a memoized result's scope provides a `TryPause`. `resource()` looks it up. */
export const TRY_PAUSE = {};

/**
 * Pauses the resource that `signals` belong to, if the resource is unused and nothing subscribes to the signals.
 * Returns whether it paused. The next read of any of the signals calls `resume`.
 */
export type TryPause = (signals: Readable<unknown>[], resume: () => void) => boolean;

/** Creates the `TryPause` for one memoized result. `isUnused` returns whether it is evicted and no scope uses it. */
export function createTryPause(isUnused: () => boolean): TryPause {
  return (signals, resume) => {
    if (!isUnused() || signals.some(({ readers }) => readers)) return false;
    // While paused, own `get` and `peek` properties shadow the prototype's methods. The first read removes them.
    const resumeAndRead = (signal: Readable<unknown>, method: "get" | "peek") => () => {
      for (const each of signals) for (const name of ["get", "peek"]) Reflect.deleteProperty(each, name);
      resume();
      return signal[method]();
    };
    for (const signal of signals) {
      signal.get = resumeAndRead(signal, "get");
      signal.peek = resumeAndRead(signal, "peek");
      // A computed that has cached the value must read it again.
      invalidateSource(signal);
    }
    return true;
  };
}

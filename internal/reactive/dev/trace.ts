// Implements `trace()`, which logs why an effect or computed reran. Also records the writes of an infinite loop.
//
// An "observer" is an effect or a computed. A "flush" runs the queued effects in rounds. See `graph.ts` for both.

import { findAppLine, warnAtCaller } from "../../base/warn.js";
import { flushRound, isObserverSubscribed, isSameValue, runningObserver } from "../graph.js";
import type { Observer, Source } from "../nodes.js";
import { currentRun, DISPOSED } from "../scope.js";
import { isTrigger, leavesOf, nameOf, names, preview } from "./sources.js";

/** After this round of a flush, writes are assumed to come from an infinite loop and are recorded. */
const LATE_ROUND = 50;

/** A write that may make a traced observer rerun. */
interface Cause {
  /** The source that the observer read: the written signal itself, or a computed derived from it. */
  through: Source;
  /** The version of `through` that the observer last read. */
  seenVersion: unknown;
  /** Previews of the old and new values. `undefined` for a store change that has no single value to show. */
  values: [from: string, to: string] | undefined;
  line: string;
}

/** The state of an observer that called `trace()`: the line of that call, and the writes since its last run. */
interface Trace {
  line: string;
  /** Whether writes notify the observer. That is false for a computed that no effect depends on. */
  isSubscribed: boolean;
  /** The writes, by the source that was written. */
  causes: Map<Source, Cause>;
}

const traces = new WeakMap<Observer, Trace>();
const traced = new Set<WeakRef<Observer>>();
/** The sources written after `LATE_ROUND` in this flush, each with the stack of its latest write. */
const loopWrites = new Map<Source, Error>();
/** The old and new values of the store property that is about to be written. */
let keyChange: [unknown, unknown] | undefined;

/** Implements `trace()`: logs the writes that made the running observer rerun, and starts recording afresh. */
export function noteTrace(): void {
  if (currentRun <= 0) {
    warnAtCaller(
      "trace(): this code is not tracked, so it never reruns; call it inside an effect, a computed or a function child",
    );
    return;
  }
  const observer = runningObserver();
  const previous = traces.get(observer);
  // The 1 skips the frame of the public `trace` function.
  const line = previous?.line ?? findAppLine(new Error(), 1);
  if (!previous) traced.add(new WeakRef(observer));
  traces.set(observer, { line, isSubscribed: isObserverSubscribed(), causes: new Map() });
  for (const [source, { through, seenVersion, values, line: writtenAt }] of previous?.causes ?? []) {
    // Skip a write that did not change what the observer read, as when a computed returned the same value.
    if (isSameValue(seenVersion, through.version)) continue;
    const change = values ? ` from ${values[0]} to ${values[1]}` : "";
    const path = through === source ? "" : `, by way of ${nameOf(through)}`;
    const observerName = names.has(observer) ? nameOf(observer as Observer & Source) : `the function at ${line}`;
    console.log(
      `trace(): ${observerName} ran again because ${nameOf(source)} changed${change}${path}\n    written at ${writtenAt}`,
    );
  }
}

/**
 * Saves a store property's old and new values for the next `noteCause`, because the source that represents the
 * property (its "trigger", see `triggers.ts`) holds no values.
 */
export function noteKeyChange(from: unknown, to: unknown): void {
  keyChange = [from, to];
}

/** Called before each write. Records the write for every traced observer that depends on `source`. */
export function noteCause(source: Source, value: unknown): void {
  const values = isTrigger(source) ? keyChange : [source.value, value];
  keyChange = undefined;
  if (flushRound > LATE_ROUND) loopWrites.set(source, new Error());
  for (const [observer, { causes }] of activeTraces()) {
    for (let edge = observer.sources; edge; edge = edge.next) {
      if (!leavesOf(edge.source).includes(source)) continue;
      causes.set(source, {
        through: edge.source,
        seenVersion: edge.version,
        // After several writes, report the old value of the first and the new value of the last.
        values: values && [causes.get(source)?.values?.[0] ?? preview(values[0]), preview(values[1])],
        line: findAppLine(new Error()),
      });
      if (edge.source === source) break;
    }
  }
}

/** Yields the traced observers with their traces, and drops those that were disposed or garbage-collected. */
function* activeTraces(): Generator<[Observer, Trace]> {
  for (const reference of traced) {
    const observer = reference.deref();
    if (observer && observer.state !== DISPOSED) yield [observer, traces.get(observer)!];
    else traced.delete(reference);
  }
}

/**
 * Called after each flush. Clears the causes recorded for subscribed observers: a write that has not rerun such an
 * observer by the end of its flush never will.
 */
export function forgetCauses(): void {
  keyChange = undefined;
  if (loopWrites.size) loopWrites.clear();
  if (traced.size) for (const [, trace] of activeTraces()) if (trace.isSubscribed) trace.causes.clear();
}

/** Returns the end of the infinite-loop error message, which lists each source that the loop writes and where. */
export function describeLoop(): string {
  const writes = [...loopWrites].map(([source, stack]) => `\n    it writes ${nameOf(source)} at ${findAppLine(stack)}`);
  return `; read what it writes with peek()${writes.join("")}`;
}

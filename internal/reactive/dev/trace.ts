// Why an effect or computed ran again, and which signals a runaway loop is writing.

import { findAppLine, warnAtCaller } from "../../base/warn.js";
import {
  flushRound,
  isObserverSubscribed,
  isSameValue,
  type Observer,
  runningObserver,
  type Source,
} from "../graph.js";
import { currentRun, DISPOSED } from "../scope.js";
import { isKey, leavesOf, nameOf, names, preview } from "./sources.js";

/** Far enough into a flush that only a loop is still writing. */
const LATE_ROUND = 50;

interface Cause {
  /** The source that the observer read, and the version that it saw. It is the signal, or a computed after it. */
  through: Source;
  seen: unknown;
  /** Absent where a store has no one value to tell of. */
  values: [from: string, to: string] | undefined;
  line: string;
}

interface Trace {
  line: string;
  isLive: boolean;
  causes: Map<Source, Cause>;
}

const traces = new WeakMap<Observer, Trace>();
const traced = new Set<WeakRef<Observer>>();
const looping = new Map<Source, Error>();
let keyChange: [unknown, unknown] | undefined;

export function noteTrace(): void {
  if (currentRun <= 0) {
    warnAtCaller("trace(): nothing here runs again; call it inside an effect, a computed or a function child");
    return;
  }
  const observer = runningObserver();
  const known = traces.get(observer);
  const line = known?.line ?? findAppLine(new Error(), 1);
  if (!known) traced.add(new WeakRef(observer));
  traces.set(observer, { line, isLive: isObserverSubscribed(), causes: new Map() });
  for (const [source, { through, seen, values, line: writtenAt }] of known?.causes ?? []) {
    if (isSameValue(seen, through.version)) continue;
    const change = values ? ` from ${values[0]} to ${values[1]}` : "";
    const path = through === source ? "" : `, by way of ${nameOf(through)}`;
    const own = names.has(observer) ? nameOf(observer as Observer & Source) : `the function at ${line}`;
    console.log(
      `trace(): ${own} ran again because ${nameOf(source)} changed${change}${path}\n    written at ${writtenAt}`,
    );
  }
}

export function noteKeyChange(from: unknown, to: unknown): void {
  keyChange = [from, to];
}

export function noteCause(source: Source, value: unknown): void {
  const values = isKey(source) ? keyChange : [source.value, value];
  keyChange = undefined;
  if (flushRound > LATE_ROUND) looping.set(source, new Error());
  for (const [observer, { causes }] of livingTraces()) {
    for (let edge = observer.sources; edge; edge = edge.next) {
      if (!leavesOf(edge.source).includes(source)) continue;
      causes.set(source, {
        through: edge.source,
        seen: edge.version,
        values: values && [causes.get(source)?.values?.[0] ?? preview(values[0]), preview(values[1])],
        line: findAppLine(new Error()),
      });
      if (edge.source === source) break;
    }
  }
}

function* livingTraces(): Generator<[Observer, Trace]> {
  for (const reference of traced) {
    const observer = reference.deref();
    if (observer && observer.state !== DISPOSED) yield [observer, traces.get(observer)!];
    else traced.delete(reference);
  }
}

/** A write that has not made a live observer run by the end of its flush never will. */
export function forgetCauses(): void {
  keyChange = undefined;
  if (looping.size) looping.clear();
  if (traced.size) for (const [, trace] of livingTraces()) if (trace.isLive) trace.causes.clear();
}

export function describeLoop(): string {
  const writes = [...looping].map(([source, stack]) => `\n    it writes ${nameOf(source)} at ${findAppLine(stack)}`);
  return `; read what it writes with peek()${writes.join("")}`;
}

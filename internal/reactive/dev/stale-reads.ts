// Warning when something that a body read with `get()` changes while what the body made is still alive.
//
// It adds no reader to the graph, so no computed becomes live and no listener starts. It hears of writes through a hook.

import { findAppLine, warnOnce } from "../../base/warn.js";
import { Effect, isSameValue, readComputed, runningObserver, type Source } from "../graph.js";
import { addCleanup, createScope, currentRun, type Owner, owner, runWithOwner } from "../scope.js";
import { currentBody, isDirectlyInBody, type RunningBody } from "./bodies.js";
import { isComputed, isKey, leavesOf, nameOf } from "./sources.js";

const MAX_STACKS = 100;

export interface Read {
  body?: RunningBody;
  stack: Error;
  isStale(): boolean;
  /** The warning, given the line. */
  explain(line: string): string;
}

/** The living reads of each source. */
const reads = new WeakMap<Source, Set<Read>>();
/** For each signal, itself and the computeds after it, as far as they have such reads. */
const dependents = new WeakMap<Source, Set<Source>>();
const touched = new Set<Source>();

function register(source: Source): void {
  for (const leaf of leavesOf(source)) {
    // A store forgets a key when its last live reader goes. This one must stay until it changes.
    if (isKey(leaf)) delete leaf.watch;
    dependents.set(leaf, (dependents.get(leaf) ?? new Set()).add(source));
  }
}

function forget(source: Source, read: Read): void {
  const own = reads.get(source)!;
  if (own.delete(read) && !own.size) for (const leaf of leavesOf(source)) dependents.get(leaf)?.delete(source);
}

/** Checks `read` after each change of `source`, for as long as the present run of `scope` lasts. */
export function watchRead(source: Source, scope: Owner | undefined, read: Read): void {
  const own = reads.get(source) ?? new Set();
  // With no scope nothing would ever let go of them, and one is enough to warn.
  if (!scope && own.size) return;
  if (!own.size) register(source);
  reads.set(source, own.add(read));
  if (scope) addCleanup(createScope(scope), () => forget(source, read));
}

export function warnOfRead({ stack, explain }: Read): void {
  const line = findAppLine(stack);
  warnOnce(explain(line), explain("") + line);
}

/** Call it after each `get()`, or read of a store's key. */
export function noteRead(source: Source): void {
  if (!isDirectlyInBody()) {
    noteFollowed(source);
    return;
  }
  const reader = currentBody!;
  const { version, value } = source;
  if (++reader.reads <= MAX_STACKS) reader.lastRead = new Error();
  const advice = isKey(source)
    ? "Pass a function that reads it, as in {() => state.count}; if once was meant, read it inside untrack()."
    : "Pass the signal itself or a function, as in {count} or {() => count.get()}; if once was meant, use peek().";
  watchRead(source, owner, {
    body: reader,
    stack: reader.lastRead!,
    isStale() {
      if (!isComputed(source)) return !isSameValue(version, source.version);
      const next = runWithOwner(undefined, readComputed, source);
      return version !== source.version && (source.equals === false || !isSameValue(value, next));
    },
    explain: (line) =>
      `${reader.label} read ${nameOf(source)} only once, and it has changed since, so the page is out of date. ${advice}\n    at ${line}`,
  });
}

/**
 * Glue for another library often calls one function twice: to make an object, and in an effect to keep that up to date.
 * If an effect of the same body comes to the very same read, the first one has left nothing out of date.
 */
function noteFollowed(source: Source): void {
  if (!currentBody || currentRun <= 0 || runningObserver().constructor !== Effect) return;
  const own = [...(reads.get(source) ?? [])].filter((read) => read.body === currentBody);
  const line = own.length && findAppLine(new Error());
  for (const read of own) if (findAppLine(read.stack) === line) forget(source, read);
}

export function touchReads(leaf: Source): void {
  // A body that reads a signal in order to write it, as in `n.set(n.get() + 1)`, has shown nothing of it.
  if (isDirectlyInBody()) for (const read of reads.get(leaf) ?? []) if (read.body === currentBody) forget(leaf, read);
  for (const source of dependents.get(leaf) ?? []) touched.add(source);
}

/** After the effects have run, so that a branch which the write has closed says nothing. */
export function checkReads(): void {
  for (const source of touched) {
    touched.delete(source);
    for (const read of reads.get(source)!) {
      if (!isStale(read)) continue;
      forget(source, read);
      warnOfRead(read);
    }
    if (reads.get(source)!.size) register(source);
  }
}

function isStale(read: Read): boolean {
  try {
    return read.isStale();
  } catch {
    // A computed that throws now did not when it was read.
    return true;
  }
}

// Warns about stale reads. A body (the render function of a component, view, branch, row or mount) does not track what
// it reads with `get()`. If such a value changes while the body's output is still in use, the page is out of date.
//
// This file adds no readers to the graph, so it never subscribes a computed or starts a source's listener. It learns of
// writes through the `noteWrite` hook instead.
//
// A "trigger" is the source that represents one key of a store or selector (see `triggers.ts`). A "leaf" is a source
// that can be written: a signal or a trigger, as opposed to a computed.

import { findAppLine, warnOnce } from "../../base/warn.js";
import { Effect, isSameValue, readComputed, runningObserver } from "../graph.js";
import type { Source } from "../nodes.js";
import { addCleanup, createScope, currentRun, type Owner, owner, runWithOwner } from "../scope.js";
import { currentBody, isDirectlyInBody, type RunningBody } from "./bodies.js";
import { isComputed, isTrigger, leavesOf, nameOf } from "./sources.js";

/** The number of reads in one body that capture their own stack trace. Capturing is slow. */
const MAX_STACKS = 100;

/** An untracked read that is being watched. */
interface WatchedRead {
  /** The body that made the read, if any. */
  body?: RunningBody;
  /** Captured at the read, to find the app's line. */
  stack: Error;
  /** Whether the value has changed since the read. */
  isStale(): boolean;
  /** Returns the text of the warning, given the app's line. */
  explain(line: string): string;
}

/** The watched reads of each source. */
const reads = new WeakMap<Source, Set<WatchedRead>>();
/** Maps each signal to the sources with watched reads that it affects: itself, and computeds derived from it. */
const dependents = new WeakMap<Source, Set<Source>>();
/** The sources that may have changed since the last flush. */
const sourcesToCheck = new Set<Source>();

function addToDependents(source: Source): void {
  for (const leaf of leavesOf(source)) {
    // A store deletes a key's trigger when its last reader unsubscribes. The trigger's `watch` method does that, so
    // remove the method. The trigger then stays until the key changes, and that change reaches `noteWrite`.
    if (isTrigger(leaf)) delete leaf.watch;
    dependents.set(leaf, (dependents.get(leaf) ?? new Set()).add(source));
  }
}

function unwatchRead(source: Source, read: WatchedRead): void {
  const watched = reads.get(source)!;
  if (watched.delete(read) && !watched.size) for (const leaf of leavesOf(source)) dependents.get(leaf)?.delete(source);
}

/** Checks `read` after each change of `source`, until `scope` reruns or is disposed. */
export function watchRead(source: Source, scope: Owner | undefined, read: WatchedRead): void {
  const watched = reads.get(source) ?? new Set();
  // Without a scope, nothing would clean these reads up. Keep only one, which is enough for a warning.
  if (!scope && watched.size) return;
  if (!watched.size) addToDependents(source);
  reads.set(source, watched.add(read));
  if (scope) addCleanup(createScope(scope), () => unwatchRead(source, read));
}

/** Logs the warning for a stale read, once for each message and line. */
function warnOfStaleRead({ stack, explain }: WatchedRead): void {
  const line = findAppLine(stack);
  warnOnce(explain(line), explain("") + line);
}

/**
 * Starts watching a read, if it was made directly in a body. Called for each `get()` and each read of a store's key.
 */
export function noteRead(source: Source): void {
  if (!isDirectlyInBody()) {
    noteTrackedRead(source);
    return;
  }
  const body = currentBody!;
  const { version, value } = source;
  if (++body.reads <= MAX_STACKS) body.lastRead = new Error();
  const advice = isTrigger(source)
    ? "Pass a function that reads it, as in {() => state.count}; if a one-time read is intended, use untrack()."
    : "Pass the signal itself or a function, as in {count} or {() => count.get()}; if a one-time read is intended, use peek().";
  watchRead(source, owner, {
    body,
    stack: body.lastRead!,
    isStale() {
      if (!isComputed(source)) return !isSameValue(version, source.version);
      const next = runWithOwner(undefined, readComputed, source);
      return version !== source.version && (source.equals === false || !isSameValue(value, next));
    },
    explain: (line) =>
      `${body.label} read ${nameOf(source)} only once, and it has changed since, so the page is out of date. ${advice}\n    at ${line}`,
  });
}

/**
 * Stops watching a body's read when an effect in the same body repeats that read from the same line.
 *
 * Code that integrates another library often calls one function twice: once to create an object, and again in an effect
 * to keep that object up to date. The first, untracked read then leaves nothing out of date.
 */
function noteTrackedRead(source: Source): void {
  if (!currentBody || currentRun <= 0 || runningObserver().constructor !== Effect) return;
  const watched = [...(reads.get(source) ?? [])].filter((read) => read.body === currentBody);
  const line = watched.length && findAppLine(new Error());
  for (const read of watched) if (findAppLine(read.stack) === line) unwatchRead(source, read);
}

/** Called before `leaf` is written. Queues the sources that it affects for `checkReads`. */
export function queueReadChecks(leaf: Source): void {
  // A body that reads a signal in order to write it, as in `n.set(n.get() + 1)`, has not rendered the value.
  if (isDirectlyInBody())
    for (const read of reads.get(leaf) ?? []) if (read.body === currentBody) unwatchRead(leaf, read);
  for (const source of dependents.get(leaf) ?? []) sourcesToCheck.add(source);
}

/**
 * Warns about the queued reads that have become stale. It runs after the effects, so a branch that the write has
 * disposed causes no warning.
 */
export function checkReads(): void {
  for (const source of sourcesToCheck) {
    sourcesToCheck.delete(source);
    for (const read of reads.get(source)!) {
      if (!isStale(read)) continue;
      unwatchRead(source, read);
      warnOfStaleRead(read);
    }
    // The check may have rerun a computed, which may now depend on other leaves.
    if (reads.get(source)!.size) addToDependents(source);
  }
}

function isStale(read: WatchedRead): boolean {
  try {
    return read.isStale();
  } catch {
    // The computed did not throw when it was read, so throwing now is a change.
    return true;
  }
}

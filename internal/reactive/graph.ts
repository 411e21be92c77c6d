// The dependency graph: which observers read which sources, and what must run after a write. A source is a signal or a
// computed. An observer is an effect or a computed.
//
// Updates are push-pull. A write marks everything downstream as STALE and queues the effects, but computes nothing.
// When the outermost batch ends, the flush checks each queued effect. A check compares each source's version with the
// version that the observer last read, in reading order. The observer reruns only if a version differs. Marking and
// checking use loops instead of recursion, so a deep graph cannot overflow the stack.
//
// An Edge records that one observer read one source. It belongs to two linked lists. A rerun reuses existing edges.
//
//   observer.sources ─▶ edge ─next─▶ edge             always
//   source.readers ───▶ edge ◀─before/after─▶ edge    only while the observer is SUBSCRIBED
//
// Three conventions in this file are for speed:
//
// - Constants come before the imports, because Bun inlines them only there.
// - Objects are tested with `!== undefined`, which V8 does faster than a truthiness test.
// - Fields are `declare`d and set in the constructor, which creates objects faster than class fields do.

/** The observer is an effect, not a computed. */
const EFFECT = 1;
/**
 * Writes notify this observer. An effect is subscribed until it is disposed. A computed is subscribed while a
 * subscribed observer reads it.
 */
const SUBSCRIBED = 2;
/** A source may have changed. Always set on an unsubscribed computed, because writes do not notify it. */
const STALE = 4;
/** The computed is being checked or run, so reading it now is a cycle. */
const BUSY = 8;
/** The computed threw, and its `value` holds the error. */
const FAILED = 16;
/** The effect is in the queue. */
const QUEUED = 32;
/** The current check has found that one of this observer's sources changed. */
const CHANGED = 64;
/** After this many rounds of one flush, an effect that is queued yet again is treated as an infinite loop. */
const MAX_ROUNDS = 100;
/**
 * Limits recursion. When a running computed reads another computed that is not checked yet, the two runs nest on the
 * stack. Beyond this depth, a check first refreshes all of a computed's previous sources, even those that its next run
 * may not read.
 */
const MAX_NESTING = 200;

import { dev } from "./dev/hooks.js";
import type { ComputedNode, Edge, Equals, Observer, Source } from "./nodes.js";
import {
  addCleanup,
  attach,
  currentRun,
  DISPOSED,
  detach,
  dispose,
  disposeOwned,
  findBoundary,
  handleError,
  type Owner,
  type OwnerState,
  owner,
  ownsSomething,
  setCurrentOwner,
  UNATTACHED,
  unhandledErrors,
} from "./scope.js";

/** The initial flags of a computed. */
export const NEW_COMPUTED = STALE;
/**
 * The flags of a suspended scope (see `suspend.ts`). The scope looks stale so that `findStaleOwner` stops at it, which
 * makes the effects under the scope wait.
 */
export const SUSPENDED = STALE;

/** Increases on every write to any source. */
export let globalVersion = 0;
let runCount = 0;
/** The number of open batches. An effect's first run, a computed's refresh and the flush each count as a batch. */
let batchDepth = 0;
/** The queue of stale effects, linked through `Effect.next`. */
let queueHead: Effect | undefined;
let queueTail: Effect | undefined;
/** The current round of the flush, or 0 outside a flush. Effects queued during one round run in the next. */
export let flushRound = 0;
/** The `globalVersion` when the current flush started. */
let flushStartVersion = 0;
/**
 * The stack of edges that `writeSignal` or `setSubscribed` has yet to visit. Neither runs user code, so they share it.
 */
const pendingEdges: Edge[] = [];
/** Called after a write has queued effects, with the queue's tail from before the write. Set by `runEagerly`. */
let afterWrite: ((previous: Effect | undefined) => void) | undefined;

/** An observer that reruns when its sources change. It belongs to the current owner. Start it with `startEffect`. */
export class Effect<T = unknown> implements Observer {
  declare flags: number;
  declare parent: Owner | undefined;
  declare sources: Edge | undefined;
  declare cursor: Edge | undefined;
  declare checkedAt: number;
  /** The next effect in the queue. */
  declare next: Effect | undefined;
  declare state: OwnerState;
  declare previousSibling: Owner | undefined;
  declare nextSibling: Owner | undefined;
  declare lastChild?: Owner | undefined;
  declare cleanups?: (() => unknown)[];
  /** What `run` works on: the effect's callback, or whatever a subclass needs. */
  declare input: T;

  constructor(input: T) {
    this.flags = EFFECT | SUBSCRIBED;
    this.parent = owner;
    this.sources = this.cursor = undefined;
    this.checkedAt = -1;
    this.state = UNATTACHED;
    this.next = this.previousSibling = this.nextSibling = undefined;
    this.input = input;
  }

  /** Calls `input`. Subclasses such as the DOM's bindings override this method to avoid allocating a closure. */
  run(): void {
    const cleanup = (this.input as () => unknown)();
    if (typeof cleanup === "function") addCleanup(this, cleanup as () => unknown);
  }

  /** Unsubscribes from all sources, so that the effect never runs again. */
  release(): void {
    if (this.flags & SUBSCRIBED) setSubscribed(this.sources, false);
    this.flags &= ~(SUBSCRIBED | STALE);
    // Clear `input` too. Otherwise, keeping the effect's `Dispose` function would retain all that `input` closes over.
    this.sources = this.cursor = this.input = undefined as never;
  }
}

/**
 * Runs `effect` for the first time, and returns it. If the run throws, the effect is disposed and the error goes to the
 * nearest error boundary, or to the caller if there is none.
 */
export function startEffect<E extends Effect>(effect: E): E {
  batchDepth++;
  try {
    attach(effect);
    runEffect(effect);
    if (effect.state === DISPOSED) dispose(effect);
    else if (!effect.sources && !ownsSomething(effect)) {
      // The effect read nothing, so it never reruns and its owner need not keep it. Detach it without disposing it: a
      // computed that it created may still run and create an effect, which attaches this effect again.
      detach(effect);
      effect.release();
    }
  } catch (error) {
    dispose(effect);
    if (!findBoundary(effect)) throw error;
    handleError(effect, error);
  } finally {
    endBatch();
  }
  return effect;
}

/**
 * Runs `fn` as one batch of writes, and returns its result. Effects that the writes trigger are deferred until the
 * outermost batch ends.
 * @example
 * batch(() => {
 *   first.set("Ada");
 *   last.set("Lovelace");
 * });
 */
export function batch<T>(fn: () => T): T {
  batchDepth++;
  try {
    return fn();
  } finally {
    endBatch();
  }
}

/** Tracks `source` and returns its value. */
export function readSignal(source: Source): unknown {
  const edge = track(source);
  if (edge !== undefined) edge.version = source.version;
  return source.value;
}

/** Tracks a computed, brings it up to date, and returns its value. If the computed threw, rethrows its error. */
export function readComputed(node: ComputedNode): unknown {
  // Track first, so that the computed is already subscribed in its first run and subscribes to sources as it reads.
  const edge = track(node);
  if (needsCheck(node)) refresh(node);
  if (edge !== undefined) edge.version = node.version;
  if (node.flags & (BUSY | FAILED)) {
    throw node.flags & BUSY ? new Error("computed(): it reads its own value; break the cycle") : node.value;
  }
  return node.value;
}

/** Checks a computed's sources, and recomputes it if necessary. */
function refresh(node: ComputedNode): void {
  const level = ++batchDepth;
  try {
    endCheck(node, check(node, level > MAX_NESTING));
  } finally {
    // Restore the depth explicitly. After a stack overflow, nested reads may have failed to close their batches.
    batchDepth = level;
    endBatch();
  }
}

/**
 * Records that the running observer read `source`, and returns the edge. Returns `undefined` if reads are not being
 * tracked, or if this run has already read `source`.
 */
function track(source: Source): Edge | undefined {
  if (currentRun <= 0 || source.lastReadRun === currentRun) return;
  source.lastReadRun = currentRun;
  const observer = runningObserver();
  const cursor = observer.cursor;
  const next = cursor !== undefined ? cursor.next : observer.sources;
  const edge = next !== undefined && next.source === source ? next : addEdge(source, observer, next);
  observer.cursor = edge;
  return edge;
}

/** Inserts an edge at the observer's cursor. Separate from `track`, so that `track` stays small enough to inline. */
function addEdge(source: Source, observer: Observer, next: Edge | undefined): Edge {
  const edge: Edge = { source, observer, version: 0, next: undefined, before: undefined, after: undefined };
  if (observer.flags & SUBSCRIBED) setSubscribed(edge, true);
  edge.next = next;
  if (observer.cursor !== undefined) observer.cursor.next = edge;
  else observer.sources = edge;
  return edge;
}

/**
 * Returns the running effect or computed. Call it only while reads are tracked. The observer is the current owner,
 * unless scopes from `provide(key, value, render)` lie between the two.
 */
export function runningObserver(): Observer {
  let node = owner!;
  // A plain scope has no `flags`.
  while (node.flags === undefined) node = node.parent!;
  return node as Observer;
}

/**
 * Subscribes or unsubscribes `edge` and the edges that follow it, by adding each to its source's readers or removing
 * it. When a computed gains its first reader or loses its last, the same is done to that computed's own edges.
 */
function setSubscribed(edge: Edge | undefined, subscribe: boolean): void {
  while (edge !== undefined) {
    const source = edge.source as ComputedNode;
    const before = subscribe ? source.lastReader : edge.before;
    const after = edge.after;
    if (before !== undefined) before.after = subscribe ? edge : after;
    else source.readers = subscribe ? edge : after;
    if (after !== undefined) after.before = before;
    else source.lastReader = subscribe ? edge : before;
    edge.before = subscribe ? before : undefined;
    edge.after = undefined;
    edge = edge.next;
    // The two are equal only if both are undefined: the source has just gained its first reader or lost its last.
    if (before === after) {
      source.flags ^= SUBSCRIBED;
      source.watch?.(subscribe);
      if (source.sources !== undefined) {
        source.flags |= STALE;
        if (edge !== undefined) pendingEdges.push(edge);
        edge = source.sources;
      }
    }
    edge ??= pendingEdges.pop();
  }
}

/** Whether `next` counts as unchanged from `previous`, according to `equals` or, by default, `Object.is`. */
export function isSameValue(previous: unknown, next: unknown, equals?: Equals): boolean {
  if (equals !== undefined) return equals && equals(previous as never, next as never);
  // Prefer `===`, which engines specialise for the types they have seen, unlike `Object.is`. The two differ only for
  // NaN and -0.
  // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself
  return previous === 0 || previous !== previous ? Object.is(previous, next) : previous === next;
}

/**
 * Sets a signal's value, marks its readers as stale, and flushes unless a batch is open. Pass a unique `version`, such
 * as `{}`, to make the readers rerun even if the value is unchanged.
 */
export function writeSignal(source: Source, value: unknown, version: unknown): void {
  dev?.noteWrite(source, value);
  source.value = value;
  source.version = version;
  globalVersion++;
  const previous = queueTail;
  let edge = source.readers;
  // Skip readers that are already stale. After an earlier write in the same batch, that is often all of them.
  while (edge !== undefined && edge.observer.flags & STALE) edge = edge.after;
  // The edge to continue with once everything downstream of `edge` is marked.
  let sibling = edge?.after;
  while (edge !== undefined) {
    const reader: Observer = edge.observer;
    const flags = reader.flags;
    // Stale readers are skipped: a stale effect is already due to run, and a stale computed's readers are stale too.
    if ((flags & (STALE | EFFECT)) === EFFECT) {
      reader.flags = flags | STALE | QUEUED;
      if (!(flags & QUEUED)) {
        if (queueTail !== undefined) queueTail.next = reader as Effect;
        else queueHead = reader as Effect;
        queueTail = reader as Effect;
      }
    } else if (!(flags & STALE)) {
      reader.flags = flags | STALE;
      edge = (reader as ComputedNode).readers!;
      if (edge.after !== undefined) {
        if (sibling !== undefined) pendingEdges.push(sibling);
        sibling = edge.after;
      }
      continue;
    }
    edge = sibling ?? pendingEdges.pop();
    sibling = edge?.after;
  }
  batchDepth++;
  if (queueTail !== previous) afterWrite?.(previous);
  endBatch();
}

/**
 * Invalidates what computeds have cached from `source`, for a source that can change without a write. The source must
 * have no subscribed readers, because none are notified.
 */
export function invalidateSource(source: Source): void {
  source.version = {};
  globalVersion++;
}

/** Whether `source` is a computed that must check its own sources before its value can be used. */
function needsCheck(source: Source): boolean {
  const flags = source.flags & (STALE | BUSY | SUBSCRIBED);
  return flags === (STALE | SUBSCRIBED) || (flags === STALE && (source as ComputedNode).checkedAt !== globalVersion);
}

/** Flags `node` as being checked, and returns its first edge. */
function beginCheck(node: Observer): Edge | undefined {
  const flags = node.flags;
  // Clear STALE before the check, so that a write during the check or the run can set it again.
  node.flags = ((flags & SUBSCRIBED ? flags & ~STALE : flags) & ~CHANGED) | BUSY;
  node.checkedAt = globalVersion;
  return node.sources;
}

/**
 * Returns whether a source of `root` has changed, so that `root` must rerun. Brings the computeds that `root` read up
 * to date, in reading order. Stops at the first changed source, unless `checkAll` is set.
 */
function check(root: Observer, checkAll: boolean): boolean {
  let node = root;
  let edge = beginCheck(node);
  for (;;) {
    if (edge === undefined) {
      // The check of `node` is over. Return to the observer that read it, along the edge saved in `cursor`.
      const changed = !!(node.flags & CHANGED);
      if (node === root) return changed;
      edge = node.cursor!;
      node.cursor = undefined;
      endCheck(node as ComputedNode, changed);
      node = edge.observer;
    } else if (needsCheck(edge.source)) {
      // Descend into a computed that may be out of date. Saving the way back in `cursor` replaces recursion.
      node = edge.source as ComputedNode;
      node.cursor = edge;
      edge = beginCheck(node);
      continue;
    }
    const source: Source = edge.source;
    // A BUSY source means a cycle. Treat it as changed, so that the observer reruns and its read throws the error.
    const changed = !isSameValue(edge.version, source.version) || source.flags & BUSY;
    if (changed) node.flags |= CHANGED;
    edge = changed && !checkAll ? undefined : edge.next;
  }
}

/** Recomputes `node` if a source has changed, or if `node` has never run (its version is 0). */
function endCheck(node: ComputedNode, changed: boolean): void {
  if (changed || !node.version) recompute(node);
  node.flags &= ~BUSY;
}

function recompute(node: ComputedNode): void {
  const outerOwner = owner;
  const outerRun = currentRun;
  if (node.lastChild || node.cleanups) disposeOwned(node);
  setCurrentOwner(node, ++runCount);
  try {
    const value = node.fn();
    if (!node.version || node.flags & FAILED || !isSameValue(node.value, value, node.equals)) {
      node.value = value;
      node.flags &= ~FAILED;
      node.version++;
    }
  } catch (error) {
    node.value = error;
    node.flags |= FAILED;
    node.version++;
  }
  setCurrentOwner(outerOwner, outerRun);
  endRun(node);
}

function runEffect(node: Effect): void {
  const outerOwner = owner;
  const outerRun = currentRun;
  setCurrentOwner(node, ++runCount);
  try {
    node.run();
  } finally {
    setCurrentOwner(outerOwner, outerRun);
    endRun(node);
  }
}

/** Removes the edges to sources that the finished run did not read. */
function endRun(node: Observer): void {
  const cursor = node.cursor;
  const unread = cursor !== undefined ? cursor.next : node.sources;
  node.cursor = undefined;
  if (unread === undefined) return;
  if (cursor !== undefined) cursor.next = undefined;
  else node.sources = undefined;
  if (node.flags & SUBSCRIBED) setSubscribed(unread, false);
}

/**
 * Reruns a stale observer if one of its sources has changed. Stale owners are updated first, so an effect in a branch
 * that is being removed never runs with the value that removes the branch.
 *
 * If an owner is suspended, the observer does not run. It is added to that owner's `suspendedEffects`, and that set is
 * returned.
 */
export function updateIfStale(node: Effect): Owner["suspendedEffects"] {
  const ancestor = node.parent && findStaleOwner(node);
  // Updating an owner may suspend a scope between that owner and `node`, so look for a suspended owner again.
  const suspended =
    ancestor !== undefined
      ? (ancestor.suspendedEffects ?? updateIfStale(ancestor as Effect) ?? findStaleOwner(node)?.suspendedEffects)
      : undefined;
  if (suspended !== undefined) return suspended.add(node);
  if (!(node.flags & STALE)) return undefined;

  try {
    if (!(node.flags & EFFECT)) readComputed(node as unknown as ComputedNode);
    else if (flushRound > MAX_ROUNDS && node.checkedAt >= flushStartVersion) {
      // The effect is in an infinite loop, so skip it for this flush. Refresh all of its computeds first: writes do not
      // propagate through a stale computed, so no later write would reach the effect.
      check(node, true);
      throw new Error(`effect(): still waking itself after 100 rounds${dev?.describeLoop() ?? ""}`);
    } else if (check(node, false)) {
      if (node.lastChild || node.cleanups) disposeOwned(node);
      if (node.state !== DISPOSED) runEffect(node);
    }
  } catch (error) {
    if (node.flags & EFFECT) handleError(node, error);
  }
  return undefined;
}

/** Returns the nearest owner above `node` that is stale or suspended. */
function findStaleOwner(node: Owner): Owner | undefined {
  let ancestor = node.parent;
  while (ancestor !== undefined && !(ancestor.flags! & STALE)) ancestor = ancestor.parent;
  return ancestor;
}

function endBatch(): void {
  if (batchDepth > 1) batchDepth--;
  else flush();
}

/** Updates queued effects until the queue is empty, then throws any error that no boundary caught. */
function flush(): void {
  flushStartVersion = globalVersion;
  while (queueHead !== undefined) {
    let effect: Effect | undefined = queueHead;
    queueHead = queueTail = undefined;
    flushRound++;
    while (effect !== undefined) {
      const next: Effect | undefined = effect.next;
      effect.next = undefined;
      effect.flags &= ~QUEUED;
      updateIfStale(effect);
      effect = next;
    }
  }
  batchDepth = flushRound = 0;
  dev?.noteFlush();
  // Only one error can be thrown, so throw the first and log the others.
  while (unhandledErrors.length > 1) console.error(unhandledErrors.pop());
  if (unhandledErrors.length) throw unhandledErrors.pop();
}

/** Whether reads are being tracked by an observer that is subscribed, and so is notified of writes. */
export function isObserverSubscribed(): boolean {
  return currentRun > 0 && !!(runningObserver().flags & SUBSCRIBED);
}

/**
 * Makes instances of `effectClass` run during the write that triggers them, even inside a batch. These effects must not
 * throw. Only one class can be eager: a later call replaces the earlier one.
 */
export function runEagerly(effectClass: new (input: never) => Effect): void {
  // Visits the effects that the write queued, which follow `previous`. Each eager effect is dequeued and run.
  afterWrite = (previous) => {
    for (let effect = previous ? previous.next : queueHead; effect; effect = previous ? previous.next : queueHead) {
      if (effect instanceof effectClass) {
        if (previous) previous.next = effect.next;
        else queueHead = effect.next;
        if (queueTail === effect) queueTail = previous;
        effect.next = undefined;
        effect.flags &= ~QUEUED;
        updateIfStale(effect);
      } else previous = effect;
    }
  };
}

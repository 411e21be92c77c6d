// The dependency graph: who read what, and what must run after a write.
//
// A write pushes STALE down to the effects and queues them; nothing is computed on the way. The
// flush then pulls: an observer compares the version it saw of each source, in reading order, and
// runs only if one differs. Marking and checking are loops, so depth cannot overflow the stack.
//
// One Edge stands for one read, and sits in two lists. A rerun reuses the edges it already has.
//
//   observer.sources ─▶ edge ─next─▶ edge             always
//   source.readers ───▶ edge ◀─before/after─▶ edge    only while the observer is LIVE
//
// Three habits here are for speed. Bun inlines only constants that precede a file's imports; V8
// tests `!== undefined` faster than an object's truthiness; and `declare`d fields set in a
// constructor are made faster than class fields.

/** An effect, as opposed to a computed. */
const EFFECT = 1;
/** Writes reach this observer: an effect until it ends, a computed while something live reads it. */
const SUBSCRIBED = 2;
/** A source may have changed. Always set on a computed that is not live, since no write would tell it. */
const STALE = 4;
/** A computed that is being checked or run. Reading it now is a cycle. */
const BUSY = 8;
/** A computed whose `value` is the error it threw. */
const FAILED = 16;
/** An effect that is in the queue. */
const QUEUED = 32;
/** During a check: a source has changed. */
const CHANGED = 64;
const MAX_ROUNDS = 100;
/**
 * A run that reads a computed which is not checked yet does nest. Past this many, a check refreshes all old sources first,
 * even those that the run may no longer read.
 */
const MAX_NESTING = 200;

import { dev } from "./dev/hooks.js";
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

export interface Source {
  flags: number;
  value: unknown;
  /**
   * Differs whenever readers should run. A computed counts its changes. A signal uses the value
   * itself, so a batch that puts the old value back wakes nobody.
   */
  version: unknown;
  /** The run that last read this source, so that reading it twice makes one edge. */
  lastReadRun: number;
  readers: Edge | undefined;
  lastReader: Edge | undefined;
  /** Told when the first live reader comes and when the last one goes. */
  watch?(watched: boolean): void;
}

export interface Observer extends Owner {
  flags: number;
  sources: Edge | undefined;
  /** During a run, the last edge that it has read. During a check, the edge that led to it. */
  cursor: Edge | undefined;
  /** The `clock` at its last check. It spares a computed that is not live from checking again. */
  checkedAt: number;
}

/** A computed: both ends of an edge. */
export interface Derived extends Source, Observer {
  version: number;
  equals: Equals;
  fn: () => unknown;
}

export interface Edge {
  source: Source;
  observer: Observer;
  version: unknown;
  next: Edge | undefined;
  before: Edge | undefined;
  after: Edge | undefined;
}

export type Equals = ((previous: never, next: never) => boolean) | false | undefined;

export const NEW_COMPUTED = STALE;
/** The flags of a scope that holds its effects back: it looks stale, so that each of them stops at it. */
export const SUSPENDED = STALE;

/** Counts writes. */
export let globalVersion = 0;
let runs = 0;
/** Open batches. A run and the flush count as batches. */
let depth = 0;
/** The ends of the queue of stale effects. */
let first: Effect | undefined;
let last: Effect | undefined;
/** In a flush, which round it is: effects woken by one round make up the next. Otherwise 0. */
export let flushRound = 0;
/** The `clock` when the flush began. */
let began = 0;
/** Where the walks that run no user code keep the branches they have yet to take. */
const branches: Edge[] = [];
/** Gets the effect that was last in the queue before the write. */
let afterWrite: ((previous: Effect | undefined) => void) | undefined;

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

  /** Calls the input. The DOM's bindings override this in place of making a closure. */
  run(): void {
    const cleanup = (this.input as () => unknown)();
    if (typeof cleanup === "function") addCleanup(this, cleanup as () => unknown);
  }

  release(): void {
    if (this.flags & SUBSCRIBED) setSubscribed(this.sources, false);
    this.flags &= ~(SUBSCRIBED | STALE);
    // The input goes too, or a `Dispose` that is kept would keep all that it closes over.
    this.sources = this.cursor = this.input = undefined as never;
  }
}

/** Runs an effect for the first time. If that throws, the effect ends and a boundary or the caller gets the error. */
export function startEffect<E extends Effect>(effect: E): E {
  depth++;
  try {
    attach(effect);
    runEffect(effect);
    if (effect.state === DISPOSED) dispose(effect);
    else if (!effect.sources && !ownsSomething(effect)) {
      // It read nothing, so it never runs again, and its owner need not keep it. It is not disposed: a computed that it
      // created may yet run and create an effect, which attaches it again.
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
 * Runs `fn` and holds effects back until the outermost batch ends.
 * @example
 * batch(() => {
 *   first.set("Ada");
 *   last.set("Lovelace");
 * });
 */
export function batch<T>(fn: () => T): T {
  depth++;
  try {
    return fn();
  } finally {
    endBatch();
  }
}

export function readSignal(source: Source): unknown {
  const edge = track(source);
  if (edge !== undefined) edge.version = source.version;
  return source.value;
}

export function readComputed(node: Derived): unknown {
  // The edge comes first, so that a first run is already live and subscribes as it reads.
  const edge = track(node);
  if (isDue(node)) refresh(node);
  if (edge !== undefined) edge.version = node.version;
  if (node.flags & (BUSY | FAILED)) {
    throw node.flags & BUSY ? new Error("computed(): it reads its own value; break the cycle") : node.value;
  }
  return node.value;
}

function refresh(node: Derived): void {
  const level = ++depth;
  try {
    endCheck(node, check(node, level > MAX_NESTING));
  } finally {
    // After a stack overflow, inner reads may have had no room to close their batches.
    depth = level;
    endBatch();
  }
}

/** Records that the running observer read `source`. Gives nothing if this run had read it before. */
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

/** Apart from `track`, so that engines find the common case small enough to inline. */
function addEdge(source: Source, observer: Observer, next: Edge | undefined): Edge {
  const edge: Edge = { source, observer, version: 0, next: undefined, before: undefined, after: undefined };
  if (observer.flags & SUBSCRIBED) setSubscribed(edge, true);
  edge.next = next;
  if (observer.cursor !== undefined) observer.cursor.next = edge;
  else observer.sources = edge;
  return edge;
}

/** The running effect or computed. Only a scoped `provide` ever stands between it and the current owner. */
export function runningObserver(): Observer {
  let node = owner!;
  while (node.flags === undefined) node = node.parent!;
  return node as Observer;
}

/** Adds edges to their sources' readers, or takes them out; likewise those of each computed that this wakes or idles. */
function setSubscribed(edge: Edge | undefined, live: boolean): void {
  while (edge !== undefined) {
    const source = edge.source as Derived;
    const before = live ? source.lastReader : edge.before;
    const after = edge.after;
    if (before !== undefined) before.after = live ? edge : after;
    else source.readers = live ? edge : after;
    if (after !== undefined) after.before = before;
    else source.lastReader = live ? edge : before;
    edge.before = live ? before : undefined;
    edge.after = undefined;
    edge = edge.next;
    // With no neighbour, it was the source's first or last reader.
    if (before === after) {
      source.flags ^= SUBSCRIBED;
      source.watch?.(live);
      if (source.sources !== undefined) {
        source.flags |= STALE;
        if (edge !== undefined) branches.push(edge);
        edge = source.sources;
      }
    }
    edge ??= branches.pop();
  }
}

export function isSameValue(previous: unknown, next: unknown, equals?: Equals): boolean {
  if (equals !== undefined) return equals && equals(previous as never, next as never);
  // Engines specialise `===` to the types they have seen, but not `Object.is`. They differ only on NaN and -0.
  // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself
  return previous === 0 || previous !== previous ? Object.is(previous, next) : previous === next;
}

/** Gives a signal a new value. A `version` that was never used before wakes its readers whatever the value. */
export function writeSignal(source: Source, value: unknown, version: unknown): void {
  dev?.noteWrite(source, value);
  source.value = value;
  source.version = version;
  globalVersion++;
  const previous = last;
  let edge = source.readers;
  // After an earlier write in the same batch, there is often nothing left to mark.
  while (edge !== undefined && edge.observer.flags & STALE) edge = edge.after;
  // Where to go on once everything under `edge` is marked.
  let sibling = edge?.after;
  while (edge !== undefined) {
    const reader: Observer = edge.observer;
    const flags = reader.flags;
    // A stale effect is on its way already, and whatever reads a stale computed is stale too.
    if ((flags & (STALE | EFFECT)) === EFFECT) {
      reader.flags = flags | STALE | QUEUED;
      if (!(flags & QUEUED)) {
        if (last !== undefined) last.next = reader as Effect;
        else first = reader as Effect;
        last = reader as Effect;
      }
    } else if (!(flags & STALE)) {
      reader.flags = flags | STALE;
      edge = (reader as Derived).readers!;
      if (edge.after !== undefined) {
        if (sibling !== undefined) branches.push(sibling);
        sibling = edge.after;
      }
      continue;
    }
    edge = sibling ?? branches.pop();
    sibling = edge?.after;
  }
  depth++;
  if (last !== previous) afterWrite?.(previous);
  endBatch();
}

/** Voids what computeds have cached from a source that can change unseen. The source must have no live reader. */
export function invalidateSource(source: Source): void {
  source.version = {};
  globalVersion++;
}

/** Whether a computed must check its sources before its value can be used. */
function isDue(source: Source): boolean {
  const flags = source.flags & (STALE | BUSY | SUBSCRIBED);
  return flags === (STALE | SUBSCRIBED) || (flags === STALE && (source as Derived).checkedAt !== globalVersion);
}

function beginCheck(node: Observer): Edge | undefined {
  const flags = node.flags;
  // STALE goes first, so that a write during the check or the run is not missed.
  node.flags = ((flags & SUBSCRIBED ? flags & ~STALE : flags) & ~CHANGED) | BUSY;
  node.checkedAt = globalVersion;
  return node.sources;
}

/**
 * Whether `root` must run. On the way it brings its computeds up to date, in reading order: until one has changed, or
 * `all` of them.
 */
function check(root: Observer, all: boolean): boolean {
  let node = root;
  let edge = beginCheck(node);
  for (;;) {
    if (edge === undefined) {
      const changed = !!(node.flags & CHANGED);
      if (node === root) return changed;
      edge = node.cursor!;
      node.cursor = undefined;
      endCheck(node as Derived, changed);
      node = edge.observer;
    } else if (isDue(edge.source)) {
      node = edge.source as Derived;
      node.cursor = edge;
      edge = beginCheck(node);
      continue;
    }
    const source: Source = edge.source;
    // A BUSY source is a cycle: running is how the observer finds out.
    const changed = !isSameValue(edge.version, source.version) || source.flags & BUSY;
    if (changed) node.flags |= CHANGED;
    edge = changed && !all ? undefined : edge.next;
  }
}

function endCheck(node: Derived, changed: boolean): void {
  if (changed || !node.version) recompute(node);
  node.flags &= ~BUSY;
}

function recompute(node: Derived): void {
  const outer = owner;
  const outerRun = currentRun;
  if (node.lastChild || node.cleanups) disposeOwned(node);
  setCurrentOwner(node, ++runs);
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
  setCurrentOwner(outer, outerRun);
  endRun(node);
}

function runEffect(node: Effect): void {
  const outer = owner;
  const outerRun = currentRun;
  setCurrentOwner(node, ++runs);
  try {
    node.run();
  } finally {
    setCurrentOwner(outer, outerRun);
    endRun(node);
  }
}

/** Drops the edges that this run did not read. */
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
 * Updates a stale observer after its stale owners, so that a closing branch never sees what closes it.
 * If an owner is holding it back, it joins those that are held, and gives them.
 */
export function updateIfStale(node: Effect): Owner["suspendedEffects"] {
  const above = node.parent && staleOwner(node);
  // Settling an owner may itself begin a hold further down.
  const held =
    above !== undefined
      ? (above.suspendedEffects ?? updateIfStale(above as Effect) ?? staleOwner(node)?.suspendedEffects)
      : undefined;
  if (held !== undefined) return held.add(node);
  if (!(node.flags & STALE)) return undefined;

  try {
    if (!(node.flags & EFFECT)) readComputed(node as unknown as Derived);
    else if (flushRound > MAX_ROUNDS && node.checkedAt >= began) {
      // It sits this flush out. Its computeds must all be fresh, or no later write would pass them.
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

function staleOwner(node: Owner): Owner | undefined {
  let above = node.parent;
  while (above !== undefined && !(above.flags! & STALE)) above = above.parent;
  return above;
}

function endBatch(): void {
  if (depth > 1) depth--;
  else flush();
}

function flush(): void {
  began = globalVersion;
  while (first !== undefined) {
    let effect: Effect | undefined = first;
    first = last = undefined;
    flushRound++;
    while (effect !== undefined) {
      const next: Effect | undefined = effect.next;
      effect.next = undefined;
      effect.flags &= ~QUEUED;
      updateIfStale(effect);
      effect = next;
    }
  }
  depth = flushRound = 0;
  dev?.noteFlush();
  // Only one error can be thrown; the others must not vanish.
  while (unhandledErrors.length > 1) console.error(unhandledErrors.pop());
  if (unhandledErrors.length) throw unhandledErrors.pop();
}

/** Whether writes reach the running observer. */
export function isObserverSubscribed(): boolean {
  return currentRun > 0 && !!(runningObserver().flags & SUBSCRIBED);
}

/** Has effects of this class run with the write that wakes them, even inside a batch. They must not throw. */
export function runEagerly(kind: new (input: never) => Effect): void {
  afterWrite = (previous) => {
    for (let effect = previous ? previous.next : first; effect; effect = previous ? previous.next : first) {
      if (effect instanceof kind) {
        if (previous) previous.next = effect.next;
        else first = effect.next;
        if (last === effect) last = previous;
        effect.next = undefined;
        effect.flags &= ~QUEUED;
        updateIfStale(effect);
      } else previous = effect;
    }
  };
}

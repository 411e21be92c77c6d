// The owner tree. It carries clean-ups, context and error boundaries, and knows nothing of how values change.
//
// An owner always knows its parent, but joins the parent's list of children only once it owns something. So a scope or
// computed that owns nothing costs its parent nothing, and can be garbage-collected.

/** Not yet in its parent's list of children. `attach` adds it. */
export const UNATTACHED = 0;
/** In its parent's list, so it is disposed when the parent reruns or is disposed. */
export const ATTACHED = 1;
/**
 * Never joins its parent's list, so other code must dispose it. A stale parent still reruns before this owner's effects
 * do, and errors still travel up through the parent.
 */
export const INDEPENDENT = 2;
/** Permanently disposed. Anything that is created under it is disposed immediately. */
export const DISPOSED = 3;

export type OwnerState = typeof UNATTACHED | typeof ATTACHED | typeof INDEPENDENT | typeof DISPOSED;

/** An effect, a computed or a plain scope. */
export interface Owner {
  parent: Owner | undefined;
  state: OwnerState;
  /** The newest child. Children form a doubly linked list. */
  lastChild?: Owner | undefined;
  previousSibling?: Owner | undefined;
  nextSibling?: Owner | undefined;
  cleanups?: (() => unknown)[] | undefined;
  /** Everything that can be injected under this owner. If unset, the parent's context applies. See `context.ts`. */
  context?: Context | undefined;
  /** Makes this owner an error boundary for everything under it. */
  onError?: (error: unknown) => void;
  /** The flags defined in `graph.ts`. Only an effect, a computed or a suspended scope has them. */
  flags?: number | undefined;
  /** Set while this scope is suspended, which pauses its effects. Holds those waiting to rerun. See `suspend.ts`. */
  suspendedEffects?: Set<Owner> | undefined;
  /** Called on disposal, to free whatever is not a child or a clean-up. */
  release?(): void;
}

/** One provided value. */
export interface Provision {
  key: unknown;
  value: unknown;
}

/** An immutable list of provisions, nearest first. */
export interface Context {
  provision: Provision;
  outer: Context | undefined;
  /** Called when this provision is injected. Custom elements use it to learn which keys they depend on. */
  onInject?: ((key: unknown) => unknown) | undefined;
}

/** The owner of any effect, computed or scope that is created now. */
export let owner: Owner | undefined;
/** The id of the effect or computed run that is tracking reads. It is 0 or less while reads are not tracked. */
export let currentRun = 0;
/**
 * In development, `currentRun` has this value while a component's body runs, outside any effect or `untrack` in that
 * body. It lets `dev/bodies.ts` detect reads that will never update.
 */
export const IN_BODY = -1;
/**
 * Errors that no boundary caught. The flush, which runs the queued effects after a write (see `graph.ts`), throws these
 * errors to the code that wrote the signal.
 */
export const unhandledErrors: unknown[] = [];

/** Sets `owner` and `currentRun`. The caller must restore both; `runWithOwner` does that automatically. */
export function setCurrentOwner(scope: Owner | undefined, run: number): void {
  owner = scope;
  currentRun = run;
}

/** Calls `fn(argument)` with `scope` as the owner. Reads are untracked, unless `run` is the id of a tracking run. */
export function runWithOwner<T, A = undefined>(
  scope: Owner | undefined,
  fn: (argument: A) => T,
  argument?: A,
  run = 0,
): T {
  const outerOwner = owner;
  const outerRun = currentRun;
  setCurrentOwner(scope, run);
  try {
    return fn(argument as A);
  } finally {
    setCurrentOwner(outerOwner, outerRun);
  }
}

/**
 * Creates a plain owner. The only owners not created here are effects, computeds, list rows, and the records of
 * elements such as `<a>`, which own their bindings because the element may have to be recreated as SVG. Those objects
 * implement `Owner` themselves to save an allocation, and start as `UNATTACHED`.
 */
export function createScope(parent: Owner | undefined, state: OwnerState = UNATTACHED): Owner {
  return { parent, state, lastChild: undefined, previousSibling: undefined, nextSibling: undefined };
}

/**
 * Creates a scope that is disposed with the current owner, but whose parent is `effect`. So `effect` updates before any
 * effect in the scope, yet a rerun of `effect` does not dispose the scope.
 */
export function createScopeUnder(effect: Owner): Owner {
  const scope = createScope(effect, INDEPENDENT);
  // The extra child scope makes the disposal happen in order with the owner's other children, before its clean-ups.
  addCleanup(createScope(owner), () => dispose(scope));
  return scope;
}

/** Adds `scope` to its parent's children, so that it is disposed when the parent reruns or is disposed. */
export function attach(scope: Owner): void {
  const parent = scope.parent;
  if (!parent || scope.state !== UNATTACHED) return;
  attach(parent);
  if (parent.state === DISPOSED) {
    scope.state = DISPOSED;
    return;
  }
  scope.state = ATTACHED;
  scope.previousSibling = parent.lastChild;
  if (parent.lastChild) parent.lastChild.nextSibling = scope;
  parent.lastChild = scope;
}

/** Removes `scope` from its parent's children. */
export function detach(scope: Owner): void {
  const { parent, previousSibling, nextSibling } = scope;
  if (previousSibling) previousSibling.nextSibling = nextSibling;
  if (nextSibling) nextSibling.previousSibling = previousSibling;
  else if (parent?.lastChild === scope) parent.lastChild = previousSibling;
  scope.previousSibling = scope.nextSibling = undefined;
  scope.state = UNATTACHED;
}

/** Whether `scope` has children or clean-ups to dispose. */
export const ownsSomething = (scope: Owner): boolean => !!(scope.lastChild || scope.cleanups);

/** Registers `cleanup` to run when `scope` reruns or is disposed. If `scope` is already disposed, runs it now. */
export function addCleanup(scope: Owner, cleanup: () => unknown): void {
  attach(scope);
  scope.cleanups ??= [];
  scope.cleanups.push(cleanup);
  if (scope.state === DISPOSED) disposeOwned(scope);
}

/** Disposes the children of `scope`, then runs its clean-ups, each newest first. Call it inside a batch. */
export function disposeOwned(scope: Owner): void {
  while (scope.lastChild) dispose(scope.lastChild);
  while (scope.cleanups?.length) {
    try {
      runWithOwner(scope, scope.cleanups.pop()!);
    } catch (error) {
      handleError(scope, error);
    }
  }
}

/** Disposes `scope` and all that it owns. Call it inside a batch. */
export function dispose(scope: Owner): void {
  detach(scope);
  scope.state = DISPOSED;
  scope.release?.();
  disposeOwned(scope);
}

/** Returns the nearest owner that has an `onError` and is not disposed. */
export function findBoundary(scope: Owner | undefined): Owner | undefined {
  while (scope && (scope.state === DISPOSED || !scope.onError)) scope = scope.parent;
  return scope;
}

/** Sends `error` to the nearest boundary. With no boundary, the flush throws it once all effects have run. */
export function handleError(scope: Owner | undefined, error: unknown): void {
  const boundary = findBoundary(scope);
  if (boundary) boundary.onError!(error);
  else unhandledErrors.push(error);
}

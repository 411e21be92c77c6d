// The owner tree. It carries clean-up, context and errors, and knows nothing of how values change.
//
// An owner always knows its parent, but joins the parent's list of children only once it owns
// something. So a scope or computed that owns nothing costs its parent nothing, and can be collected.

export interface Owner {
  parent: Owner | undefined;
  /** The graph's bits, on owners that are effects or computeds. */
  flags?: number | undefined;
  /** While it holds back the effects under it: those that are waiting. */
  suspendedEffects?: Set<Owner> | undefined;
  /** False while it is in its parent's list; true once disposed, after which whatever is made under it ends at once. */
  ended?: boolean | undefined;
  /** The newest child. Children are linked through `older` and `newer`. */
  lastChild?: Owner | undefined;
  previousSibling?: Owner | undefined;
  nextSibling?: Owner | undefined;
  cleanups?: (() => unknown)[] | undefined;
  /** With `provided`, the one context entry that this owner adds. */
  provides?: unknown;
  provided?: unknown;
  /** Takes the errors of everything under this owner. */
  onError?: (error: unknown) => void;
  /** Of a boundary's content: has it made again, if it has failed. */
  retry?: () => void;
  /** Lets go of whatever is not a child or a clean-up. */
  release?(): void;
}

/** Who owns what is made now. */
export let owner: Owner | undefined;
/** Numbers the run of an effect or computed that depends on what is read now; 0 or less while nothing does. */
export let currentRun = 0;
/** What `tracking` is, in development, directly in a component or the like. Nothing follows a read there either. */
export const IN_BODY = -1;
/** Errors that no boundary took. The flush throws them to the writer. */
export const unhandledErrors: unknown[] = [];

export function setCurrentOwner(scope: Owner | undefined, run: number): void {
  owner = scope;
  currentRun = run;
}

/** Calls `fn(argument)` untracked, with `scope` owning what it makes. */
export function runWithOwner<T, A = undefined>(scope: Owner | undefined, fn: (argument: A) => T, argument?: A): T {
  const outer = owner;
  const outerRun = currentRun;
  setCurrentOwner(scope, 0);
  try {
    return fn(argument as A);
  } finally {
    setCurrentOwner(outer, outerRun);
  }
}

/** A child of the current owner that does nothing but own. */
export function createScope(): Owner {
  return { parent: owner, ended: undefined, lastChild: undefined, previousSibling: undefined, nextSibling: undefined };
}

/** A scope that ends with the current one, but stands under `effect`: that runs first, and its reruns do not end it. */
export function createScopeUnder(effect: Owner): Owner {
  const scope = { parent: effect, ended: false };
  addCleanup(createScope(), () => dispose(scope));
  return scope;
}

/** Puts `scope` in its parent's list, so that it ends when the parent ends or reruns. */
export function attach(scope: Owner): void {
  const parent = scope.parent;
  if (!parent || scope.ended !== undefined) return;
  attach(parent);
  scope.ended = !!parent.ended;
  if (scope.ended) return;
  scope.previousSibling = parent.lastChild;
  if (parent.lastChild) parent.lastChild.nextSibling = scope;
  parent.lastChild = scope;
}

export function addCleanup(scope: Owner, cleanup: () => unknown): void {
  attach(scope);
  scope.cleanups ??= [];
  scope.cleanups.push(cleanup);
  if (scope.ended) disposeOwned(scope);
}

/** Ends what `scope` owns: children first, then clean-ups, each newest first. Call it inside a batch. */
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

/** Takes `scope` out of its parent's list. */
export function detach(scope: Owner): void {
  const { parent, previousSibling: older, nextSibling: newer } = scope;
  if (older) older.nextSibling = newer;
  if (newer) newer.previousSibling = older;
  else if (parent?.lastChild === scope) parent.lastChild = older;
  scope.previousSibling = scope.nextSibling = undefined;
}

/** Ends `scope` for good. Call it inside a batch. */
export function dispose(scope: Owner): void {
  detach(scope);
  scope.ended = true;
  scope.release?.();
  disposeOwned(scope);
}

/** Stand-ins for what is made in the scope where it is placed, as an outlet is, each with the function that makes that. */
export const placeholders: WeakMap<object, () => unknown> = /* @__PURE__ */ new WeakMap();

/** For what a function has given, whose scope is about to be left: `result` with its placeholders filled. */
export function fillPlaceholders<T>(result: T): T {
  const fill = (part: unknown) => placeholders.get(part as object)?.() ?? part;
  const hasSome = Array.isArray(result) && runWithOwner(owner, () => result.some((part) => placeholders.has(part)));
  return (hasSome ? result.map(fill) : fill(result)) as T;
}

/** Calls `fn` in a new scope that provides `value`. Its reads are tracked as they would be without that. */
export function withProvided<T>(key: symbol, value: unknown, fn: () => T): T {
  const outer = owner;
  const scope = createScope();
  scope.provides = key;
  scope.provided = value;
  setCurrentOwner(scope, currentRun);
  try {
    return fillPlaceholders(fn());
  } finally {
    setCurrentOwner(outer, currentRun);
  }
}

/** The nearest owner that provides `key`. */
export function findProvider(key: unknown): Owner | undefined {
  let scope = owner;
  while (scope && scope.provides !== key) scope = scope.parent;
  return scope;
}

/** The nearest owner that takes errors and has not ended. */
export function findBoundary(scope: Owner | undefined): Owner | undefined {
  while (scope && (scope.ended || !scope.onError)) scope = scope.parent;
  return scope;
}

/** Sends `error` to the nearest boundary, else to the writer once the flush is over. */
export function handleError(scope: Owner | undefined, error: unknown): void {
  const catcher = findBoundary(scope);
  if (catcher) catcher.onError!(error);
  else unhandledErrors.push(error);
}

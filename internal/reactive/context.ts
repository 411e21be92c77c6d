// Context: values that an owner provides to everything under it.
//
// A provision is one key with its value. An owner that provides a value holds a linked list of all the provisions
// visible to it, starting with its own. A lookup searches the list of the nearest owner that has a list. A scope with
// its own list therefore keeps its context when it is detached from its parent, as a root is.
//
// The app's keys are symbols. The library's own keys, such as the router's key for the current view, are not symbols.

import { type Context, createScope, currentRun, type Owner, owner, type Provision, runWithOwner } from "./scope.js";

function contextOf(scope: Owner | undefined): Context | undefined {
  while (scope && !scope.context) scope = scope.parent;
  return scope?.context;
}

/** Adds `value` to the context of `scope`, under `key`. Call it before anything is created under `scope`. */
export function provideIn(scope: Owner, key: unknown, value: unknown): void {
  scope.context = { provision: { key, value }, outer: contextOf(scope) };
}

/** Returns the nearest provision of `key` for the current owner. */
export function findProvision(key: unknown): Provision | undefined {
  let entry = contextOf(owner);
  while (entry && entry.provision.key !== key) entry = entry.outer;
  entry?.onInject?.(key);
  return entry?.provision;
}

/** Returns the context entries visible from `scope` that the app provided (not the library), nearest first. */
export function appEntriesAt(scope: Owner | undefined): Context[] {
  const entries: Context[] = [];
  for (let entry = contextOf(scope); entry; entry = entry.outer) {
    if (typeof entry.provision.key === "symbol") entries.push(entry);
  }
  return entries;
}

/** Creates a new context from copies of `entries`, which are ordered nearest first. */
export function linkContext(entries: Omit<Context, "outer">[]): Context | undefined {
  return entries.reduceRight<Context | undefined>((outer, entry) => ({ ...entry, outer }), undefined);
}

/**
 * Post-processes the result of a `provide` callback, while the provider's scope is still the owner. Set by
 * `dom/placeholders.ts`.
 */
let provideResultHook: (<T>(result: T) => T) | undefined;

export function setProvideResultHook(hook: typeof provideResultHook): void {
  provideResultHook = hook;
}

/** Calls `fn` in a new scope that provides `value`. Reads in `fn` are tracked as if `fn` were called directly. */
export function withProvided<T>(key: symbol, value: unknown, fn: () => T): T {
  const scope = createScope(owner);
  provideIn(scope, key, value);
  const render = () => {
    const result = fn();
    return provideResultHook ? provideResultHook(result) : result;
  };
  return runWithOwner(scope, render, undefined, currentRun);
}

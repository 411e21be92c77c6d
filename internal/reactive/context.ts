// Context: values that an owner provides to everything under it.
//
// An owner that provides a value holds the whole list of provisions, its own first. A lookup takes the list of the
// nearest owner that has one. So a scope keeps its context when it is cut from its parent, as a root is.
//
// The app's keys are symbols. The library's own keys, such as the router's for the current view, are other values.

import { type Context, createScope, currentRun, type Owner, owner, type Provision, runWithOwner } from "./scope.js";

function contextOf(scope: Owner | undefined): Context | undefined {
  while (scope && !scope.context) scope = scope.parent;
  return scope?.context;
}

/** Makes `scope` provide `value`, on top of its present context. Call it before anything is created under `scope`. */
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

/** Returns the entries of what the app has provided around `scope`, nearest first. */
export function appEntriesAt(scope: Owner | undefined): Context[] {
  const entries: Context[] = [];
  for (let entry = contextOf(scope); entry; entry = entry.outer) {
    if (typeof entry.provision.key === "symbol") entries.push(entry);
  }
  return entries;
}

/** Links `entries`, nearest first, into a context of their own. */
export function linkContext(entries: Omit<Context, "outer">[]): Context | undefined {
  return entries.reduceRight<Context | undefined>((outer, entry) => ({ ...entry, outer }), undefined);
}

/** Gets what a `provide` callback returned, while its scope is still the owner. Set by `dom/placeholders.ts`. */
let finishResult: (<T>(result: T) => T) | undefined;

export function setProvideResultHook(hook: typeof finishResult): void {
  finishResult = hook;
}

/** Calls `fn` in a new scope that provides `value`. Its reads are tracked as those of a direct call would be. */
export function withProvided<T>(key: symbol, value: unknown, fn: () => T): T {
  const scope = createScope(owner);
  provideIn(scope, key, value);
  const render = () => {
    const result = fn();
    return finishResult ? finishResult(result) : result;
  };
  return runWithOwner(scope, render, undefined, currentRun);
}

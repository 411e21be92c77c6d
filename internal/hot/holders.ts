// Who has used an export, and so holds something that an edit can leave out of date.

import { findProvision, withProvided } from "../reactive/context.js";
import { addCleanup, DISPOSED, type Owner, owner } from "../reactive/scope.js";

/** One run of a module's top level, or one instance of a component. What is made under it counts as its own. */
export interface Holder {
  /** The scope of its latest run. */
  scope?: Owner;
  outer?: Holder | undefined;
  /** Of a module, which only Bun can run again. */
  file?: string;
  /** Of an instance. */
  remake?: () => void;
}

const instanceScopes = new WeakSet<Owner>();
const HOLDER = Symbol("hot reload");

export const currentHolder = (): Holder | undefined => findProvision(HOLDER)?.value as Holder | undefined;

/** Calls `fn` in a new scope that stands for `holder`. Its reads are tracked as they would be without that. */
export function runAs<T>(holder: Holder, fn: (scope: Owner) => T): T {
  return withProvided(HOLDER, holder, () => {
    holder.scope = owner!;
    if (!holder.file) instanceScopes.add(owner!);
    return fn(owner!);
  });
}

/** The owner that `scope` would be in production, where an instance has no scope of its own. */
export function outsideInstances(scope: Owner | undefined): Owner | undefined {
  while (scope && instanceScopes.has(scope)) scope = scope.parent;
  return scope;
}

/** Keeps `holder` in `holders` until its present run ends. */
export function keepIn(holders: Set<Holder>, holder: Holder): void {
  if (holders.has(holder)) return;
  holders.add(holder);
  addCleanup(holder.scope!, () => holders.delete(holder));
}

/** The nearest holder that is a module or an instance and has not ended. A call that gave no node is neither. */
export function nearestLive(holder: Holder | undefined): Holder | undefined {
  while (holder && (holder.scope!.state === DISPOSED || !(holder.file || holder.remake))) holder = holder.outer;
  return holder;
}

export const depthOf = (holder: Holder): number => (holder.outer ? depthOf(holder.outer) + 1 : 0);

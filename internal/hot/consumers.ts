// Consumers: the module runs and component instances that use a module's exports.
//
// Hot reload records the consumers of each component, so that it knows what an edit leaves out of date. The current
// consumer is passed down the owner tree as a context value.

import { findProvision, withProvided } from "../reactive/context.js";
import { addCleanup, DISPOSED, type Owner, owner } from "../reactive/scope.js";

/**
 * One run of a module's top level, or one instance of a component. Any use of an export under its scope is attributed
 * to it.
 */
export interface Consumer {
  /** The scope of the consumer's latest run. */
  scope?: Owner;
  /** The consumer that was current when this instance was created. */
  parentConsumer?: Consumer | undefined;
  /** Set only for a module: its path. Only Bun can run a module again. */
  file?: string;
  /** Set only for a component instance: disposes the instance and renders it again in the same place. */
  remount?: () => void;
}

const instanceScopes = new WeakSet<Owner>();
const CONSUMER = Symbol("hot reload");

/** Returns the consumer that the running code belongs to, if there is one. */
export const currentConsumer = (): Consumer | undefined => findProvision(CONSUMER)?.value as Consumer | undefined;

/** Calls `fn` in a new scope that belongs to `consumer`. The scope does not affect how signal reads are tracked. */
export function runAsConsumer<T>(consumer: Consumer, fn: (scope: Owner) => T): T {
  return withProvided(CONSUMER, consumer, () => {
    consumer.scope = owner!;
    if (!consumer.file) instanceScopes.add(owner!);
    return fn(owner!);
  });
}

/**
 * Returns `scope` or its nearest ancestor that is not an instance's scope. That is the owner that production would use,
 * because instances have no scope of their own there.
 */
export function skipInstanceScopes(scope: Owner | undefined): Owner | undefined {
  while (scope && instanceScopes.has(scope)) scope = scope.parent;
  return scope;
}

/** Adds `consumer` to `consumers`, and removes it when the scope of its current run is disposed. */
export function addUntilDisposed(consumers: Set<Consumer>, consumer: Consumer): void {
  if (consumers.has(consumer)) return;
  consumers.add(consumer);
  addCleanup(consumer.scope!, () => consumers.delete(consumer));
}

/**
 * Returns `consumer` or its nearest ancestor that is a module or an instance, and is not disposed. The consumer for a
 * function call that returned no node is neither a module nor an instance, so it is skipped.
 */
export function nearestLiveConsumer(consumer: Consumer | undefined): Consumer | undefined {
  while (consumer && (consumer.scope!.state === DISPOSED || !(consumer.file || consumer.remount)))
    consumer = consumer.parentConsumer;
  return consumer;
}

/** Returns the number of consumers that enclose `consumer`. */
export const depthOf = (consumer: Consumer): number =>
  consumer.parentConsumer ? depthOf(consumer.parentConsumer) + 1 : 0;

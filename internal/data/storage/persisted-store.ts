// `persistedStore`: a store and a stored item, kept in agreement by one effect.
//
// That effect has no owner, so a store saves for as long as anyone can change it. Only the scope that
// made the store keeps it alive; once that has ended, a store that nobody holds is collected.

import { describe, invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { batch } from "../../reactive/graph.js";
import { effect, onCleanup, signal, untrack } from "../../reactive/primitives.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import type { ReadonlySignal, Signal } from "../../reactive/types.js";
import { clone } from "../store/clone.js";
import { wrap } from "../store/proxy.js";
import { merge, reconcile } from "../store/reconcile.js";
import { type Codec, createCodec, type PersistedOptions } from "./codec.js";
import { openItem, type StoredItem } from "./item.js";
import { whenCollected } from "./weak.js";

const kept = new Set<unknown>();

/**
 * A `store` kept as JSON under `key`, in step across tabs. If storage fails, it works in memory and warns.
 *
 * @example
 * const settings = persistedStore("settings", { theme: "light", pinned: [1] });
 * settings.pinned.push(7);
 */
export function persistedStore<T extends object>(key: string, initial: T, options: PersistedOptions<T> = {}): T {
  const kind = constructorOf(initial);
  if (kind !== Object && kind !== Array) throw invalidArgument("persistedStore", initial, "a plain object or array");
  const changes = signal(0);
  const state = runWithOwner(undefined, () => {
    const codec = createCodec("persistedStore", clone(initial, "live"), options, (value) => checkKind(value, kind));
    const item = openItem("persistedStore", key, clone(initial, "live"), codec, options.storage);
    relay(item.cell, new WeakRef(changes));
    return connect(wrap(clone(initial, "live")), item, codec, changes);
  });
  kept.add(changes);
  if (owner) onCleanup(() => kept.delete(changes));
  return state;
}

/** A store cannot turn from an object into an array, or into anything else, so such data is unreadable. */
function checkKind(value: unknown, kind: unknown): string | undefined {
  if (constructorOf(value) === kind) return undefined;
  return `got ${describe(value)}; expected ${kind === Array ? "an array" : "a plain object"}`;
}

/** Counts the changes of `source` in a signal that it does not keep alive. */
function relay(source: ReadonlySignal<unknown>, changes: WeakRef<Signal<number>>): void {
  whenCollected(
    changes.deref()!,
    source.subscribe(() => changes.deref()?.update((count) => count + 1)),
  );
}

function connect<T extends object>(state: T, item: StoredItem<T>, codec: Codec<T>, changes: ReadonlySignal<number>): T {
  let taken = item.held.peek();
  batch(() => reconcile(state, clone(taken.value, "live")));
  /** The store's text when it last agreed with the item. Only a difference from this is saved, so reading never writes. */
  let agreed = codec.encode(state).text;

  function takeIn(): void {
    if (taken === item.held.peek()) return;
    taken = item.held.peek();
    const theirs = clone(taken.value, "live");
    if (codec.encode(state).text === agreed) {
      reconcile(state, theirs);
      agreed = codec.encode(state).text;
    } else {
      // Another call with this key wrote in the same update as we did.
      const base = codec.decode(agreed ?? "");
      if ("value" in base) reconcile(state, merge(base.value, clone(state, "live"), theirs) as T);
    }
  }

  effect(() => {
    changes.get();
    untrack(takeIn);
    // Encoding reads all that is saved, and so tracks it.
    const text = item.encode(state);
    if (text === undefined || text === agreed) return;
    agreed = text;
    item.write(state, text);
    taken = item.held.peek();
  });
  return state;
}

// `persistedStore`: a store that one effect keeps synchronized with a storage item.
//
// The effect has no owner, so the store keeps saving for as long as any code can change it. The store is kept alive
// until the scope that created it is disposed. After that, it is garbage-collected once nothing references it.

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
import { openDefaults } from "./defaults.js";
import { openItem, type StoredItem } from "./item.js";
import { whenCollected } from "./weak.js";

/** Keeps each store's `changeCount` signal alive, and through that signal its effect and the store itself. */
const retained = new Set<unknown>();

/**
 * Creates a `store` that is saved under `key` and synchronized across tabs. If storage fails, the store works
 * in memory and logs a warning.
 *
 * @example
 * const settings = persistedStore("settings", { theme: "light", pinned: [1] });
 * settings.pinned.push(7);
 */
export function persistedStore<T extends object>(key: string, initial: T, options: PersistedOptions<T> = {}): T {
  const kind = constructorOf(initial);
  if (kind !== Object && kind !== Array) throw invalidArgument("persistedStore", initial, "a plain object or array");
  // The effect subscribes to this counter instead of to the item's text signal. That signal is shared and long-lived,
  // so subscribing to it directly would keep the effect and the store alive forever.
  const changeCount = signal(0);
  const state = runWithOwner(undefined, () => {
    // A "live" clone keeps getters, nested stores and signal collections reactive. Each use gets its own copy.
    const codec = createCodec("persistedStore", clone(initial, "live"), options, (value) => checkKind(value, kind));
    const item = openItem("persistedStore", key, clone(initial, "live"), codec, options.storage);
    forwardChanges(item.source, new WeakRef(changeCount));
    const hasDefaults = kind === Object && !options.parse && !options.serialize;
    const defaults = hasDefaults ? openDefaults(key, clone(initial, "live"), item, options.storage) : undefined;
    if (defaults) forwardChanges(defaults.source, new WeakRef(changeCount));
    return syncWithItem(wrap(clone(initial, "live")), defaults?.item ?? item, codec, changeCount);
  });
  retained.add(changeCount);
  if (owner) onCleanup(() => retained.delete(changeCount));
  return state;
}

/** Returns a problem if `value` is not of the store's kind. A store cannot switch between object and array. */
function checkKind(value: unknown, kind: unknown): string | undefined {
  if (constructorOf(value) === kind) return undefined;
  return `got ${describe(value)}; expected ${kind === Array ? "an array" : "a plain object"}`;
}

/** Increments `changeCount` when `source` changes, without keeping it alive. Unsubscribes once it is collected. */
function forwardChanges(source: ReadonlySignal<unknown>, changeCount: WeakRef<Signal<number>>): void {
  whenCollected(
    changeCount.deref()!,
    source.subscribe(() => changeCount.deref()?.update((count) => count + 1)),
  );
}

/** Loads the item into `state`, starts the effect that synchronizes them in both directions, and returns `state`. */
function syncWithItem<T extends object>(
  state: T,
  item: StoredItem<T>,
  codec: Codec<T>,
  changeCount: ReadonlySignal<number>,
): T {
  let lastApplied = item.current.peek();
  batch(() => reconcile(state, clone(lastApplied.value, "live")));
  /** The store's text when it last matched the item. Only a different text is saved, so loading never writes. */
  let syncedText = codec.encode(state).text;

  function applyStoredValue(): void {
    if (lastApplied === item.current.peek()) return;
    lastApplied = item.current.peek();
    const theirs = clone(lastApplied.value, "live");
    if (codec.encode(state).text === syncedText) {
      reconcile(state, theirs);
      syncedText = codec.encode(state).text;
    } else {
      // This store has unsaved changes, and another call with the same key wrote in the same batch. Merge the two.
      const base = codec.decode(syncedText ?? "");
      if ("value" in base) reconcile(state, merge(base.value, clone(state, "live"), theirs) as T);
    }
  }

  effect(() => {
    changeCount.get();
    untrack(applyStoredValue);
    // Encoding reads every saved property, so the effect tracks them all.
    const text = item.encode(state);
    if (text === undefined || text === syncedText) return;
    syncedText = text;
    item.write(state, text);
    lastApplied = item.current.peek();
  });
  return state;
}

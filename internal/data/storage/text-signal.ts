// One signal for the raw text of each storage item. All `persisted` and `persistedStore` calls with the same storage
// and key share that signal, and writes from other tabs update it.

import { batch } from "../../reactive/graph.js";
import { Readable, writeIfChanged } from "../../reactive/values.js";
import { createStorageErrorCatcher, reloadOnPageRestore, type StorageLike } from "./access.js";
import { WeakList, whenCollected } from "./weak.js";

/** An item's latest text, which may not have been saved. Each write creates a new object, so that readers rerun. */
export interface LatestText {
  text: string | null;
}

/** The signals of each storage, by key. They are held weakly, so that unused keys cost no memory. */
const signalsByStorage = new WeakMap<object, Map<string, WeakRef<TextSignal>>>();
/** Strong references to the signals that must not be collected: those with subscribers, or with unsaved text. */
const retained = new Set<TextSignal>();

/** The text of one storage item. `null` means that there is no item. */
export class TextSignal extends Readable<LatestText> {
  /** The text that the storage was last seen to hold. */
  storedText: string | null = null;
  /**
   * Listeners that run before text from storage replaces the latest text. The new text may be unreadable, so each
   * listener decodes the outgoing text to keep as its fallback.
   */
  readonly beforeSync: WeakList<() => void> = new WeakList();

  setLatest(latest: LatestText): void {
    writeIfChanged(this, latest);
    this.watch();
  }

  /** Updates the signal with the `text` just read from storage. `undefined` means that the read failed. */
  syncFromStorage(text: string | null | undefined): void {
    if (text === undefined || text === this.storedText) return;
    for (const listener of this.beforeSync.members()) listener();
    this.storedText = text;
    this.setLatest({ text });
  }

  /**
   * Adds this signal to `retained`, or removes it. The method implements `Source.watch` in `reactive/graph.ts`, so the
   * graph also calls it when the signal gains its first subscriber or loses its last.
   */
  watch(): void {
    if (this.readers || this.value.text !== this.storedText) retained.add(this);
    else retained.delete(this);
  }
}

/** Rereads `key` from storage, or every key in use if `key` is `null`, in one batch. */
function syncSignals(storage: StorageLike, key: string | null): void {
  batch(() => {
    for (const [name, reference] of signalsByStorage.get(storage) ?? []) {
      if (key !== null && key !== name) continue;
      reference.deref()?.syncFromStorage(createStorageErrorCatcher("persisted", name)(() => storage.getItem(name)));
    }
  });
}

/** Rereads the storage instead of using the event's value, which may be older than a write from this tab. */
function onStorage({ storageArea, key }: StorageEvent): void {
  if (storageArea) syncSignals(storageArea, key);
}

function getSignals(storage: StorageLike | undefined): Map<string, WeakRef<TextSignal>> {
  // Without a storage, the signals are kept under `globalThis`, so that calls with the same key still share a value.
  const existing = signalsByStorage.get(storage ?? globalThis);
  if (existing) return existing;
  const signals = new Map<string, WeakRef<TextSignal>>();
  signalsByStorage.set(storage ?? globalThis, signals);
  // `reloadOnPageRestore` holds its argument weakly. Attaching `reload` to `signals` keeps it alive with the storage.
  if (storage) reloadOnPageRestore(Object.assign(signals, { reload: () => syncSignals(storage, null) }));
  return signals;
}

/** Returns the shared signal for `key` in `storage`, and creates it if needed. */
export function getTextSignal(storage: StorageLike | undefined, key: string): TextSignal {
  // Adding the same listener again does nothing, so repeated calls share one listener.
  if (storage) globalThis.addEventListener?.("storage", onStorage);
  const signals = getSignals(storage);
  const existing = signals.get(key)?.deref();
  if (existing) return existing;
  const signal = new TextSignal({ text: null });
  signals.set(key, new WeakRef(signal));
  // By the time this signal is collected, a new signal may have taken its key. That entry must stay.
  whenCollected(signal, () => signals.get(key)?.deref() ?? signals.delete(key));
  return signal;
}

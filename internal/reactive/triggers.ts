// Per-key dependency tracking, for selectors and stores. A trigger is a source that represents one key and holds no
// data. Triggers are created on demand, so a key uses memory only while something depends on it.

import { dev } from "./dev/hooks.js";
import { invalidateSource, readSignal, writeSignal } from "./graph.js";
import type { Source } from "./nodes.js";
import { currentRun } from "./scope.js";

export interface Trigger extends Source {
  /** The map that this trigger belongs to. */
  triggers: Triggers;
  /** The trigger's key in that map. */
  value: unknown;
  /** The object whose property the key names, if the trigger is a store's. */
  holder: object | undefined;
}

/** The triggers of one selector or store object, by key. */
export type Triggers = Map<unknown, Trigger>;

/** Makes the running effect or computed, if there is one, depend on `key`. */
export function trackKey(triggers: Triggers, key: unknown, holder?: object): void {
  if (currentRun > 0) readSignal(triggerFor(triggers, key, holder));
  dev?.noteKeyRead(() => triggerFor(triggers, key, holder));
}

/** Returns the trigger for `key`, and creates it if necessary. */
function triggerFor(triggers: Triggers, key: unknown, holder: object | undefined): Trigger {
  let trigger = triggers.get(key);
  if (!trigger) {
    trigger = {
      flags: 0,
      lastReadRun: 0,
      readers: undefined,
      lastReader: undefined,
      value: key,
      version: null,
      triggers,
      holder,
      watch,
    };
    triggers.set(key, trigger);
  }
  return trigger;
}

/** Notifies the effects and computeds that depend on `key`. */
export function triggerKey(triggers: Triggers, key: unknown): void {
  const trigger = triggers.get(key);
  if (!trigger) return;
  if (!trigger.readers) triggers.delete(key);
  // The value (the key) never changes. A new `{}` as the version is what makes the readers rerun.
  writeSignal(trigger, key, {});
}

/**
 * Removes a trigger from its map when its last reader unsubscribes. An unsubscribed computed may still have an edge to
 * the removed trigger. Invalidating the trigger makes that computed rerun and track a new trigger.
 */
function watch(this: Trigger, watched: boolean): void {
  if (watched || this.triggers.get(this.value) !== this) return;
  this.triggers.delete(this.value);
  invalidateSource(this);
}

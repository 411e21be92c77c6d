// Dependencies by key, for selectors and stores. A key takes memory only while something depends on it.

import { dev } from "./dev/hooks.js";
import { invalidateSource, readSignal, type Source, writeSignal } from "./graph.js";
import { currentRun } from "./scope.js";

interface Trigger extends Source {
  triggers: Triggers;
  /** Its key. */
  value: unknown;
}

export type Triggers = Map<unknown, Trigger>;

/** Makes the running effect or computed, if there is one, depend on `key`. */
export function trackKey(triggers: Triggers, key: unknown): void {
  if (currentRun > 0) readSignal(triggerFor(triggers, key));
  dev?.noteKeyRead(() => triggerFor(triggers, key));
}

function triggerFor(triggers: Triggers, key: unknown): Trigger {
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
      watch,
    };
    triggers.set(key, trigger);
  }
  return trigger;
}

export function triggerKey(triggers: Triggers, key: unknown): void {
  const trigger = triggers.get(key);
  if (!trigger) return;
  if (!trigger.readers) triggers.delete(key);
  writeSignal(trigger, key, {});
}

/** A computed that is not live may still hold a trigger that is let go. Expiring sends it back for a new one. */
function watch(this: Trigger, watched: boolean): void {
  if (watched || this.triggers.get(this.value) !== this) return;
  this.triggers.delete(this.value);
  invalidateSource(this);
}

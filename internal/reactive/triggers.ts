// Dependencies by key, for selectors and stores. A key takes memory only while something depends on it.

import { hooks } from "./dev/hooks.js";
import { expire, readSignal, type Source, write } from "./graph.js";
import { tracking } from "./scope.js";

declare const process: { env: { NODE_ENV?: string } };

interface Trigger extends Source {
  triggers: Triggers;
  /** Its key. */
  value: unknown;
}

export type Triggers = Map<unknown, Trigger>;

/** Makes the running effect or computed, if there is one, depend on `key`. */
export function trackKey(triggers: Triggers, key: unknown): void {
  if (tracking) readSignal(triggerFor(triggers, key));
  try {
    if (hooks && process.env.NODE_ENV !== "production") hooks.readKey(() => triggerFor(triggers, key));
  } catch {}
}

function triggerFor(triggers: Triggers, key: unknown): Trigger {
  let trigger = triggers.get(key);
  if (!trigger) {
    trigger = {
      flags: 0,
      readIn: 0,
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

export function wakeKey(triggers: Triggers, key: unknown): void {
  const trigger = triggers.get(key);
  if (!trigger) return;
  if (!trigger.readers) triggers.delete(key);
  write(trigger, key, {});
}

/** A computed that is not live may still hold a trigger that is let go. Expiring sends it back for a new one. */
function watch(this: Trigger, watched: boolean): void {
  if (watched || this.triggers.get(this.value) !== this) return;
  this.triggers.delete(this.value);
  expire(this);
}

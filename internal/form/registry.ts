// Records which fields and arrays the app has requested from a form, and whether each is rendered. `messages.ts` uses
// this to decide which field shows an error message. A field counts as rendered while its `error` has a subscriber.
//
// A "slot" is one position in the form's values (the "draft"). A "row" is the slot of an array item. See `slots.ts`.

import { SignalSet } from "../data/store/collections.js";
import { loggedBatch } from "../reactive/logged-batch.js";
import { onCleanup, signal } from "../reactive/primitives.js";
import { currentRun, owner } from "../reactive/scope.js";
import { keysOf } from "./paths.js";
import type { DraftSlot } from "./slots.js";

/** Where a field or an array is: a path from the root of the draft, or from a row. */
export interface FieldAddress {
  base: DraftSlot;
  path: string;
  isArray: boolean;
}

/** Returns the slot that an address leads to now. The read is tracked. */
export const slotAt = ({ base, path }: FieldAddress): DraftSlot => base.resolve(keysOf(path));

/** The fields, and perhaps arrays, that show the messages of one slot. */
interface MessageOwner {
  slot: DraftSlot;
  addresses: FieldAddress[];
}

interface Registry {
  /** Registers `address` for as long as the current scope lasts. */
  register(address: FieldAddress): void;
  /** Records whether anything is subscribed to the `error` at `address`. */
  setObserved(address: FieldAddress, isObserved: boolean): void;
  /**
   * Returns what shows a message about `slot`: a field or an array at that slot, or else the field at the nearest
   * ancestor. The read is tracked.
   */
  messageOwnerOf(slot: DraftSlot): MessageOwner | undefined;
  /**
   * Whether a rendered field would show a message about `slot`. Until some field has been rendered, every registered
   * field counts as rendered. The read is tracked.
   */
  isRendered(slot: DraftSlot): boolean;
}

/** The addresses that start at one `base` slot, each as its `addressKey`. */
interface Registrations {
  /** The registered addresses. */
  keys: SignalSet<string>;
  /** How many registrations each address has. */
  counts: Map<string, number>;
  /** The addresses whose `error` has a subscriber. */
  observed: Set<string>;
}

const addressKey = ({ path, isArray }: FieldAddress) => `${isArray ? "array" : "field"} ${path}`;

export function createRegistry(): Registry {
  const byBase = new WeakMap<DraftSlot, Registrations>();
  let wasEverObserved = false;
  /** Counts the changes to what is observed. */
  const observations = signal(0);
  let isNotificationQueued = false;

  function registrationsAt(base: DraftSlot): Registrations {
    if (!byBase.has(base)) byBase.set(base, { keys: new SignalSet(), counts: new Map(), observed: new Set() });
    return byBase.get(base)!;
  }

  /**
   * Returns the registered addresses that lead to `slot`, from the root or from any row around it. `kinds` lists the
   * values of `isArray` to look for.
   */
  function addressesOf(slot: DraftSlot, kinds: boolean[]): FieldAddress[] {
    const addresses: FieldAddress[] = [];
    const keys: string[] = [];
    for (const base of slot.withAncestors()) {
      if (base.canHaveFields) addresses.push(...kinds.map((isArray) => ({ base, path: keys.join("."), isArray })));
      keys.unshift(base.key());
    }
    return addresses.filter((address) => registrationsAt(address.base).keys.has(addressKey(address)));
  }

  function messageOwnerOf(own: DraftSlot): MessageOwner | undefined {
    for (const slot of own.withAncestors()) {
      // At the message's own slot, look for a field or an array. At an ancestor, look only for a field.
      const addresses = addressesOf(slot, slot === own ? [false, true] : [false]);
      if (addresses.length) return { slot, addresses };
    }
    return undefined;
  }

  return {
    messageOwnerOf,
    register(address) {
      const [{ keys, counts }, key] = [registrationsAt(address.base), addressKey(address)];
      counts.set(key, (counts.get(key) ?? 0) + 1);
      keys.add(key);
      // Inside an effect or a computed (`currentRun > 0`), the registration is permanent. Such a function requests its
      // field again on each run, and a clean-up would unregister the field between runs.
      if (!owner || currentRun > 0) return;
      onCleanup(() => {
        counts.set(key, counts.get(key)! - 1);
        if (!counts.get(key)) keys.delete(key);
      });
    },
    setObserved(address, isObserved) {
      wasEverObserved = true;
      registrationsAt(address.base).observed[isObserved ? "add" : "delete"](addressKey(address));
      // Notify later, because the graph calls this in the middle of changing its subscriptions.
      if (isNotificationQueued) return;
      isNotificationQueued = true;
      queueMicrotask(() => {
        isNotificationQueued = false;
        loggedBatch(() => observations.update((count) => count + 1));
      });
    },
    isRendered(slot) {
      observations.get();
      const isObserved = (address: FieldAddress) => registrationsAt(address.base).observed.has(addressKey(address));
      return !!messageOwnerOf(slot)?.addresses.some((address) => !wasEverObserved || isObserved(address));
    },
  };
}

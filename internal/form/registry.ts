// The fields and arrays that the app has asked a form for, and whether each is rendered. They decide where a message goes.

import { SignalSet } from "../data/store/collections.js";
import { loggedBatch } from "../reactive/logged-batch.js";
import { onCleanup, signal } from "../reactive/primitives.js";
import { currentRun, owner } from "../reactive/scope.js";
import type { DraftSlot } from "./slots.js";

/** Where a field or an array is: a path from the root of the draft, or from a row. */
export interface FieldAddress {
  base: DraftSlot;
  path: string;
  isArray: boolean;
}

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
  /** Who shows a message about `slot`: a field or an array at that slot, else the nearest field around it. Tracks. */
  messageOwnerOf(slot: DraftSlot): MessageOwner | undefined;
  /** Whether a message about `slot` would be seen. While no field has ever been rendered, any field counts. Tracks. */
  isRendered(slot: DraftSlot): boolean;
}

/** What is registered at one base, by `addressKey`. */
interface Registrations {
  keys: SignalSet<string>;
  counts: Map<string, number>;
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

  /** The registered addresses that lead to `slot`, from the root or from any row around it. */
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
      // A live function asks for its field again on each run, and must not unregister the field in between.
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

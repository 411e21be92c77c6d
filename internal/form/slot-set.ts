// A reactive set of slots that does not keep its members alive. A removed row may be put back, so it stays a member,
// but it must not use memory once nothing can put it back.

import { batch } from "../reactive/graph.js";
import { Writable } from "../reactive/values.js";
import type { DraftSlot } from "./slots.js";

export class SlotSet {
  /** Increases with each `clear`. */
  readonly #generation = new Writable(1);
  /** A slot is a member if its signal holds the current generation. */
  readonly #marks = new WeakMap<DraftSlot, Writable<number>>();
  /** Whether a slot has been added since the last `clear`. */
  readonly wasUsed = new Writable(false);

  #markOf(slot: DraftSlot): Writable<number> {
    if (!this.#marks.has(slot)) this.#marks.set(slot, new Writable(0));
    return this.#marks.get(slot)!;
  }

  /** The read is tracked. */
  has(slot: DraftSlot): boolean {
    const mark = this.#markOf(slot).get();
    return mark > 0 && mark === this.#generation.get();
  }

  add(slot: DraftSlot): void {
    batch(() => {
      this.#markOf(slot).set(this.#generation.peek());
      this.wasUsed.set(true);
    });
  }

  delete(slot: DraftSlot): void {
    this.#marks.get(slot)?.set(0);
  }

  clear(): void {
    batch(() => {
      this.#generation.update((generation) => generation + 1);
      this.wasUsed.set(false);
    });
  }
}

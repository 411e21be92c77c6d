// Lenses: writable signals whose value is stored somewhere else, such as in other signals, in the URL, or in storage.

import { copy } from "../base/plain.js";
import type { ReadonlySignal, Signal } from "./types.js";
import { Writable } from "./values.js";

/** Resets several bound signals together, as the fields of a `form` are. See `dom/forms/reset.ts`. */
export interface ResetGroup {
  /** Called when a control is bound to the signal, with the control's scope as the owner. */
  addControl(control: Element): void;
  /**
   * Called as the reset of a `<form>` begins. Returns the function that does the reset. Signals that are reset together
   * have the same `prepareReset` function, which is called once for all of them.
   */
  prepareReset: (form: Element) => () => void;
}

/** A signal that delegates reads to `source` and writes to `save`. */
export class Lens<T> extends Writable<T> {
  declare source: ReadonlySignal<T>;
  declare save: (value: T) => void;
  /** If unset, the reset of a `<form>` writes the value that the signal had when its control was created. */
  declare resetGroup?: ResetGroup;
  /** Reading may return a normalized form of what was written, such as "1.00" for "1". True for a writable computed. */
  declare mayNormalize?: boolean;

  constructor(source: ReadonlySignal<T>, save: (value: T) => void) {
    super(undefined as T);
    this.source = source;
    this.save = save;
  }

  override get(): T {
    return this.source.get();
  }

  override peek(): T {
    return this.source.peek();
  }

  override set(value: T): void {
    this.save(value);
  }

  override mutate(fn: (draft: T) => unknown): void {
    const draft = copy(this.peek());
    fn(draft);
    this.save(draft);
  }
}

/** Creates a signal that reads from `source` and passes every write to `save`, which decides whether it is a change. */
export function lens<T>(source: ReadonlySignal<T>, save: (value: T) => void): Signal<T> {
  return new Lens(source, save);
}

/**
 * A signal for one property of a store. Its value may be mutated in place, and other signals may refer to the same
 * property.
 */
export class StoreField<T> extends Lens<T> {
  /** Returns one signal that is shared by all fields that currently refer to the same object and key. */
  declare sharedField: () => Signal<T>;
}

// A writable signal whose value is kept somewhere else: in other signals, in the URL, or in storage.

import { copy } from "../base/plain.js";
import type { ReadonlySignal, Signal } from "./types.js";
import { Writable } from "./values.js";

export class Lens<T> extends Writable<T> {
  declare source: ReadonlySignal<T>;
  declare save: (value: T) => void;
  /** What the reset of a form gives it. With nothing, that is the value with which its control was made. */
  declare initial?: () => T | undefined;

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

/** A signal that reads from `source` and hands every write to `save`, which decides whether it is a change. */
export function lens<T>(source: ReadonlySignal<T>, save: (value: T) => void): Signal<T> {
  return new Lens(source, save);
}

/** A computed with a setter. What it gives back may be another spelling of what it was given. */
export class WritableComputed<T> extends Lens<T> {}

/** Stands for a property of a store. Its value may change in place, and other signals may stand for the same property. */
export class StoreField<T> extends Lens<T> {
  /** The one signal of the property that it stands for now. */
  declare pin: () => Signal<T>;
}

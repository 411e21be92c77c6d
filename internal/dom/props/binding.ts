// The effect behind a reactive prop. It stores its target and setter in fields, so it needs no closure.

import { Effect, startEffect } from "../../reactive/graph.js";
import { retainShapes } from "../../reactive/shapes.js";
import { read } from "../../reactive/values.js";

/** Writes one value to the DOM. The return value is passed as `previous` to the next call. */
export type Setter<T, P = unknown> = (target: T, value: unknown, previous?: P) => P;

class PropBinding<T, P> extends Effect {
  declare target: T;
  declare set: Setter<T, P>;
  declare previous: P | undefined;

  constructor(input: unknown, target: T, set: Setter<T, P>, previous?: P) {
    super(input);
    this.target = target;
    this.set = set;
    this.previous = previous;
  }

  override run(): void {
    this.previous = this.set(this.target, read(this.input), this.previous);
  }
}

// Keep one unused instance alive, so that V8 keeps its optimized code for this class. See `reactive/shapes.ts`.
retainShapes(new PropBinding(undefined, undefined, String, undefined));

/** Calls `set` with the value of `input` (a constant, signal or function), immediately and whenever it changes. */
export function bindProp<T, P>(input: unknown, target: T, set: Setter<T, P>, previous?: P): void {
  startEffect(new PropBinding(input, target, set, previous));
}

// Classifies values for the code that copies, compares or stores data. A value's "kind" is its constructor.

import { constructorOf } from "../../base/plain.js";

type Kind = ReturnType<typeof constructorOf>;

/**
 * Maps `SignalMap` to `Map`, and `SignalSet` to `Set`. Each class registers itself on first use, so that an app that
 * does not use the classes does not bundle them.
 */
export const trackedKinds: Map<Kind, Kind> = /* @__PURE__ */ new Map();

/** Like `constructorOf`, but returns `Map` for a `SignalMap` and `Set` for a `SignalSet`. */
export function dataKindOf(value: unknown): Kind {
  const kind = constructorOf(value);
  return trackedKinds.get(kind) ?? kind;
}

/**
 * Returns the objects that `value` inherits from through `Object.create`, nearest first. The list stops before the
 * prototype of its class, so it is empty for an ordinary object.
 */
export function ancestorsOf(value: object): object[] {
  const ancestors: object[] = [];
  const classPrototype = constructorOf(value)?.prototype;
  for (
    let prototype = Object.getPrototypeOf(value);
    prototype && prototype !== classPrototype;
    prototype = Object.getPrototypeOf(prototype)
  ) {
    ancestors.push(prototype);
  }
  return ancestors;
}

// Telling kinds of data apart, for the code that copies, compares or stores it.

import { constructorOf } from "../../base/plain.js";

type Kind = ReturnType<typeof constructorOf>;

/** Leads from `SignalMap` to `Map`, and from `SignalSet` to `Set`. They enter themselves, so an app without them has no byte of them. */
export const trackedKinds: Map<Kind, Kind> = /* @__PURE__ */ new Map();

/** `kindOf`, but a tracked collection counts as the plain one. */
export function dataKindOf(value: unknown): Kind {
  const kind = constructorOf(value);
  return trackedKinds.get(kind) ?? kind;
}

/** The prototypes that stand between an object made by `Object.create` and that of its class, nearest first. */
export function ancestorsOf(value: object): object[] {
  const ancestors: object[] = [];
  const end = constructorOf(value)?.prototype;
  for (let above = Object.getPrototypeOf(value); above && above !== end; above = Object.getPrototypeOf(above)) {
    ancestors.push(above);
  }
  return ancestors;
}

// Deep copies of stores and of the data that they can hold.

import { constructorOf, copyWith, defineValue } from "../../base/plain.js";
import { dataKindOf } from "./kinds.js";
import { isAssignable, isStore, trackContents, unwrap, wrap } from "./proxy.js";

/**
 * Returns a deep copy of plain objects, arrays, Dates, Maps and Sets, including `SignalMap` and `SignalSet`. Other
 * values are kept by reference. The caller tracks everything that is copied.
 *
 * A "plain" copy is not reactive. A "live" copy has getters, stores and signal collections where the original does.
 */
export function clone<T>(root: T, mode: "plain" | "live"): T {
  const isLive = mode === "live";
  return copyWith(root, {
    create: (value) => emptyLike(value, isLive),
    fill: (to, from, cloneOf) =>
      !isLive && isStore(from) && isAssignable(unwrap(from))
        ? assignProperties(to, from, cloneOf)
        : copyProperties(to, from, cloneOf, isLive),
    wrap: (copy, value) => (isLive && isStore(value) ? wrap(copy) : copy),
  });
}

function emptyLike(value: unknown, isLive: boolean): object | undefined {
  const kind = dataKindOf(value);
  if (kind === Object) return Object.create(Object.getPrototypeOf(value));
  if (kind === Array) return new Array((value as unknown[]).length);
  if (kind === Date) return new Date(value as Date);
  if (kind === Map || kind === Set) return new (isLive ? constructorOf(value)! : kind)();
  return undefined;
}

/**
 * Defines each property instead of assigning it, so that `__proto__` is an ordinary key. That also keeps a large object
 * out of V8's dictionary mode, in which `assignProperties` is many times slower.
 */
function copyProperties(target: object, source: object, cloneOf: (value: unknown) => unknown, isLive: boolean): void {
  for (const key of Reflect.ownKeys(source)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(source, key);
    if (!descriptor?.enumerable) continue;
    if (isLive && descriptor.get) Object.defineProperty(target, key, descriptor);
    else defineValue(target, key, cloneOf(Reflect.get(source, key)));
  }
}

/** A faster `copyProperties` for a store, with one dependency and no proxy traps. A form runs it on each keystroke. */
function assignProperties(target: object, store: object, cloneOf: (value: unknown) => unknown): void {
  const copy = Object.assign(target, trackContents(store)) as Record<string, unknown>;
  for (const key in copy) {
    const value = copy[key];
    if (typeof value === "object" && Object.hasOwn(copy, key)) copy[key] = cloneOf(wrap(value));
  }
}

// Deep copies of stores and of the data that they can hold.

import { constructorOf, copyWith } from "../../base/plain.js";
import { dataKindOf } from "./kinds.js";
import { isStore, trackContents, wrap } from "./proxy.js";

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
      !isLive && isStore(from) ? copyStoreValues(to, from, cloneOf) : copyProperties(to, from, cloneOf, isLive),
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

function copyProperties(target: object, source: object, cloneOf: (value: unknown) => unknown, isLive: boolean): void {
  for (const key of Reflect.ownKeys(source)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(source, key);
    if (!descriptor?.enumerable) continue;
    if (isLive && descriptor.get) Object.defineProperty(target, key, descriptor);
    else define(target, key, cloneOf(Reflect.get(source, key)));
  }
}

/** Like `copyProperties` for a plain copy of a store, but with one dependency, and no proxy trap for a primitive. */
function copyStoreValues(target: object, store: object, cloneOf: (value: unknown) => unknown): void {
  const raw = trackContents(store);
  const symbols = Object.getOwnPropertySymbols(raw).filter((key) =>
    Object.prototype.propertyIsEnumerable.call(raw, key),
  );
  for (const key of [...Object.keys(raw), ...symbols]) {
    // With the store as the receiver, a getter's reads are tracked.
    const value = Reflect.get(raw, key, store);
    define(target, key, typeof value === "object" ? cloneOf(wrap(value)) : value);
  }
}

/** Creates an own property. An inherited key such as `__proto__` is defined, because assigning could run a setter. */
function define(target: object, key: string | symbol, value: unknown): void {
  if (key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  else (target as Record<PropertyKey, unknown>)[key] = value;
}

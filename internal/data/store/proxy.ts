// The proxies behind `store`. Each plain object or array has one proxy, which tracks reads by property.
//
// `trackKey` subscribes the running effect to one key of a `Triggers` map. `triggerKey` notifies that key's readers.

import { constructorOf } from "../../base/plain.js";
import { dev } from "../../reactive/dev/hooks.js";
import { batch } from "../../reactive/graph.js";
import { untrack } from "../../reactive/primitives.js";
import { type Triggers, trackKey, triggerKey } from "../../reactive/triggers.js";

type PropertyName = string | symbol;

const proxies = new WeakMap<object, object>();
const originals = new WeakMap<object, object>();

/** The key that is tracked by reads of an object's key list, such as `Object.keys`. */
const KEYS = Symbol("keys");
const MUTATING_METHODS = new Set<unknown>([
  "push",
  "pop",
  "shift",
  "unshift",
  "splice",
  "sort",
  "reverse",
  "fill",
  "copyWithin",
]);
const SEARCH_METHODS = new Set<unknown>(["includes", "indexOf", "lastIndexOf"]);

/** Returns whether `value` is a store proxy, which includes an object or array read from a store. */
export const isStore = (value: unknown): boolean => originals.has(value as object);

/** Returns the object behind a store proxy. Returns any other value unchanged. */
export const unwrap = <T>(value: T): T => (originals.get(value as object) as T | undefined) ?? value;

/** The key whose readers are notified of every change to an object's own properties. */
const CONTENTS = Symbol("contents");

/** Subscribes to all the properties of a store object with one dependency, and returns the object behind the proxy. */
export function trackContents<T extends object>(store: T): T {
  if (isStore(store)) Reflect.get(store, CONTENTS);
  return unwrap(store);
}

/** Caches the objects that have passed `isAssignable`. Defining a new key or a getter removes an object. */
const assignable = new WeakSet<object>();

/**
 * Whether the object behind a store can be copied by plain assignment. It cannot if it has a getter, which needs the
 * store as `this`, or a symbol key. Nor can it if an assignment could reach an inherited property, as with the key
 * `__proto__` or with an object from `Object.create`.
 */
export function isAssignable(object: object): boolean {
  const isPlainKey = (key: PropertyName) =>
    typeof key === "string" && !(key in Object.prototype) && !Reflect.getOwnPropertyDescriptor(object, key)!.get;
  if (!Array.isArray(object) && Object.getPrototypeOf(object) !== Object.prototype) return false;
  if (!assignable.has(object) && Reflect.ownKeys(object).every(isPlainKey)) assignable.add(object);
  return assignable.has(object);
}

/**
 * Returns the proxy for a plain object or array, and creates it on first use. Returns any other value unchanged. A
 * frozen object cannot change, so no proxy is created for it.
 */
export function wrap<T>(value: T): T {
  const kind = constructorOf(value);
  const object = value as object;
  if ((kind !== Object && kind !== Array) || originals.has(object)) return value;
  if (!proxies.has(object)) {
    if (Object.isFrozen(object)) return value;
    const proxy = new Proxy(object, new StoreHandler());
    proxies.set(object, proxy);
    originals.set(proxy, object);
  }
  return proxies.get(object) as T;
}

/** The proxy handler of one object. */
class StoreHandler implements ProxyHandler<object> {
  /** Tracks reads of each property's value. */
  values: Triggers = new Map();
  /** Tracks checks of whether a key exists, and reads of the key list (`KEYS`). Created on first use. */
  presence: Triggers | undefined;

  get(target: object, key: PropertyName, receiver: unknown): unknown {
    const value = Reflect.get(target, key, receiver);
    if (Array.isArray(target) && typeof value === "function" && !Object.hasOwn(target, key)) {
      if (MUTATING_METHODS.has(key)) return (...args: unknown[]) => this.callMethod(target, key, receiver, args);
      if (SEARCH_METHODS.has(key))
        return (item: unknown, ...rest: unknown[]) => value.call(receiver, wrap(item), ...rest);
      return value;
    }
    trackKey(this.values, key, target);
    if (typeof value !== "object") return value;
    // A proxy must return the exact value of a non-configurable, non-writable property, so that value is not wrapped.
    const existing = Reflect.getOwnPropertyDescriptor(target, key);
    return existing && (existing.configurable || existing.writable) ? wrap(value) : value;
  }

  has(target: object, key: PropertyName): boolean {
    this.trackPresence(key);
    return Reflect.has(target, key);
  }

  ownKeys(target: object): PropertyName[] {
    this.trackPresence(KEYS);
    return Reflect.ownKeys(target);
  }

  getOwnPropertyDescriptor(target: object, key: PropertyName): PropertyDescriptor | undefined {
    this.trackPresence(key);
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  set(target: object, key: PropertyName, value: unknown, receiver: unknown): boolean {
    const existing = Reflect.getOwnPropertyDescriptor(target, key);
    if (existing?.get || existing?.set) return batch(() => Reflect.set(target, key, value, receiver));
    if (existing && !existing.writable) return false;
    // Both paths below define the property instead of assigning it, so that `__proto__` is an ordinary key. If the
    // receiver is not this store, the property is defined on the receiver. An object that inherits from the store then
    // gets an own property, and a proxy around the store forwards the write back to the store.
    if (unwrap(receiver) !== target) return untrack(() => Reflect.set(Object.create(null), key, value, receiver));
    return this.defineProperty(target, key, {
      ...(existing ?? { writable: true, enumerable: true, configurable: true }),
      value: unwrap(value),
    });
  }

  defineProperty(target: object, key: PropertyName, descriptor: PropertyDescriptor): boolean {
    if (descriptor.get || !Object.hasOwn(target, key)) assignable.delete(target);
    const isArrayLength = key === "length" && Array.isArray(target);
    const keys = isArrayLength ? this.trackedIndexes(Number(descriptor.value), target.length) : [key];
    return this.mutate(target, keys, () => Reflect.defineProperty(target, key, descriptor));
  }

  deleteProperty(target: object, key: PropertyName): boolean {
    return this.mutate(target, [key], () => Reflect.deleteProperty(target, key));
  }

  trackPresence(key: PropertyName): void {
    this.presence ??= new Map();
    trackKey(this.presence, key);
  }

  /**
   * Calls a mutating array method in one batch. The call is untracked, so that an effect that calls `push` does not
   * subscribe to `length`.
   */
  callMethod(target: unknown[], name: PropertyName, receiver: unknown, args: unknown[]): unknown {
    const array = receiver as unknown[];
    return batch(() => {
      if (name === "sort") return sortInPlace(array, args[0] as Comparator);
      return untrack(() => {
        if (unwrap(array) === target) {
          // These methods run on the raw array, for speed. `push` changes no existing key, hence the empty list.
          if (name === "push") return this.mutate(target, [], () => target.push(...args.map(unwrap)));
          if (name === "pop") return wrap(this.moveItems(target, target.length - 1, () => target.pop()));
          if (name === "shift") return wrap(this.moveItems(target, 0, () => target.shift()));
          if (name === "unshift") return this.moveItems(target, 0, () => target.unshift(...args.map(unwrap)));
          if (name === "splice") return this.splice(target, args);
        }
        return Reflect.apply(Reflect.get(target, name), array, args);
      });
    });
  }

  splice(target: unknown[], args: unknown[]): unknown[] {
    const { length } = target;
    const clamp = (value: number, limit: number) => Math.max(0, Math.min(Math.trunc(value) || 0, limit));
    const offset = Math.trunc(Number(args[0]));
    const start = clamp(offset < 0 ? length + offset : offset, length);
    const count = clamp(args.length === 1 ? length : Number(args[1]), length - start);
    const items = args.slice(2).map(unwrap);
    // No items shift, so splicing through the proxy runs traps only for the replaced items.
    if (count === items.length) return target.splice.call(wrap(target), start, count, ...items);
    return this.moveItems(target, start, () => target.splice(start, count, ...items)).map(wrap);
  }

  /** Runs `apply`, which moves every item from `start` on. It works on the raw array, to avoid a trap per item. */
  moveItems<T>(target: unknown[], start: number, apply: () => T): T {
    return this.mutate(target, this.trackedIndexes(start, target.length), apply);
  }

  /**
   * Returns the tracked indexes from `start` up to but excluding `end`. It iterates over that range or over the tracked
   * keys, whichever is smaller.
   */
  trackedIndexes(start: number, end: number): string[] {
    const { values, presence } = this;
    const indexes: string[] = [];
    if (end - start <= values.size + (presence?.size ?? 0)) {
      for (let index = Math.max(start, 0); index < end; index++) {
        const key = String(index);
        if (values.has(key) || presence?.has(key)) indexes.push(key);
      }
    } else {
      for (const key of new Set([...values.keys(), ...(presence?.keys() ?? [])])) {
        if (typeof key === "string" && Number(key) >= start && Number(key) < end) indexes.push(key);
      }
    }
    return indexes;
  }

  /** Runs `apply`, which may change `keys` and resize an array. Then notifies the readers of whatever changed. */
  mutate<T>(target: object, keys: PropertyName[], apply: () => T): T {
    const lengthOf = () => (Array.isArray(target) ? target.length : 0);
    const oldLength = lengthOf();
    const before = keys.map((key) => Reflect.getOwnPropertyDescriptor(target, key));
    return batch(() => {
      try {
        return apply();
      } finally {
        // Notify even if `apply` throws, because it may have done part of its work.
        for (let index = 0; index < keys.length; index++) this.notifyIfChanged(target, keys[index]!, before[index]);
        if (lengthOf() !== oldLength) {
          for (const key of this.trackedIndexes(oldLength, lengthOf())) this.notifyIfChanged(target, key, undefined);
          triggerKey(this.values, "length");
          triggerKey(this.values, CONTENTS);
          if (this.presence) triggerKey(this.presence, KEYS);
        }
      }
    });
  }

  notifyIfChanged(target: object, key: PropertyName, before: PropertyDescriptor | undefined): void {
    const after = Reflect.getOwnPropertyDescriptor(target, key);
    const isSame = Object.is(unwrap(before?.value), unwrap(after?.value)) && before?.get === after?.get;
    if (!isSame && this.values.has(key)) dev?.noteKeyChange(before?.value, after?.value);
    // `!before !== !after` means that the property was added or deleted, which matters even if its value is undefined.
    if (!isSame || !before !== !after) {
      triggerKey(this.values, key);
      triggerKey(this.values, CONTENTS);
    }
    if (this.presence && before?.enumerable !== after?.enumerable) {
      triggerKey(this.presence, key);
      triggerKey(this.presence, KEYS);
    }
  }
}

// Development warnings skip these methods in a stack trace, in order to point to the app's line.
dev?.addLibraryFrames(StoreHandler);

type Comparator = ((a: unknown, b: unknown) => number) | undefined;

/** Sorts a copy and writes it back, so that the comparator's reads are tracked but reads of the array are not. */
function sortInPlace(array: unknown[], comparator: Comparator): unknown[] {
  const sorted = untrack(() => array.slice()).sort(comparator);
  untrack(() => {
    for (let index = 0; index < sorted.length; index++) {
      if (index in sorted) array[index] = sorted[index];
      else delete array[index];
    }
  });
  return array;
}

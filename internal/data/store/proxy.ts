// The proxies behind `store`: one for each plain object or array, tracked by property.

import { constructorOf } from "../../base/plain.js";
import { dev } from "../../reactive/dev/hooks.js";
import { batch } from "../../reactive/graph.js";
import { untrack } from "../../reactive/primitives.js";
import { type Triggers, trackKey, triggerKey } from "../../reactive/triggers.js";

type PropertyName = string | symbol;

const proxies = new WeakMap<object, object>();
const originals = new WeakMap<object, object>();

/** Stands for the set of an object's keys. */
const KEYS = Symbol("keys");
const CHANGING_METHODS = new Set<unknown>([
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
const SEARCHING_METHODS = new Set<unknown>(["includes", "indexOf", "lastIndexOf"]);

export const isStore = (value: unknown): boolean => originals.has(value as object);

const unwrap = (value: unknown): unknown => originals.get(value as object) ?? value;

/** The one proxy of a plain object or array. A frozen one cannot change, so it needs none. */
export function wrap<T>(value: T): T {
  const kind = constructorOf(value);
  const object = value as object;
  if ((kind !== Object && kind !== Array) || originals.has(object)) return value;
  if (!proxies.has(object)) {
    if (Object.isFrozen(object)) return value;
    const proxy = new Proxy(object, new Tracker());
    proxies.set(object, proxy);
    originals.set(proxy, object);
  }
  return proxies.get(object) as T;
}

/** The proxy handler of one object. */
class Tracker implements ProxyHandler<object> {
  values: Triggers = new Map();
  /** Readers of whether a key is there, and of KEYS. */
  shape: Triggers | undefined;

  get(target: object, key: PropertyName, receiver: unknown): unknown {
    const value = Reflect.get(target, key, receiver);
    if (Array.isArray(target) && typeof value === "function" && !Object.hasOwn(target, key)) {
      if (CHANGING_METHODS.has(key)) return (...args: unknown[]) => this.callMethod(target, key, receiver, args);
      if (SEARCHING_METHODS.has(key))
        return (item: unknown, ...rest: unknown[]) => value.call(receiver, wrap(item), ...rest);
      return value;
    }
    trackKey(this.values, key);
    if (typeof value !== "object") return value;
    // A proxy must give the very value of a property that can never change.
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    return own && (own.configurable || own.writable) ? wrap(value) : value;
  }

  has(target: object, key: PropertyName): boolean {
    this.trackShape(key);
    return Reflect.has(target, key);
  }

  ownKeys(target: object): PropertyName[] {
    this.trackShape(KEYS);
    return Reflect.ownKeys(target);
  }

  getOwnPropertyDescriptor(target: object, key: PropertyName): PropertyDescriptor | undefined {
    this.trackShape(key);
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  set(target: object, key: PropertyName, value: unknown, receiver: unknown): boolean {
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    if (own?.get || own?.set) return batch(() => Reflect.set(target, key, value, receiver));
    if (own && !own.writable) return false;
    // Either way the property is defined, not assigned, so that `__proto__` is a key like any other.
    // What inherits from the store gets a property of its own, and a proxy around the store hands the write back.
    if (unwrap(receiver) !== target) return untrack(() => Reflect.set(Object.create(null), key, value, receiver));
    return this.defineProperty(target, key, {
      ...(own ?? { writable: true, enumerable: true, configurable: true }),
      value: unwrap(value),
    });
  }

  defineProperty(target: object, key: PropertyName, descriptor: PropertyDescriptor): boolean {
    const isCut = key === "length" && Array.isArray(target);
    const keys = isCut ? this.watchedIndexes(Number(descriptor.value), target.length) : [key];
    return this.change(target, keys, () => Reflect.defineProperty(target, key, descriptor));
  }

  deleteProperty(target: object, key: PropertyName): boolean {
    return this.change(target, [key], () => Reflect.deleteProperty(target, key));
  }

  trackShape(key: PropertyName): void {
    this.shape ??= new Map();
    trackKey(this.shape, key);
  }

  /** One update, and untracked, so that an effect which pushes does not come to depend on the length. */
  callMethod(target: unknown[], name: PropertyName, receiver: unknown, args: unknown[]): unknown {
    const array = receiver as unknown[];
    return batch(() => {
      if (name === "sort") return sortInPlace(array, args[0] as Comparer);
      return untrack(() => {
        if (unwrap(array) === target) {
          if (name === "push") return this.change(target, [], () => target.push(...args.map(unwrap)));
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
    const clamp = (value: number, most: number) => Math.max(0, Math.min(Math.trunc(value) || 0, most));
    const offset = Math.trunc(Number(args[0]));
    const start = clamp(offset < 0 ? length + offset : offset, length);
    const count = clamp(args.length === 1 ? length : Number(args[1]), length - start);
    const items = args.slice(2).map(unwrap);
    // Nothing moves, so the proxy sees no more than the items that are replaced.
    if (count === items.length) return target.splice.call(wrap(target), start, count, ...items);
    return this.moveItems(target, start, () => target.splice(start, count, ...items)).map(wrap);
  }

  /** Runs a method that moves every item from `start` on. It works on the array itself, to spare a trap for each item. */
  moveItems<T>(target: unknown[], start: number, apply: () => T): T {
    return this.change(target, this.watchedIndexes(start, target.length), apply);
  }

  /** The indexes from `start` up to `end` that have readers. It goes through the range or the readers, whichever is less. */
  watchedIndexes(start: number, end: number): string[] {
    const { values, shape } = this;
    const indexes: string[] = [];
    if (end - start <= values.size + (shape?.size ?? 0)) {
      for (let index = Math.max(start, 0); index < end; index++) {
        const key = String(index);
        if (values.has(key) || shape?.has(key)) indexes.push(key);
      }
    } else {
      for (const key of new Set([...values.keys(), ...(shape?.keys() ?? [])])) {
        if (typeof key === "string" && Number(key) >= start && Number(key) < end) indexes.push(key);
      }
    }
    return indexes;
  }

  /** Applies a change to `keys`, which may also resize an array, and wakes the readers of whatever it altered. */
  change<T>(target: object, keys: PropertyName[], apply: () => T): T {
    const lengthOf = () => (Array.isArray(target) ? target.length : 0);
    const oldLength = lengthOf();
    const before = keys.map((key) => Reflect.getOwnPropertyDescriptor(target, key));
    return batch(() => {
      try {
        return apply();
      } finally {
        // A method that fails may have done part of its work.
        for (let index = 0; index < keys.length; index++) this.compare(target, keys[index]!, before[index]);
        if (lengthOf() !== oldLength) {
          for (const key of this.watchedIndexes(oldLength, lengthOf())) this.compare(target, key, undefined);
          triggerKey(this.values, "length");
          if (this.shape) triggerKey(this.shape, KEYS);
        }
      }
    });
  }

  compare(target: object, key: PropertyName, before: PropertyDescriptor | undefined): void {
    const after = Reflect.getOwnPropertyDescriptor(target, key);
    const isSame = Object.is(unwrap(before?.value), unwrap(after?.value)) && before?.get === after?.get;
    if (!isSame && this.values.has(key)) dev?.noteKeyChange(before?.value, after?.value);
    if (!isSame || !before !== !after) triggerKey(this.values, key);
    if (this.shape && before?.enumerable !== after?.enumerable) {
      triggerKey(this.shape, key);
      triggerKey(this.shape, KEYS);
    }
  }
}

dev?.addLibraryFrames(Tracker);

type Comparer = ((a: unknown, b: unknown) => number) | undefined;

/** Sorts a copy and writes it back, so that the comparer's reads are tracked and the array's own are not. */
function sortInPlace(array: unknown[], comparer: Comparer): unknown[] {
  const sorted = untrack(() => array.slice()).sort(comparer);
  untrack(() => {
    for (let index = 0; index < sorted.length; index++) {
      if (index in sorted) array[index] = sorted[index];
      else delete array[index];
    }
  });
  return array;
}

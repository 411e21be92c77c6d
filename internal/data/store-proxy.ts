// The proxies behind `store`: one for each plain object or array, tracked by property.

import { batch, untrack } from "../../signals.js";
import { kindOf } from "../base/plain.js";
import { type Triggers, trackKey, wakeKey } from "../reactive/triggers.js";

const proxies = new WeakMap<object, object>();
const originals = new WeakMap<object, object>();

/** Stands for the set of an object's keys. */
const KEYS = Symbol();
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
  const kind = kindOf(value);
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

  get(target: object, key: string | symbol, proxy: unknown): unknown {
    const value = Reflect.get(target, key, proxy);
    if (Array.isArray(target) && typeof value === "function" && !Object.hasOwn(target, key)) {
      // One update, and untracked, so that an effect which pushes does not come to depend on the length.
      if (CHANGING_METHODS.has(key))
        return (...args: unknown[]) => batch(() => untrack(() => value.apply(proxy, args)));
      if (SEARCHING_METHODS.has(key))
        return (item: unknown, ...rest: unknown[]) => value.call(proxy, wrap(item), ...rest);
      return value;
    }
    trackKey(this.values, key);
    if (typeof value !== "object") return value;
    // A proxy must give the very value of a property that can never change.
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    return own && (own.configurable || own.writable) ? wrap(value) : value;
  }

  has(target: object, key: string | symbol): boolean {
    this.trackShape(key);
    return Reflect.has(target, key);
  }

  ownKeys(target: object): (string | symbol)[] {
    this.trackShape(KEYS);
    return Reflect.ownKeys(target);
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    this.trackShape(KEYS);
    return Reflect.getOwnPropertyDescriptor(target, key);
  }

  set(target: object, key: string | symbol, value: unknown, proxy: unknown): boolean {
    const own = Reflect.getOwnPropertyDescriptor(target, key);
    if (own?.get || own?.set) return batch(() => Reflect.set(target, key, value, proxy));
    if (own && !own.writable) return false;
    // Defined, not assigned, so that `__proto__` is a key like any other.
    return this.defineProperty(target, key, {
      ...(own ?? { writable: true, enumerable: true, configurable: true }),
      value: unwrap(value),
    });
  }

  defineProperty(target: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return this.change(target, key, () => Reflect.defineProperty(target, key, descriptor));
  }

  deleteProperty(target: object, key: string | symbol): boolean {
    return this.change(target, key, () => Reflect.deleteProperty(target, key));
  }

  trackShape(key: string | symbol): void {
    this.shape ??= new Map();
    trackKey(this.shape, key);
  }

  /** Applies a change to one property, and wakes the readers of whatever it altered. */
  change(target: object, key: string | symbol, apply: () => boolean): boolean {
    const lengthOf = () => (Array.isArray(target) ? target.length : 0);
    const before = Reflect.getOwnPropertyDescriptor(target, key);
    const oldLength = lengthOf();
    if (!apply()) return false;
    const after = Reflect.getOwnPropertyDescriptor(target, key);
    const wake = (name: unknown, reshaped: boolean) => {
      wakeKey(this.values, name);
      if (!reshaped || !this.shape) return;
      wakeKey(this.shape, name);
      wakeKey(this.shape, KEYS);
    };
    batch(() => {
      if (!before !== !after) wake(key, true);
      else if (!Object.is(unwrap(before?.value), unwrap(after?.value)) || before?.get !== after?.get) wake(key, false);
      if (lengthOf() !== oldLength) wake("length", true);
      for (let index = lengthOf(); index < oldLength; index++) wake(String(index), true);
    });
    return true;
  }
}

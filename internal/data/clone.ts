// Deep copies of what a store can hold.

import { kindOf } from "../base/plain.js";
import { dataKindOf } from "./kinds.js";

/**
 * Copies as `mutate` does, and also copies tracked collections: to plain ones, or with `keepTracked` to their own
 * class. It reads all that it copies, so the caller depends on it.
 */
export function clone<T>(root: T, keepTracked: boolean): T {
  const clones = new Map<unknown, object>();
  const cloneOf = (value: unknown): unknown => {
    const empty = clones.get(value) ?? emptyLike(value, keepTracked);
    if (empty) clones.set(value, empty);
    return empty ?? value;
  };
  const result = cloneOf(root);
  // The loop also visits what is added during it, which takes the place of recursion.
  for (const [source, target] of clones) fill(target, source as never, cloneOf);
  return result as T;
}

function emptyLike(value: unknown, keepTracked: boolean): object | undefined {
  const kind = dataKindOf(value);
  if (kind === Object) return Object.create(Object.getPrototypeOf(value));
  if (kind === Array) return new Array((value as unknown[]).length);
  if (kind === Date) return new Date(value as Date);
  if (kind === Map || kind === Set) return new (keepTracked ? kindOf(value)! : kind)();
  return undefined;
}

function fill(target: object, source: Map<unknown, unknown>, cloneOf: (value: unknown) => unknown): void {
  if (target instanceof Map) for (const [key, value] of source) target.set(key, cloneOf(value));
  else if (target instanceof Set) for (const value of source) target.add(cloneOf(value));
  else {
    for (const [key, value] of Object.entries(source)) define(target, key, cloneOf(value));
    for (const key of Object.getOwnPropertySymbols(source)) {
      if (Object.prototype.propertyIsEnumerable.call(source, key)) define(target, key, Reflect.get(source, key));
    }
  }
}

/** Assigning to a key that is inherited, such as `__proto__`, could run a setter. */
function define(target: object, key: string | symbol, value: unknown): void {
  if (key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  else Reflect.set(target, key, value);
}

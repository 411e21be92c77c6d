// Deep copies of what a store can hold.

import { constructorOf, copyWith } from "../../base/plain.js";
import { dataKindOf } from "./kinds.js";
import { isStore, wrap } from "./proxy.js";

/**
 * Copies as `mutate` does, and tracked collections too. A "plain" copy is inert data. A "live" one has getters,
 * stores and tracked collections where the original has. It reads all that it copies, so the caller depends on it.
 */
export function clone<T>(root: T, mode: "plain" | "live"): T {
  const isLive = mode === "live";
  return copyWith(root, {
    begin: (value) => emptyLike(value, isLive),
    fill: (to, from, cloneOf) => copyProperties(to, from, cloneOf, isLive),
    place: (made, value) => (isLive && isStore(value) ? wrap(made) : made),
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
    const own = Reflect.getOwnPropertyDescriptor(source, key);
    if (!own?.enumerable) continue;
    if (isLive && own.get) Object.defineProperty(target, key, own);
    else define(target, key, cloneOf(Reflect.get(source, key)));
  }
}

/** Assigning to a key that is inherited, such as `__proto__`, could run a setter. */
function define(target: object, key: string | symbol, value: unknown): void {
  if (key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
  else Reflect.set(target, key, value);
}

/// <reference lib="es2024" />
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// Helpers for plain data: identifying, deep-copying and comparing values.
//
// The directives above load the ES2024 and DOM types for any program that compiles this file, whatever its `lib` is.

/**
 * Returns the class that `value` is a direct instance of. Returns `Object` for an object with no prototype, and
 * `undefined` for a primitive or a function.
 */
export function constructorOf(value: unknown): (new () => object) | undefined {
  // `{}` stands in for a null prototype, so that the constructor is `Object`.
  return typeof value === "object" && value ? (Object.getPrototypeOf(value) ?? {}).constructor : undefined;
}

/** The callbacks that customize `copyWith`, which copies the entries of Maps and Sets itself. */
export interface Copier {
  /** Creates the object that will become the copy of `value`. Returns `undefined` to keep `value` by reference. */
  create(value: unknown): object | undefined;
  /** Copies the properties of `from` to `to`, using `copyOf` for nested values. It is not called for a Map or a Set. */
  fill(to: object, from: object, copyOf: (value: unknown) => unknown): void;
  /** Returns what to store in place of `value`, such as a proxy around its copy. The default is the copy itself. */
  wrap?(copied: object, value: unknown): unknown;
}

/** Returns a deep copy of `root`, created by the given `Copier`. Cycles and shared references are preserved. */
export function copyWith<T>(root: T, { create, fill, wrap }: Copier): T {
  const copies = new Map<unknown, object>();
  const copyOf = (value: unknown): unknown => {
    const copied = copies.get(value) ?? create(value);
    if (!copied) return value;
    copies.set(value, copied);
    return wrap?.(copied, value) ?? copied;
  };
  const result = copyOf(root);
  // Iterating a Map also visits entries added during the loop, so nested and cyclic data need no recursion.
  for (const [from, to] of copies) {
    if (to instanceof Map) for (const [key, value] of from as typeof to) to.set(key, copyOf(value));
    else if (to instanceof Set) for (const value of from as typeof to) to.add(copyOf(value));
    else fill(to, from as object, copyOf);
  }
  return result as T;
}

/** Copies plain objects, arrays, Maps, Sets and Dates. Instances of any other class are kept by reference. */
export const PLAIN_DATA_COPIER: Copier = {
  create(value) {
    const type = constructorOf(value);
    // Spreading copies a key named `__proto__` as an own property, so `fill` can assign to that key safely.
    if (type === Object) return { __proto__: Object.getPrototypeOf(value), ...(value as object) };
    if (type === Date) return new Date(value as Date);
    if (type === Array) return (value as unknown[]).slice();
    return type === Map || type === Set ? new type() : undefined;
  },
  fill(to, from, copyOf) {
    for (const [key, value] of Object.entries(from)) (to as Record<string, unknown>)[key] = copyOf(value);
  },
};

/** Deep-copies plain objects, arrays, Maps, Sets and Dates. Other values, and Map keys, are kept by reference. */
export function copy<T>(root: T): T {
  return copyWith(root, PLAIN_DATA_COPIER);
}

/** Creates an ordinary own property. Unlike an assignment, it treats `__proto__` as a key, and runs no setter. */
export function defineValue(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Whether `value` is a promise, or anything else with a `then` method. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Compares two values by their JSON. Use it only for small, JSON-safe data whose keys are in a fixed order. */
export function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/// <reference lib="es2024" />
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// What counts as plain data, and how to copy it.

/** The class that made `value` directly: `Object` for one with no prototype, nothing for a primitive. */
export function constructorOf(value: unknown): (new () => object) | undefined {
  return typeof value === "object" && value ? (Object.getPrototypeOf(value) ?? {}).constructor : undefined;
}

/** How one kind of deep copy treats what it meets. The members of a Map or a Set are copied alike by all. */
export interface Copier {
  /** The start of a copy, or nothing for a value that is carried over. */
  begin(value: unknown): object | undefined;
  fill(to: object, from: object, copyOf: (value: unknown) => unknown): void;
  /** What is to stand where `value` did, if not its copy as it is. */
  place?(made: object, value: unknown): unknown;
}

export function copyWith<T>(root: T, { begin, fill, place }: Copier): T {
  const copies = new Map<unknown, object>();
  const copyOf = (value: unknown): unknown => {
    const made = copies.get(value) ?? begin(value);
    if (!made) return value;
    copies.set(value, made);
    return place?.(made, value) ?? made;
  };
  const result = copyOf(root);
  // A Map's loop also visits what is added during it, so depth and cycles need no recursion.
  for (const [from, to] of copies) {
    if (to instanceof Map) for (const [key, value] of from as typeof to) to.set(key, copyOf(value));
    else if (to instanceof Set) for (const value of from as typeof to) to.add(copyOf(value));
    else fill(to, from as object, copyOf);
  }
  return result as T;
}

export const PLAIN_DATA_COPIER: Copier = {
  begin(value) {
    const kind = constructorOf(value);
    // Spreading keeps a key named `__proto__` an own key, so assigning to it below is safe.
    if (kind === Object) return { __proto__: Object.getPrototypeOf(value), ...(value as object) };
    if (kind === Date) return new Date(value as Date);
    if (kind === Array) return (value as unknown[]).slice();
    return kind === Map || kind === Set ? new kind() : undefined;
  },
  fill(to, from, copyOf) {
    for (const [key, value] of Object.entries(from)) (to as Record<string, unknown>)[key] = copyOf(value);
  },
};

/** A deep copy of objects, arrays, Maps, Sets and Dates. All else is carried over, as are the keys of a Map. */
export function copy<T>(root: T): T {
  return copyWith(root, PLAIN_DATA_COPIER);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** For small data that is all JSON, with its keys in a fixed order. */
export function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

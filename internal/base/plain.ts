/// <reference lib="es2024" />
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// What counts as plain data, and how to copy it.

/** The class that made `value` directly: `Object` for one with no prototype, nothing for a primitive. */
export function kindOf(value: unknown): (new () => object) | undefined {
  return typeof value === "object" && value ? (Object.getPrototypeOf(value) ?? {}).constructor : undefined;
}

/** A deep copy of objects, arrays, Maps, Sets and Dates. All else is carried over, as are the keys of a Map. */
export function copy<T>(root: T): T {
  const copies = new Map<unknown, unknown>();
  const shell = (value: unknown): unknown => {
    const kind = kindOf(value);
    if (!copies.has(value)) {
      // Spreading keeps a key named `__proto__` an own key, so assigning to it below is safe.
      if (kind === Object) copies.set(value, { __proto__: Object.getPrototypeOf(value), ...(value as object) });
      if (kind === Date) copies.set(value, new Date(value as Date));
      if (kind === Array) copies.set(value, (value as unknown[]).slice());
      if (kind === Map || kind === Set) copies.set(value, new kind());
    }
    return copies.get(value) ?? value;
  };
  const result = shell(root);
  // A Map's loop also visits what is added during it, so depth and cycles need no recursion.
  for (const [from, to] of copies) {
    if (to instanceof Map) for (const [key, value] of from as typeof to) to.set(key, shell(value));
    else if (to instanceof Set) for (const value of from as typeof to) to.add(shell(value));
    else for (const [key, value] of Object.entries(from as object)) (to as Record<string, unknown>)[key] = shell(value);
  }
  return result as T;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** For small data that is all JSON, with its keys in a fixed order. */
export function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

// The paths of a form's fields, such as "at.city" and "items.0.count": their types, and how to read one.

/** The types that a path does not go into. */
type PathEnd =
  | string
  | number
  | boolean
  | bigint
  | null
  | undefined
  | Date
  | Blob
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>;

/** Every path into `T`. Paths have at most eight steps, so that a recursive type has a finite number of them. */
export type FieldPath<T, Steps extends unknown[] = []> = unknown extends T
  ? string
  : Steps["length"] extends 8
    ? never
    : T extends PathEnd
      ? never
      : T extends readonly (infer Item)[]
        ? `${number}` | `${number}.${FieldPath<Item, [...Steps, 0]>}`
        : { [K in keyof T & string]: K | `${K}.${FieldPath<T[K], [...Steps, 0]>}` }[keyof T & string];

/** The type of the value at the single key `K` of `T`. */
type Step<T, K> = T extends readonly (infer Item)[] ? Item : K extends keyof T ? T[K] : undefined;

/** The type of the value at `Path` in `T`. */
export type FieldValue<T, Path> = Path extends `${infer K}.${infer Rest}`
  ? FieldValue<Step<T, K>, Rest>
  : Step<T, Path>;

/** The paths into `T` that lead to an array. */
export type ArrayPath<T, Path = FieldPath<T>> = unknown extends T
  ? string
  : Path extends string
    ? [NonNullable<FieldValue<T, Path>>] extends [readonly unknown[]]
      ? Path
      : never
    : never;

/** The type of the items of the array at `Path` in `T`. */
export type ArrayItem<T, Path> = NonNullable<FieldValue<T, Path>> extends readonly (infer Item)[] ? Item : unknown;

/** Splits a path into its keys. The empty path has none. */
export const keysOf = (path: string): string[] => (path ? path.split(".") : []);

/** Returns the value that `keys` lead to in `root`, or `undefined` if a step is missing, as after a row's removal. */
export function valueAt(root: unknown, keys: string[]): unknown {
  return keys.reduce<unknown>(
    (value, key) =>
      value && typeof value === "object" && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    root,
  );
}

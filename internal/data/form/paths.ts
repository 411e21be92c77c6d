// The paths of a form's fields, such as "at.city" and "items.0.count": their types, and what they lead to.

type Leaf =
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

/** Every path into `T`, eight steps deep at most, so that a type which holds itself comes to an end. */
export type FieldPath<T, Steps extends unknown[] = []> = unknown extends T
  ? string
  : Steps["length"] extends 8
    ? never
    : T extends Leaf
      ? never
      : T extends readonly (infer Item)[]
        ? `${number}` | `${number}.${FieldPath<Item, [...Steps, 0]>}`
        : { [K in keyof T & string]: K | `${K}.${FieldPath<T[K], [...Steps, 0]>}` }[keyof T & string];

type Step<T, K> = T extends readonly (infer Item)[] ? Item : K extends keyof T ? T[K] : undefined;

export type FieldValue<T, Path> = Path extends `${infer K}.${infer Rest}`
  ? FieldValue<Step<T, K>, Rest>
  : Step<T, Path>;

/** What `keys` lead to in `root`, or nothing if the way ends before that, as after a row has been removed. */
export function valueAt(root: unknown, keys: string[]): unknown {
  return keys.reduce<unknown>(
    (value, key) =>
      value && typeof value === "object" && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined,
    root,
  );
}

/** `path`, and each of the paths that it is inside, longest first. */
export const enclosing = (path: string): string[] =>
  path.split(".").map((_, index, keys) => keys.slice(0, keys.length - index).join("."));

// The types that make a result or a body that JSON cannot hold a compile error. `base/json-loss.ts` makes the same check
// at run time.

/** The built-in types whose contents JSON does not see. */
type Opaque =
  | bigint
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | WeakMap<never, unknown>
  | WeakSet<never>
  | PromiseLike<unknown>
  | ArrayBufferLike
  | Blob
  | RegExp
  | ReadableStream
  | Response
  | FormData
  | URLSearchParams
  | { next(): unknown; [Symbol.iterator](): unknown }
  | AsyncIterable<unknown>;

/** Any object with a `name` and a `message` is an `Error` to TypeScript, so look for the optional members too. */
type IsError<T> = T extends Error ? ("stack" | "cause" extends keyof T ? true : false) : false;

/**
 * The parts of `T` that JSON cannot hold, or `never`. With `IsBody`, that includes a part such as a Date, which arrives as
 * a string where no string is accepted. `Depth` counts the levels, so that a recursive type ends.
 */
type Unsendable<T, IsBody, Depth extends unknown[] = [], Whole = T> = unknown extends T
  ? never
  : T extends string | number | boolean | null | undefined | symbol | ((...args: never) => unknown)
    ? never
    : T extends ArrayBufferView
      ? T
      : T extends { toJSON(): infer Serialized }
        ? [IsBody, Serialized extends Whole ? true : false] extends [true, false]
          ? T
          : never
        : T extends Opaque
          ? T
          : IsError<T> extends true
            ? T
            : Depth["length"] extends 8
              ? never
              : T extends readonly unknown[]
                ? Unsendable<T[number], IsBody, [...Depth, 0]>
                : T extends object
                  ? { [Key in keyof T]-?: Unsendable<T[Key], IsBody, [...Depth, 0]> }[keyof T]
                  : never;

/** Nothing more if `Parts` is `never`. Otherwise a type that no route has, whose member explains the error. */
type Refuse<Parts, Reason extends string> = [Parts] extends [never] ? unknown : { [Key in Reason]: Parts };

/** A result without the values that are no JSON in the first place. A returned error counts as thrown. */
export type JsonResult<Result> = Result extends Response | Blob | ReadableStream | AsyncIterable<unknown>
  ? never
  : IsError<Result> extends true
    ? never
    : Result;

/** The results that are sent as bytes. The last is a stream of `node:stream`. */
export type ByteResult = Blob | ReadableStream | { pipe: (...args: never) => unknown };

type EventValue<Result> = Result extends ByteResult ? never : Result extends AsyncIterable<infer Value> ? Value : never;

export type CheckResult<Result> = Refuse<
  Unsendable<[Exclude<Result, Error>] extends [never] ? Result : JsonResult<Result> | EventValue<Result>, false>,
  "JSON cannot hold this part of the result. Convert it to an array, a plain object or a string"
>;

export type CheckBody<Body> = Refuse<
  Unsendable<Body, true>,
  "A JSON body cannot hold this. Accept a string or an array, and convert that in the schema"
>;

type FieldItem = string | number | bigint | boolean | Date | Blob;
/** An array cannot hold `null`, which is sent as nothing, so that the later items would move up. */
type Nested<Value> = unknown extends Value
  ? never
  : Exclude<Value, FieldItem | readonly FieldItem[] | null | undefined>;

export type CheckForm<Form> = Refuse<
  Form extends object ? { [Name in keyof Form]-?: Nested<Form[Name]> }[keyof Form] : never,
  "A form's fields are flat. Accept text, and parse that in the schema"
>;

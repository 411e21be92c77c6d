// The types that carry an endpoint's route, input and result from the server to the page. Nothing here exists at run time.

import type { ByteResult, JsonResult } from "./wire-types.js";

/** The methods that an endpoint may have. */
export type HttpMethod = "GET" | "POST" | "PUT" | "PATCH" | "DELETE" | "HEAD" | "OPTIONS";

/** A handler in the table that `apiRoutes` returns. */
export type ApiHandler = (request: Request, server?: unknown) => Response | Promise<Response>;

/** A method, a space and a path, as in `"GET /api/notes/:id"`. */
export type EndpointRoute = `${HttpMethod} /${string}`;

/** The names of the params in a route. */
export type ParamName<Route> = Route extends `${string}/:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? Name | ParamName<`/${Tail}`>
    : Rest
  : never;

/** The query of an endpoint that has no schema for it. A repeated name has an array. */
export type RawQuery = Record<string, string | string[] | undefined>;

export type QueryItem = string | number | bigint | boolean | Date | null | undefined;

/** The query that a caller may pass if there is no schema for it. */
export type AnyQuery = Record<string, QueryItem | readonly QueryItem[]>;

/** The type that a Standard Schema accepts. A schema that does not say falls back to its output. */
export type InputOf<Schema> = Schema extends { "~standard": { types?: infer Types } }
  ? NonNullable<Types> extends { input: infer Input }
    ? Input
    : OutputOf<Schema>
  : never;

/** The type that a Standard Schema returns. */
export type OutputOf<Schema> = Schema extends { "~standard": { validate: (value: never) => infer Result } }
  ? Extract<Awaited<Result>, { issues?: undefined }> extends { value: infer Output }
    ? Output
    : unknown
  : never;

/** One route of an API. The type arguments say what a caller sends, and what the handler returns. */
export interface Endpoint<
  Route extends string = string,
  Body = unknown,
  Query = unknown,
  Result = unknown,
  Form = unknown,
> {
  readonly route: Route;
  /** Never set. It only carries the types to `apiClient`. */
  readonly "~types"?: { body: Body; query: Query; result: Result; form: Form };
}

/** The values that `JSON.stringify` leaves out of an object, and replaces with `null` in an array. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function that returns nothing yields `undefined`
type Unserializable = undefined | void | symbol | ((...args: never) => unknown);

type JsonItem<T> = T extends Unserializable ? null : AfterJson<T>;
type MayBeOmitted<T> = unknown extends T ? false : [Extract<T, Unserializable>] extends [never] ? false : true;
type JsonKey<T, Key extends keyof T, IsOptional> = Key extends symbol
  ? never
  : [T[Key]] extends [Unserializable]
    ? unknown extends T[Key]
      ? IsOptional extends false
        ? Key
        : never
      : never
    : MayBeOmitted<T[Key]> extends IsOptional
      ? Key
      : never;
type Flatten<T> = { [Key in keyof T]: T[Key] };

/** The type of a `T` after `JSON.stringify` and `JSON.parse`. For example, a `Date` becomes a string. */
export type AfterJson<T> = unknown extends T
  ? T
  : T extends string | number | boolean | null
    ? T
    : T extends { toJSON(): infer Serialized }
      ? AfterJson<Serialized>
      : T extends Unserializable
        ? undefined
        : T extends readonly unknown[]
          ? JsonArray<T>
          : JsonObject<T>;

type JsonArray<T extends readonly unknown[]> = number extends T["length"]
  ? JsonItem<T[number]>[]
  : { -readonly [Index in keyof T]: JsonItem<T[Index]> };

type JsonObject<T> = Flatten<
  { -readonly [Key in keyof T as JsonKey<T, Key, false>]: AfterJson<T[Key]> } & {
    -readonly [Key in keyof T as JsonKey<T, Key, true>]?: AfterJson<Exclude<T[Key], Unserializable>>;
  }
>;

/** What a caller gets for the results that are not one JSON value. */
type Streamed<Result> = Result extends ByteResult
  ? Blob
  : Result extends AsyncIterable<infer Value>
    ? AsyncIterable<JsonItem<Value>>
    : never;

/** What a caller gets from a handler that returns `Result`. The body of a `Response` is not known. */
export type ResultOf<Result> = unknown extends Result
  ? Result
  : [Result] extends [Response]
    ? unknown
    : AfterJson<JsonResult<Result>> | Streamed<Result>;

/**
 * What a call to the endpoint of `Api` at `Route` resolves to.
 * @example
 * type Note = EndpointResult<typeof api, "GET /api/notes/:id">;
 */
export type EndpointResult<Api extends readonly Endpoint[], Route extends Api[number]["route"]> = ResultOf<
  NonNullable<Extract<Api[number], { route: Route }>["~types"]>["result"]
>;

// The types of `endpoint`: what a handler and a check receive, and what is inferred from their results.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { BunRequest, Server } from "bun";
import type { StandardSchema } from "../data/standard-schema.js";
import type { Reply } from "./results.js";
import type { AnyQuery, Endpoint, EndpointRoute, InputOf, OutputOf, ParamName, RawQuery } from "./types.js";
import type { ByteResult, CheckBody, CheckForm, CheckResult } from "./wire-types.js";

/** The argument of a check. What earlier checks returned is added. */
export interface CheckContext {
  params: Record<string, string | undefined>;
  request: BunRequest;
  server: Server<unknown>;
  /** Aborts when the client leaves. For an event stream, it also aborts when the stream ends or the server stops. */
  signal: AbortSignal;
}

/** The argument of an endpoint's handler. What its checks returned is added. */
export interface EndpointContext<Route extends string = string, Body = undefined, Query = RawQuery, Form = undefined>
  extends Omit<CheckContext, "params"> {
  params: { [Name in ParamName<Route>]: string };
  /** The output of the query's schema. With no schema, each value is a string, or an array if its name is repeated. */
  query: Query;
  /** The output of the body's schema. With no schema it is `undefined`, and the handler may read `request` itself. */
  body: Body;
  /** The output of the form's schema. */
  form: Form;
}

type AnySchema = StandardSchema | undefined;

/** The options of an endpoint. Each schema may be any Standard Schema. */
export interface EndpointSchemas<
  BodySchema = AnySchema,
  QuerySchema = AnySchema,
  FormSchema = AnySchema,
  ResultSchema = AnySchema,
> {
  /** For a JSON body. */
  body?: BodySchema;
  query?: QuerySchema;
  /** For a multipart or urlencoded body, whose fields are flat. */
  form?: FormSchema;
  /** For the result, or for each value of an event stream. The schema's output is what is sent. */
  result?: ResultSchema;
  /** The largest body, in bytes. The default is the option of `apiRoutes` for a `body`, and 10 MB for a `form`. */
  maxBody?: number | undefined;
  /** For `openApi`. */
  summary?: string | undefined;
  /** For `openApi`. */
  tags?: readonly string[] | undefined;
  /** For `openApi`, as in `[{ bearer: [] }]`. It enforces nothing: a check does that. */
  security?: readonly Record<string, readonly string[]>[] | undefined;
}

type OutputOr<Schema, Otherwise = undefined> = Schema extends undefined ? Otherwise : OutputOf<Schema>;
type InputOr<Schema, Otherwise = undefined> = Schema extends undefined ? Otherwise : InputOf<Schema>;

/** A handler's result, without its promise and its `reply`. */
type Sent<Returned> =
  Awaited<Returned> extends infer Result ? (Result extends Reply<infer Value> ? Sent<Value> : Result) : never;

type Sendable<T> = T | Response | AsyncIterable<T> | Reply<T | Promise<T> | AsyncIterable<T>>;
/** What a handler may return, if the schema of its result accepts `T`. */
type Returnable<T> = Sendable<T> | Promise<Sendable<T>>;

/**
 * The type of a handler. Since this is a conditional type, TypeScript resolves it before it looks at the handler, and so
 * knows which literals the result's schema wants.
 */
type HandlerOf<Context, Returned, Schema> = [Schema] extends [undefined]
  ? (context: Context) => Returned
  : (context: Context) => Returned & Returnable<InputOf<Schema>>;

/** What is sent for a handler that returns `Result`, given the schema of its result. */
type ResultBy<Schema, Result> = [Schema] extends [undefined]
  ? Result
  : unknown extends Result
    ? OutputOf<Schema>
    : [Extract<Exclude<Result, ByteResult>, AsyncIterable<unknown>>] extends [never]
      ? OutputOf<Schema>
      : AsyncIterable<OutputOf<Schema>>;

// biome-ignore lint/suspicious/noConfusingVoidType: a check may have no `return` at all
type NoResult = undefined | void;
type CheckOutcome = (object & { [Name in keyof EndpointContext]?: never }) | Response | NoResult;

/** The members that a check adds. If the check may also return nothing, they are optional. */
type AddedBy<Outcome, Members = Exclude<Outcome, Response | NoResult>> = [Members] extends [never]
  ? unknown
  : undefined extends Outcome
    ? Partial<Members>
    : Members;

/** `Earlier` with the members of `Later`, which replace those of the same name if they are present. */
type Merged<Earlier, Later> = Later extends unknown
  ? keyof Earlier & keyof Later extends never
    ? Earlier & Later
    : Omit<Earlier, keyof Later> &
        Omit<Later, keyof Earlier> & {
          [Name in keyof Earlier & keyof Later]: undefined extends Later[Name]
            ? Earlier[Name] | Later[Name]
            : Later[Name];
        }
  : never;

/** The type of `endpoint`, and of what its `use` returns. `Added` has the members that the checks add. */
export interface EndpointFunction<Added = unknown> {
  /**
   * Describes one route of an API. The handler's result is sent as JSON, a Blob or a stream as bytes, the values of an
   * async generator as server-sent events, and `undefined` as a 204. A `Response` that is returned or thrown is sent as
   * it is.
   * @example
   * endpoint("GET /api/notes/:id", ({ params }) => notes.find(params.id) ?? problem(404));
   */
  <Route extends EndpointRoute, Returned>(
    route: Route & CheckResult<Sent<Returned>>,
    handler: (context: EndpointContext<Route> & Added) => Returned,
  ): Endpoint<Route, undefined, AnyQuery, Sent<Returned>, undefined>;
  /**
   * Describes one route of an API, whose input is validated before the handler runs. A failure is a 422.
   * @example
   * endpoint("POST /api/notes", { body: noteSchema }, ({ body }) => notes.add(body));
   */
  <
    Route extends EndpointRoute,
    Returned,
    BodySchema extends AnySchema = undefined,
    QuerySchema extends AnySchema = undefined,
    FormSchema extends AnySchema = undefined,
    ResultSchema extends AnySchema = undefined,
  >(
    route: Route &
      CheckResult<ResultBy<ResultSchema, Sent<Returned>>> &
      CheckBody<InputOf<BodySchema>> &
      CheckForm<InputOf<FormSchema>>,
    schemas: EndpointSchemas<BodySchema, QuerySchema, FormSchema, ResultSchema>,
    handler: HandlerOf<
      EndpointContext<Route, OutputOr<BodySchema>, OutputOr<QuerySchema, RawQuery>, OutputOr<FormSchema>> & Added,
      Returned,
      ResultSchema
    >,
  ): Endpoint<
    Route,
    InputOr<BodySchema>,
    InputOr<QuerySchema, AnyQuery>,
    ResultBy<ResultSchema, Sent<Returned>>,
    InputOr<FormSchema>
  >;
  /**
   * Returns a function like this one, whose endpoints run `check` before the body is read or any schema runs. What the
   * check returns is added to the handler's argument. A `Response` that it throws or returns is sent.
   * @example
   * const signedIn = endpoint.use(({ request }) => ({ user: userOf(request) }));
   */
  use<Outcome extends CheckOutcome | Promise<CheckOutcome>>(
    check: (context: CheckContext & Added) => Outcome,
  ): EndpointFunction<Merged<Added, AddedBy<Awaited<Outcome>>>>;
}

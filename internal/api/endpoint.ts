// `endpoint`: describes one route of a JSON API, and turns its handler into a handler for `Bun.serve`.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { BunRequest, Server } from "bun";
import { expectFunction, expectOptions, expectRange, invalidArgument } from "../base/errors.js";
import { isThenable } from "../base/plain.js";
import { createValidator, FieldErrors, type StandardSchema, type ValidationResult } from "../data/validation.js";
import { isEnabled, writeLine } from "../log/output.js";
import { readJson, readQuery, type Validate, validateQuery } from "./input.js";
import { problem, validationProblem } from "./problems.js";
import { parseRoute } from "./route.js";
import type { AnyQuery, Endpoint, EndpointRoute, HttpMethod, InputOf, OutputOf, ParamName, RawQuery } from "./types.js";

/** The argument of an endpoint's handler. */
export interface EndpointContext<Route extends string = string, Body = undefined, Query = RawQuery> {
  params: { [Name in ParamName<Route>]: string };
  /** The output of the query's schema. With no schema, each value is a string, or an array if its name is repeated. */
  query: Query;
  /** The output of the body's schema. With no schema it is `undefined`, and the handler may read `request` itself. */
  body: Body;
  request: BunRequest;
  server: Server<unknown>;
}

/** The schemas of an endpoint. Each may be any Standard Schema. */
export interface EndpointSchemas<BodySchema = StandardSchema | undefined, QuerySchema = StandardSchema | undefined> {
  body?: BodySchema;
  query?: QuerySchema;
  /** The largest body that this endpoint accepts, in bytes. The default is the option of `apiRoutes`. */
  maxBody?: number | undefined;
}

/** What `endpoint` has recorded about an endpoint. */
export interface EndpointDefinition {
  method: HttpMethod;
  path: string;
  validateBody: Validate | undefined;
  validateQuery: Validate | undefined;
  maxBody: number | undefined;
  handler(context: object): unknown;
}

export const definitions = /* @__PURE__ */ new WeakMap<Endpoint, EndpointDefinition>();

function validatorOf(schema: unknown): Validate | undefined {
  if (schema === undefined) return undefined;
  if (!(schema as Partial<StandardSchema> | null)?.["~standard"])
    throw invalidArgument("endpoint", schema, "a Standard Schema, such as one from zod or valibot");
  return createValidator(schema);
}

/**
 * Describes one route of a JSON API. The handler's result is sent as JSON, and `undefined` as a 204. A `Response` that
 * is returned or thrown is sent as it is.
 * @example
 * endpoint("GET /api/notes/:id", ({ params }) => notes.find(params.id) ?? new Response(null, { status: 404 }));
 */
export function endpoint<Route extends EndpointRoute, Result>(
  route: Route,
  handler: (context: EndpointContext<Route>) => Result,
): Endpoint<Route, undefined, AnyQuery, Awaited<Result>>;
/**
 * Describes one route of a JSON API, whose body and query are validated before the handler runs. A failure is a 422.
 * @example
 * endpoint("POST /api/notes", { body: noteSchema }, ({ body }) => notes.add(body));
 */
export function endpoint<
  Route extends EndpointRoute,
  Result,
  BodySchema extends StandardSchema | undefined = undefined,
  QuerySchema extends StandardSchema | undefined = undefined,
>(
  route: Route,
  schemas: EndpointSchemas<BodySchema, QuerySchema>,
  handler: (
    context: EndpointContext<
      Route,
      BodySchema extends undefined ? undefined : OutputOf<BodySchema>,
      QuerySchema extends undefined ? RawQuery : OutputOf<QuerySchema>
    >,
  ) => Result,
): Endpoint<
  Route,
  BodySchema extends undefined ? undefined : InputOf<BodySchema>,
  QuerySchema extends undefined ? AnyQuery : InputOf<QuerySchema>,
  Awaited<Result>
>;
export function endpoint(route: string, second: unknown, third?: unknown): Endpoint {
  const { method, path } = parseRoute("endpoint", route);
  const [schemas, handler] = (third === undefined ? [{}, second] : [second, third]) as [EndpointSchemas, () => unknown];
  expectFunction("endpoint", handler);
  expectOptions("endpoint", schemas, ["body", "query", "maxBody"]);
  const { body, query, maxBody } = schemas;
  const names = path.match(/\/:\w+/g) ?? [];
  if (new Set(names).size < names.length) throw invalidArgument("endpoint", route, "a different name for each param");
  if (body && (method === "GET" || method === "HEAD"))
    throw invalidArgument("endpoint", route, "a method that has a body, such as POST");
  if (maxBody !== undefined) expectRange("endpoint", "maxBody", maxBody, 0);
  const described = { route };
  definitions.set(described, {
    method,
    path,
    validateBody: validatorOf(body),
    validateQuery: validatorOf(query),
    maxBody,
    handler,
  });
  return described;
}

/** Returns a schema's output, or throws what went wrong. */
function outputOf({ messages, output, failure }: ValidationResult): unknown {
  if (failure) throw failure;
  if (messages.length) throw validationProblem(messages);
  return output;
}

function toResponse(result: unknown): Response {
  if (result instanceof Response) return result;
  // As JSON, an error that was returned by mistake would be a success.
  if (result instanceof Error) throw result;
  return result === undefined ? new Response(null, { status: 204 }) : Response.json(result);
}

export type ApiHandler = (request: Request, server?: unknown) => Response | Promise<Response>;

/** Returns the `Bun.serve` handler for an endpoint. It never throws. `defaultMaxBody` is the option of `apiRoutes`. */
export function createApiHandler(definition: EndpointDefinition, defaultMaxBody: number): ApiHandler {
  const { method, path, validateBody, maxBody = defaultMaxBody, handler } = definition;
  const recover = (thrown: unknown): Response => {
    if (thrown instanceof Response) return thrown;
    if (thrown instanceof FieldErrors) return validationProblem(thrown.messages);
    if (isEnabled("error")) writeLine("error", "[api]", [`${method} ${path} threw`, thrown]);
    return problem(500);
  };
  const call = (request: Request, server: unknown, query: unknown, body: unknown) =>
    handler({ params: (request as BunRequest).params ?? {}, query, body, request, server });

  return async (request, server) => {
    try {
      let query: unknown = readQuery(request);
      if (definition.validateQuery) query = outputOf(await validateQuery(query as RawQuery, definition.validateQuery));
      const validation = validateBody?.(await readJson(request, maxBody));
      const body = validation && outputOf(isThenable(validation) ? await validation : validation);
      const result = call(request, server, query, body);
      return toResponse(isThenable(result) ? await result : result);
    } catch (thrown) {
      return recover(thrown);
    }
  };
}

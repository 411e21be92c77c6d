// `endpoint`: describes one route of a JSON API. `handler.ts` runs it.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { BunRequest, Server } from "bun";
import { expectFunction, expectOptions, expectRange, invalidArgument } from "../base/errors.js";
import type { StandardSchema } from "../data/standard-schema.js";
import { parseRoute } from "./route.js";
import type { AnyQuery, Endpoint, EndpointRoute, HttpMethod, InputOf, OutputOf, ParamName, RawQuery } from "./types.js";
import type { CheckBody, CheckResult } from "./wire-types.js";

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
  /** The largest body that this endpoint accepts, in bytes. With a body schema, the default is the option of `apiRoutes`. */
  maxBody?: number | undefined;
}

/** What `endpoint` has recorded about an endpoint. */
export interface EndpointDefinition {
  method: HttpMethod;
  path: string;
  body: StandardSchema | undefined;
  query: StandardSchema | undefined;
  maxBody: number | undefined;
  handler(context: object): unknown;
}

export const definitions = /* @__PURE__ */ new WeakMap<Endpoint, EndpointDefinition>();

function expectSchema(schema: unknown): void {
  if (schema !== undefined && !(schema as Partial<StandardSchema> | null)?.["~standard"])
    throw invalidArgument("endpoint", schema, "a Standard Schema, such as one from zod or valibot");
}

/**
 * Describes one route of a JSON API. The handler's result is sent as JSON, a Blob or a stream as bytes, and `undefined`
 * as a 204. A `Response` that is returned or thrown is sent as it is.
 * @example
 * endpoint("GET /api/notes/:id", ({ params }) => notes.find(params.id) ?? new Response(null, { status: 404 }));
 */
export function endpoint<Route extends EndpointRoute, Result>(
  route: Route & CheckResult<Awaited<Result>>,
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
  route: Route & CheckResult<Awaited<Result>> & CheckBody<InputOf<BodySchema>>,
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
  if (!("process" in globalThis) && "document" in globalThis) {
    throw new Error(
      `endpoint(): the code of "${route}" is in the page, where anyone can read it; import its file with "import type", and move shared values to another file`,
    );
  }
  const [schemas, handler] = (third === undefined ? [{}, second] : [second, third]) as [EndpointSchemas, () => unknown];
  expectFunction("endpoint", handler);
  expectOptions("endpoint", schemas, ["body", "query", "maxBody"]);
  const { body, query, maxBody } = schemas;
  const names = path.match(/\/:\w+/g) ?? [];
  if (new Set(names).size < names.length) throw invalidArgument("endpoint", route, "a different name for each param");
  if (body && (method === "GET" || method === "HEAD"))
    throw invalidArgument("endpoint", route, "a method that has a body, such as POST");
  if (maxBody !== undefined) expectRange("endpoint", "maxBody", maxBody, 0);
  for (const schema of [body, query]) expectSchema(schema);
  const described = { route };
  definitions.set(described, { method, path, body, query, maxBody, handler });
  return described;
}

// `endpoint`: describes one route of an API. `handler.ts` runs it.

import { expectFunction, expectOptions, expectRange, invalidArgument } from "../base/errors.js";
import type { StandardSchema } from "../data/standard-schema.js";
import type { EndpointFunction, EndpointSchemas } from "./endpoint-types.js";
import { parseRoute } from "./route.js";
import type { Endpoint, HttpMethod } from "./types.js";

type AppFunction = (context: object) => unknown;

/** What `endpoint` has recorded about an endpoint. */
export interface EndpointDefinition extends EndpointSchemas {
  method: HttpMethod;
  path: string;
  checks: AppFunction[];
  handler: AppFunction;
}

const SCHEMAS = ["body", "query", "form", "result"] as const;

const definitions = /* @__PURE__ */ new WeakMap<Endpoint, EndpointDefinition>();

/** Returns the definitions of a list of endpoints. `caller` is named in an error. */
export function definitionsOf(caller: string, endpoints: readonly Endpoint[]): EndpointDefinition[] {
  if (!Array.isArray(endpoints)) throw invalidArgument(caller, endpoints, "an array of endpoints");
  return endpoints.map((endpoint) => {
    const definition = definitions.get(endpoint);
    if (!definition) throw invalidArgument(caller, endpoint, "the result of endpoint()");
    return definition;
  });
}

function expectSchemas(route: string, method: HttpMethod, schemas: EndpointSchemas): void {
  expectOptions("endpoint", schemas, [...SCHEMAS, "maxBody", "summary", "tags", "security"]);
  const { body, form, maxBody, summary = "", tags = [], security = [] } = schemas;
  for (const schema of SCHEMAS.map((name) => schemas[name])) {
    if (schema !== undefined && !(schema as Partial<StandardSchema> | null)?.["~standard"])
      throw invalidArgument("endpoint", schema, "a Standard Schema, such as one from zod or valibot");
  }
  if (body && form) throw invalidArgument("endpoint", route, "either a body or a form, not both");
  if ((body || form) && (method === "GET" || method === "HEAD"))
    throw invalidArgument("endpoint", route, "a method that has a body, such as POST");
  if (maxBody !== undefined) expectRange("endpoint", "maxBody", maxBody, 0);
  if (typeof summary !== "string") throw invalidArgument("endpoint", summary, "text for summary");
  if (!Array.isArray(tags)) throw invalidArgument("endpoint", tags, "an array for tags");
  if (!Array.isArray(security))
    throw invalidArgument("endpoint", security, "an array for security, such as [{ bearer: [] }]");
}

function createEndpointFunction(checks: AppFunction[]): EndpointFunction {
  function endpoint(route: string, second: unknown, third?: unknown): Endpoint {
    const { method, path } = parseRoute("endpoint", route);
    if (!("process" in globalThis) && "document" in globalThis) {
      throw new Error(
        `endpoint(): the code of "${route}" is in the page, where anyone can read it; import its file with "import type", and move shared values to another file`,
      );
    }
    const [schemas, handler] = (third === undefined ? [{}, second] : [second, third]) as [EndpointSchemas, AppFunction];
    expectFunction("endpoint", handler);
    expectSchemas(route, method, schemas);
    const names = path.match(/\/:\w+/g) ?? [];
    if (new Set(names).size < names.length) throw invalidArgument("endpoint", route, "a different name for each param");
    const described = { route };
    definitions.set(described, { ...schemas, method, path, checks, handler });
    return described;
  }
  endpoint.use = (check: AppFunction) => {
    expectFunction("endpoint.use", check);
    return createEndpointFunction([...checks, check]);
  };
  return endpoint as EndpointFunction;
}

/**
 * Describes one route of an API. `endpoint.use(check)` returns a function like it, for routes that share a check.
 * @example
 * endpoint("POST /api/notes", { body: noteSchema }, ({ body }) => notes.add(body));
 */
export const endpoint: EndpointFunction = /* @__PURE__ */ createEndpointFunction([]);

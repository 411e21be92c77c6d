// `openApi`: describes endpoints as an OpenAPI 3.1 document.

import { expectOptions, invalidArgument } from "../base/errors.js";
import { isThenable } from "../base/plain.js";
import { definitionsOf, type EndpointDefinition } from "./endpoint.js";
import { alternativesOf, branchesOf, type JsonSchema } from "./json-schema.js";
import { type Components, describeSchema } from "./open-api-schemas.js";
import type { Endpoint } from "./types.js";
import { validatorOf } from "./validate.js";

/** The second argument of `openApi`: the document's `info`, and two members that go elsewhere in the document. */
export interface OpenApiInfo {
  title: string;
  version: string;
  summary?: string;
  description?: string;
  termsOfService?: string;
  contact?: { name?: string; url?: string; email?: string };
  license?: { name: string; identifier?: string; url?: string };
  servers?: readonly { url: string; description?: string }[];
  /** The schemes that the endpoints' `security` names, as in `{ bearer: { type: "http", scheme: "bearer" } }`. */
  securitySchemes?: Record<string, object>;
}

/** An OpenAPI 3.1 document. It is plain data. */
export interface OpenApiDocument {
  openapi: string;
  info: Omit<OpenApiInfo, "servers" | "securitySchemes">;
  servers?: OpenApiInfo["servers"];
  paths: Record<string, Record<string, object>>;
  components: { schemas: Record<string, object>; securitySchemes?: Record<string, object> };
}

const INFO = ["title", "version", "summary", "description", "termsOfService", "contact", "license"];
const TEXT = { type: "string" };
const PROBLEM = {
  type: "object",
  properties: {
    type: TEXT,
    title: TEXT,
    status: { type: "integer" },
    detail: TEXT,
    errors: { type: "object", additionalProperties: { type: "array", items: TEXT } },
  },
  required: ["type", "title", "status"],
};
const PROBLEM_CONTENT = { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } };
const REMEDY =
  "For valibot, wrap the schema in toStandardJsonSchema from @valibot/to-json-schema. Pipe a transform or a custom check into a schema that says what the value is";

/** Returns a parameter for each member of the query. If the query is a union, only what all its objects need is required. */
function queryParameters(query: JsonSchema, components: Components): object[] {
  const branches = branchesOf(query, { $defs: components });
  const objects = [...new Set(branches.flat())];
  const names = new Set(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
  if (!names.size) return [{ name: "query", in: "query", style: "form", explode: true, schema: query }];
  return [...names].map((name) => {
    const schemas = objects.flatMap(({ properties }) => properties?.[name] ?? []);
    const required = branches.every((branch) => branch.some((object) => object.required?.includes(name)));
    return { name, in: "query", required, schema: schemas.length > 1 ? { anyOf: schemas } : schemas[0] };
  });
}

/** Whether the body's schema is known to accept a request with no body. JSON Schema has no word for that. */
function isBodyOptional({ body }: EndpointDefinition): boolean {
  try {
    const outcome = body && validatorOf(body)(undefined);
    if (!isThenable(outcome)) return !!outcome && !outcome.issues;
    outcome.catch(() => {});
  } catch {}
  return false;
}

function describeOperation(
  definition: EndpointDefinition,
  id: string,
  paramNames: string[],
  components: Components,
): object {
  const { method, path, handler, summary, tags, security } = definition;
  const schemaOf = (name: "query" | "body" | "form" | "result") => {
    const schema = definition[name];
    try {
      return schema && describeSchema(schema, name === "result" ? "output" : "input", `${id}_${name}`, components);
    } catch (cause) {
      const reason = (cause as Error).message;
      throw new Error(`openApi(): cannot describe the ${name} of "${method} ${path}": ${reason}. ${REMEDY}`, { cause });
    }
  };
  const [query, body, form, result] = [schemaOf("query"), schemaOf("body"), schemaOf("form"), schemaOf("result")];
  const parameters = [
    ...paramNames.map((name) => ({ name, in: "path", required: true, schema: TEXT })),
    ...(query ? queryParameters(query, components) : []),
  ];
  const content = body ? { "application/json": { schema: body } } : form && { "multipart/form-data": { schema: form } };
  const isStream = handler.constructor.name === "AsyncGeneratorFunction";
  const isBinary = alternativesOf(result, { $defs: components })[0]?.format === "binary";
  const type = isStream ? "text/event-stream" : isBinary ? "application/octet-stream" : "application/json";
  const success = {
    description: isStream ? "Server-sent events. The data of each is one such value, as JSON." : "The result.",
    content: { [type]: { schema: result ?? {} } },
  };
  const responses = {
    200: success,
    // Only a call of the handler shows the status of a `reply`.
    "2XX": success,
    422: (query || content) && { description: "A schema rejected the input.", content: PROBLEM_CONTENT },
    default: { description: "A problem.", content: PROBLEM_CONTENT },
  };
  const requestBody = content && { required: !isBodyOptional(definition), content };
  return { operationId: id, summary, tags, security, parameters, requestBody, responses };
}

/** Returns a name such as "getApiNotesById", which is not in `taken`. */
function operationIdOf({ method, path }: EndpointDefinition, taken: Set<string>): string {
  const words = path.replaceAll("/:", "/by/").match(/[a-z\d]+/gi) ?? [];
  const name = method.toLowerCase() + words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
  let id = name;
  for (let count = 2; taken.has(id); count++) id = name + count;
  taken.add(id);
  return id;
}

/**
 * Returns an OpenAPI 3.1 document for `endpoints`, from the Standard JSON Schema of their schemas. Throws for an endpoint
 * whose schema cannot be described.
 * @example
 * Bun.serve({ routes: { ...apiRoutes(api), "/openapi.json": Response.json(openApi(api, { title: "Notes", version: "1" })) } });
 */
export function openApi(endpoints: readonly Endpoint[], info: OpenApiInfo): OpenApiDocument {
  const definitions = definitionsOf("openApi", endpoints);
  expectOptions("openApi", info, [...INFO, "servers", "securitySchemes"]);
  for (const name of ["title", "version"] as const)
    if (typeof info[name] !== "string") throw invalidArgument("openApi", info[name], `text for ${name}`);
  const { servers, securitySchemes, ...rest } = info;
  const schemas: Components = { Problem: PROBLEM };
  const paths: OpenApiDocument["paths"] = {};
  const ids = new Set<string>();
  /** OpenAPI forbids two paths that differ only in the names of their params, so the first path names them. */
  const pathsByShape = new Map<string, string>();
  for (const definition of definitions) {
    const shape = definition.path.replace(/\/:\w+/g, "/:");
    if (!pathsByShape.has(shape)) pathsByShape.set(shape, definition.path);
    const path = pathsByShape.get(shape)!;
    const template = path.replace(/\/:(\w+)/g, "/{$1}");
    const paramNames = path.match(/(?<=\/:)\w+/g) ?? [];
    const operation = describeOperation(definition, operationIdOf(definition, ids), paramNames, schemas);
    paths[template] = { ...paths[template], [definition.method.toLowerCase()]: operation };
  }
  // The copy leaves out what is undefined, and shares no object with the app or another document.
  return JSON.parse(
    JSON.stringify({ openapi: "3.1.0", info: rest, servers, paths, components: { schemas, securitySchemes } }),
  );
}

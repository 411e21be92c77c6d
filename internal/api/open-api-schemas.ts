// Converts an endpoint's schemas for an OpenAPI document, where references must lead to `components.schemas`.

import { sameJson } from "../base/plain.js";
import type { StandardSchema } from "../data/standard-schema.js";
import { type JsonSchema, jsonSchemaOf, nameInReference } from "./json-schema.js";

export type Components = Record<string, JsonSchema>;

/** How a value that JSON lacks looks on the wire. */
const WIRE_FORMS: Record<string, object> = {
  date: { type: "string", format: "date-time" },
  bigint: { type: "integer" },
  file: { type: "string", format: "binary" },
};

const isUnknown = (schema: JsonSchema) =>
  schema["x-unknown"] === true && !["type", "anyOf", "oneOf", "enum", "$ref"].some((keyword) => keyword in schema);

/** Returns a copy of `schema` without our own keywords. `nameOf` gives the component for a reference. */
function convert(schema: JsonSchema, nameOf: (reference: string) => string): JsonSchema {
  const replace = (key: string, part: JsonSchema) => {
    if (key === "$ref" && typeof part === "string") return `#/components/schemas/${nameOf(part)}`;
    if (typeof part !== "object" || !part || Array.isArray(part)) return part;
    if (isUnknown(part)) throw new Error(`the type of ${key || "its value"} is not known`);
    const { "x-native": native = "", "x-unknown": _, ...rest } = part;
    return { ...rest, ...WIRE_FORMS[native] };
  };
  return JSON.parse(JSON.stringify(schema, replace));
}

/**
 * Returns the JSON Schema of one side of `schema`, and adds the schemas that it refers to to `components`. Those that have
 * no name of their own get one that starts with `prefix`. Throws if the schema cannot be described.
 */
export function describeSchema(
  schema: StandardSchema,
  side: "input" | "output",
  prefix: string,
  components: Components,
): JsonSchema {
  const described = jsonSchemaOf(schema, side) as (JsonSchema & { $schema?: string }) | undefined;
  if (!described) throw new Error("it offers no Standard JSON Schema");
  const { $schema: _, $defs = {}, ...root } = described;
  const parts = new Map(Object.entries($defs));
  const isRecursive = JSON.stringify(described).includes('"$ref":"#"');
  if (isRecursive) parts.set("#", root);

  // The input and the output of one named schema may differ. The later then gets a number.
  for (let count = 1; ; count++) {
    const componentOf = (name: string) =>
      name
        .replace(/^(__schema|(?=\d)|#$)/, prefix)
        // A component's name allows few characters. Each other one becomes its code, so that two names stay different.
        .replace(/[^\w.-]/g, (character) => `_${character.charCodeAt(0).toString(16)}`) + (count > 1 ? count : "");
    const nameOf = (reference: string) => componentOf(nameInReference(reference));
    const added = [...parts].map(([name, part]) => [componentOf(name), convert(part, nameOf)] as const);
    if (added.some(([name, part]) => Object.hasOwn(components, name) && !sameJson(components[name], part))) continue;
    Object.assign(components, Object.fromEntries(added));
    return convert(isRecursive ? { $ref: "#" } : root, nameOf);
  }
}

// Asks a schema for its Standard JSON Schema (https://standardschema.dev), which zod and ArkType offer. valibot
// offers it through `toStandardJsonSchema`.

import type { StandardSchema } from "../data/standard-schema.js";

/** The keywords of JSON Schema that signalbox reads. */
export interface JsonSchema {
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  items?: JsonSchema | boolean;
  prefixItems?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  /** Ours: the JavaScript type that the schema wants, where JSON has no such type. */
  "x-native"?: "date" | "bigint" | "file" | "preprocessed";
  /** Ours: the library cannot say what this part is, as for the output of a transform. */
  "x-unknown"?: true;
}

type Describe = (options: { target: string; libraryOptions?: object }) => JsonSchema;

/** The part of a zod schema that its `override` callback reads. */
interface ZodSchema {
  _zod: { def: { type: string; in?: ZodSchema }; bag: { Class?: { name: string } }; parent?: ZodSchema };
}

/** Returns the class of an instance check. A copy that `meta` or `describe` has made leaves that to its parent. */
const classNameOf = ({ _zod }: ZodSchema): string | undefined =>
  _zod.bag.Class?.name ?? (_zod.parent && classNameOf(_zod.parent));

/** Returns our keywords for a schema of the kind that its library calls `type`. `className` is for an instance check. */
function markOf(type: string, className = ""): JsonSchema | undefined {
  const native = /^(File|Blob|Date)$/.test(className) ? className.toLowerCase() : type;
  if (native === "date" || native === "bigint") return { "x-native": native };
  if (native === "file" || native === "blob") return { "x-native": "file" };
  return /^(transform|raw_transform|custom|instance|map|set|symbol|function)$/.test(type)
    ? { "x-unknown": true }
    : undefined;
}

/** Each library throws for a Date or a bigint, unless an option of its own says what to write. */
const LIBRARY_OPTIONS: Record<string, object> = {
  zod: {
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: JsonSchema }) {
      const { type, in: first } = zodSchema._zod.def;
      Object.assign(jsonSchema, markOf(type, classNameOf(zodSchema)));
      // zod describes `preprocess` by its second step, though the app's function gets the value first.
      if (first?._zod.def.type === "transform") jsonSchema["x-native"] = "preprocessed";
    },
  },
  valibot: {
    errorMode: "ignore",
    overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string; class?: { name: string } } }) =>
      markOf(valibotSchema.type, valibotSchema.class?.name),
    overrideAction: ({ valibotAction }: { valibotAction: { type: string } }) => markOf(valibotAction.type),
  },
  arktype: {
    fallback: ({
      code,
      base,
      domain,
      proto,
    }: {
      code: string;
      base: object;
      domain?: string;
      proto?: { name: string };
    }) => {
      const native = code === "date" ? code : (domain ?? proto?.name.toLowerCase());
      return native && /^(date|bigint|file)$/.test(native) ? { ...base, "x-native": native } : base;
    },
  },
};

/** Returns the JSON Schema of the schema's input or output. Returns `undefined` if it offers none. It may throw. */
export function jsonSchemaOf(schema: StandardSchema, side: "input" | "output"): JsonSchema | undefined {
  const { vendor = "", jsonSchema } = schema["~standard"] as { vendor?: string; jsonSchema?: Record<string, Describe> };
  const libraryOptions = LIBRARY_OPTIONS[vendor];
  return jsonSchema?.[side]?.({ target: "draft-2020-12", ...(libraryOptions && { libraryOptions }) });
}

/** Returns the name at the end of a reference, without the escapes of a URL and of a JSON Pointer. */
export function nameInReference(reference: string): string {
  const name = reference.replace(/^#\/(\$defs|components\/schemas)\//, "");
  return name
    .replace(/(%[\dA-F]{2})+/g, decodeURIComponent)
    .replaceAll("~1", "/")
    .replaceAll("~0", "~");
}

function follow({ $ref }: JsonSchema, root: JsonSchema): JsonSchema | undefined {
  return $ref === "#" ? root : $ref ? root.$defs?.[nameInReference($ref)] : undefined;
}

/** Returns the ways to satisfy `schema`. Each is a list of plain schemas that must all hold. */
export function branchesOf(schema: JsonSchema, root: JsonSchema, outer: JsonSchema[] = []): JsonSchema[][] {
  if (outer.includes(schema)) return [];
  const expand = (part: JsonSchema) => branchesOf(part, root, [...outer, schema]);
  const referred = follow(schema, root);
  if (referred) return expand(referred);
  const combine = (branches: JsonSchema[][], part: JsonSchema) =>
    branches.flatMap((branch) => expand(part).map((more) => [...branch, ...more]));
  return (schema.anyOf ?? schema.oneOf)?.flatMap(expand) ?? schema.allOf?.reduce(combine, [[]]) ?? [[schema]];
}

/** Returns the plain schemas that `schema` is a union or an intersection of. `root` resolves references. */
export function alternativesOf(schema: JsonSchema | boolean | undefined, root: JsonSchema): JsonSchema[] {
  const pending = new Set(schema ? [schema === true ? {} : schema] : []);
  const found: JsonSchema[] = [];
  // The loop also visits the schemas that are added during it, each once.
  for (const next of pending) {
    const { anyOf, oneOf, allOf } = next;
    const referred = follow(next, root);
    const parts = next["x-native"] ? undefined : referred ? [referred] : (anyOf ?? oneOf ?? allOf);
    if (parts) for (const part of parts) pending.add(part);
    else found.push(next);
  }
  return found;
}

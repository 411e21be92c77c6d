// Runs a schema on the server, where an unhandled rejection ends the process.

import { type Issue, runSchema, type SchemaResult, type StandardSchema } from "../data/standard-schema.js";

export type Validate = (value: unknown) => SchemaResult | Promise<SchemaResult>;

interface ZodLike {
  /** Only zod 4 has this. `def` describes the schema or the check, and holds its parts. */
  _zod?: { def: Record<string, unknown> };
  safeParseAsync?(value: unknown): Promise<{ data?: unknown; error?: { issues: Issue[] } }>;
}

/** The members of a definition whose functions zod never waits for. */
const SYNCHRONOUS = new Set(["error", "when", "tx", "defaultValue", "catchValue"]);

/** Whether a zod 4 schema has a part that may return a promise: a refinement, a transform or the like. */
function mayWait(schema: ZodLike): boolean {
  const parts = new Set<unknown>([schema]);
  // The loop also visits the parts that are added during it.
  for (const part of parts) {
    const def = (part as ZodLike | undefined)?._zod?.def;
    if (!def) continue;
    if (def["check"] === "custom" || def["type"] === "promise") return true;
    for (const name of Object.keys(def).filter((name) => !SYNCHRONOUS.has(name))) {
      if (typeof def[name] === "function") return true;
      for (const inner of name === "shape" ? Object.values(def[name]!) : [def[name]].flat()) parts.add(inner);
    }
  }
  return false;
}

function chooseMethod(schema: StandardSchema & ZodLike): Validate {
  // `runSchema` keeps zod from using its compiled code, which is faster.
  if (schema._zod) return mayWait(schema) ? (value) => runSchema(schema, value) : schema["~standard"].validate;
  if (!schema.safeParseAsync) return (value) => schema["~standard"].validate(value);
  // zod 3 drops the promise of an async check too, and only its own async method avoids that.
  return (value) =>
    schema.safeParseAsync!(value).then(({ data, error }) => (error ? { issues: error.issues } : { value: data }));
}

/** Returns a function that validates with `schema`. It looks at the schema on first use, when all its parts exist. */
export function validatorOf(schema: StandardSchema): Validate {
  let validate: Validate | undefined;
  return (value) => {
    validate ??= chooseMethod(schema);
    return validate(value);
  };
}

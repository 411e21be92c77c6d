// Runs a schema on the server, where an unhandled rejection ends the process.

import { type Issue, runSchema, type SchemaResult, type StandardSchema } from "../data/standard-schema.js";

interface Zod3Schema {
  _zod?: undefined;
  safeParseAsync?(value: unknown): Promise<{ data?: unknown; error?: { issues: Issue[] } }>;
}

/** Like `runSchema`. zod 3 drops the promise of an async check too, and only its own async method avoids that. */
export function validate(schema: StandardSchema, value: unknown): SchemaResult | Promise<SchemaResult> {
  const zod3 = schema as Zod3Schema;
  if (zod3._zod || !zod3.safeParseAsync) return runSchema(schema, value);
  return zod3.safeParseAsync(value).then(({ data, error }) => (error ? { issues: error.issues } : { value: data }));
}

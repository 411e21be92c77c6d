// Runs a Standard Schema (https://standardschema.dev), which zod, valibot and ArkType implement.

export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type SchemaResult<Output = unknown> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The part of [Standard Schema](https://standardschema.dev) that signalbox uses. zod, valibot and ArkType have it. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** A message, and the path of the value that it is about, such as "items.0.count". */
export type Message = [path: string, text: string];

export function messageOf({ path = [], message }: Issue): Message {
  // ArkType's path is a subclass of Array, whose `map` would construct that class again.
  return [Array.from(path, (step) => String(typeof step === "object" ? step.key : step)).join("."), message];
}

/** The member through which zod 4 runs a schema. zod documents it for authors of libraries. */
interface ZodInternals {
  run(payload: unknown, context: object): unknown;
}

/**
 * Validates `value`. The result is synchronous unless the schema has to wait.
 *
 * zod's `validate` first tries a synchronous run. At an async check it drops that check's promise, and starts again. So
 * the check runs twice, and a rejection of the first promise ends a server's process. To prevent both, the first run is
 * allowed to be asynchronous, and the second attempt gets the promise of the first.
 */
export function runSchema(schema: StandardSchema, value: unknown): SchemaResult | Promise<SchemaResult> {
  const zod = (schema as { _zod?: ZodInternals })._zod;
  if (!zod) return schema["~standard"].validate(value);
  const { run } = zod;
  let outcome: unknown;
  const runOnce: ZodInternals["run"] = (payload, context) => {
    // A recursive schema calls its own `run`.
    zod.run = run;
    try {
      outcome ??= zod.run(payload, { ...context, async: true });
    } catch (error) {
      outcome = Promise.reject(error);
    }
    zod.run = runOnce;
    return outcome;
  };
  zod.run = runOnce;
  try {
    return schema["~standard"].validate(value);
  } finally {
    zod.run = run;
  }
}

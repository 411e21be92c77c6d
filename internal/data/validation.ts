// Validation: converts what a schema, a function or the server says about some values to one list of messages by path.

import { silentErrors } from "../base/caught.js";
import { invalidArgument } from "../base/errors.js";
import { constructorOf, isThenable } from "../base/plain.js";
import { type Issue, type Message, messageOf, runSchema, type StandardSchema } from "./standard-schema.js";

export type { Message, StandardSchema };

/** Messages by path. A path whose value is falsy has none. */
export type FieldMessages = { readonly [path: string]: string | readonly string[] | false | null | undefined };

export interface ValidationResult {
  messages: Message[];
  /** The values to submit: the schema's output, or the input of a validator function. */
  output?: unknown;
  /** What the validator itself threw. */
  failure?: unknown;
}

/** Flattens messages by path. Messages may also be nested in the shape of the values. */
export function listMessages(given: unknown, path = ""): Message[] {
  if (Array.isArray(given)) {
    return given.flatMap((part, index) =>
      listMessages(part, constructorOf(part) === Object ? `${path}.${index}` : path),
    );
  }
  if (constructorOf(given) !== Object)
    return given ? [[path, given instanceof Error ? given.message : String(given)]] : [];
  return Object.entries(given as object).flatMap(([key, part]) => listMessages(part, path ? `${path}.${key}` : key));
}

/**
 * Wraps a schema or a validator function. The returned function never throws, and its promise never rejects.
 * `onFailure` receives whatever the validator itself throws.
 */
export function createValidator(
  validate: unknown,
  onFailure?: (failure: unknown) => void,
): (draft: unknown) => ValidationResult | Promise<ValidationResult> {
  // Check for a schema first, because ArkType's schemas are functions too.
  const schema = (validate as Partial<StandardSchema> | undefined)?.["~standard"];
  if (validate !== undefined && !schema && typeof validate !== "function") {
    throw invalidArgument("form", validate, "a Standard Schema or a function for validate");
  }
  const fail = (error: unknown): ValidationResult => {
    const failure = error ?? new Error("form(): validate failed and gave no reason");
    onFailure?.(failure);
    return { messages: [], failure };
  };
  return (draft) => {
    const toResult = (result: unknown): ValidationResult => {
      if (typeof result === "boolean" && !schema)
        throw invalidArgument("form", result, "validate to return messages by path, or nothing");
      if (!schema) return { messages: listMessages(result), output: draft };
      const { issues, value } = result as { issues?: Issue[]; value?: unknown };
      return issues ? { messages: Array.from(issues, messageOf) } : { messages: [], output: value };
    };
    try {
      const result = schema
        ? runSchema(validate as StandardSchema, draft)
        : (validate as ((draft: unknown) => unknown) | undefined)?.(draft);
      return isThenable(result) ? Promise.resolve(result).then(toResult).catch(fail) : toResult(result);
    } catch (error) {
      return fail(error);
    }
  };
}

/** The error that `fieldErrors` returns, and that a form's `error` holds for messages that no field shows. */
export class FieldErrors extends Error {
  override name = "FieldErrors";
  messages: Message[];

  constructor(messages: Message[]) {
    super(messages.map(([path, text]) => (path ? `${path}: ${text}` : text)).join("\n"));
    this.messages = messages;
    if (messages.length) silentErrors.add(this);
  }
}

/** The messages of each `HttpError` that `apiClient` has thrown for a 422. A form shows them at its fields. */
export const responseMessages = /* @__PURE__ */ new WeakMap<object, Message[]>();

/**
 * Returns an error with messages by path. Thrown from a form's `submit`, it shows each message at its field until that
 * field is edited. Thrown from an `endpoint`, it is sent as a 422.
 * @example
 * if (response.status === 409) throw fieldErrors({ title: "Taken" });
 */
export function fieldErrors(messages: FieldMessages): Error {
  if (constructorOf(messages) !== Object)
    throw invalidArgument("fieldErrors", messages, 'messages by path, such as { title: "Taken" }');
  return new FieldErrors(listMessages(messages));
}

// Validates named text values, such as a query's or a form's. Text has no numbers or booleans, and an array of one
// item looks like a single value. So each value is first converted to what the schema wants.
//
// A schema that offers a JSON Schema says what it wants. Any other schema is asked: a value that it rejects is tried
// again in each other form.

import { defineValue } from "../base/plain.js";
import { type Issue, messageOf, type SchemaResult, type StandardSchema } from "../data/standard-schema.js";
import { alternativesOf, branchesOf, type JsonSchema, jsonSchemaOf } from "./json-schema.js";
import { type Validate, validatorOf } from "./validate.js";

/** A repeated name has an array. */
export type TextFields = Record<string, unknown>;

type FieldsValidator = (fields: TextFields) => SchemaResult | Promise<SchemaResult>;

const BOOLEANS: Record<string, boolean> = { true: true, 1: true, on: true, false: false, 0: false };

function parseDate(text: string): Date | undefined {
  const day = /^\d{4}-\d\d-\d\d(?=T|$)/.exec(text)?.[0];
  // `Date` would take 31 February for 3 March.
  return day && new Date(day).toJSON()?.startsWith(day) && new Date(text).toJSON() ? new Date(text) : undefined;
}

/** For each type, returns the value that `text` stands for, or `undefined` if it stands for none. */
const PARSERS: Record<string, (text: string) => unknown> = {
  number: (text) => (/^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined),
  boolean: (text) => (Object.hasOwn(BOOLEANS, text) ? BOOLEANS[text] : undefined),
  // Parsing a bigint takes more than linear time.
  bigint: (text) => (/^-?\d{1,1000}$/.test(text) ? BigInt(text) : undefined),
  date: parseDate,
};

const typesOf = (schema: JsonSchema) =>
  [schema["x-native"] ?? schema.type ?? []].flat().map((type) => (type === "integer" ? "number" : type));

/** Returns the first form of `value` that one of `alternatives` accepts, or `undefined`. Text stays text if it may. */
function toScalar(value: unknown, alternatives: JsonSchema[]): unknown {
  if (typeof value !== "string")
    return alternatives.some((schema) => !typesOf(schema).includes("array")) ? value : undefined;
  let converted: unknown;
  /** Set if only text in some format is accepted, such as an e-mail address. A number is then more likely. */
  let formatted: string | undefined;
  for (const schema of alternatives) {
    const [types, choices] = [typesOf(schema), "const" in schema ? [schema.const] : schema.enum];
    if (choices) {
      if (choices.includes(value)) return value;
      converted ??= choices.find((choice) => String(choice) === value);
    } else if (types.includes("string") && schema.format) formatted = value;
    else if (!types.length || types.includes("string") || types.includes("preprocessed")) return value;
    const parsed = types.map((type) => PARSERS[type]?.(value)).find((result) => result !== undefined);
    if (!choices || choices.includes(parsed)) converted ??= parsed;
  }
  return converted ?? formatted;
}

/** Returns `value` in a form that one of `alternatives` accepts, or `undefined`. A bad item of an array stays as it is. */
function convertValue(value: unknown, alternatives: JsonSchema[], root: JsonSchema): unknown {
  const scalar = Array.isArray(value) ? undefined : toScalar(value, alternatives);
  const arrays = alternatives.filter((schema) => typesOf(schema).includes("array"));
  if (scalar !== undefined || !arrays.length) return scalar;
  const itemsAt = (index: number) =>
    arrays.flatMap(({ prefixItems, items = true }) => alternativesOf(prefixItems?.[index] ?? items, root));
  const [others, tupleLength] = [itemsAt(-1), Math.max(...arrays.map(({ prefixItems }) => prefixItems?.length ?? 0))];
  if (value === "" && !tupleLength && toScalar(value, others) === undefined) return undefined;
  return [value].flat().map((item, index) => toScalar(item, index < tupleLength ? itemsAt(index) : others) ?? item);
}

/** Whether a file may be the value that `alternatives` describe, or an item of that value. */
function allowsFile(alternatives: JsonSchema[], root: JsonSchema): boolean {
  const items = alternatives.flatMap(({ items, prefixItems = [] }) => [items, ...prefixItems]);
  return [...alternatives, ...items.flatMap((item) => alternativesOf(item, root))].some(
    (schema) => !typesOf(schema).length || typesOf(schema).some((type) => /^(file|preprocessed|object)$/.test(type)),
  );
}

/** The converted fields. `misfits` counts those that are missing or could not be converted. */
interface Conversion {
  fields: TextFields;
  misfits: number;
  /** A field that has a file where text belongs. A schema that coerces would make "[object File]" of it. */
  misplacedFile?: string;
}

/** Returns a function that converts fields for one branch of a schema: `objects` that must all hold. */
function createBranchConverter(objects: JsonSchema[], root: JsonSchema): (fields: TextFields) => Conversion {
  const names = new Set(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
  const byName = new Map(
    [...names].map((name) => [name, objects.flatMap(({ properties }) => alternativesOf(properties?.[name], root))]),
  );
  const others = objects.flatMap(({ additionalProperties }) => alternativesOf(additionalProperties, root));
  const required = objects.flatMap((object) => object.required ?? []);
  return (fields) => {
    const conversion: Conversion = { fields: {}, misfits: 0 };
    for (const [name, value] of Object.entries(fields)) {
      const alternatives = byName.get(name) ?? others;
      const hasFile = typeof value !== "string" && [value].flat().some((item) => typeof item !== "string");
      if (hasFile && alternatives.length && !allowsFile(alternatives, root)) conversion.misplacedFile = name;
      const converted = convertValue(value, alternatives, root);
      // A browser sends a blank input as empty text. Where text does not fit, that means no value.
      if (converted === undefined && value === "" && alternatives.length) continue;
      if (converted === undefined || conversion.misplacedFile === name) conversion.misfits++;
      defineValue(conversion.fields, name, converted ?? value);
    }
    for (const name of required.filter((name) => !Object.hasOwn(conversion.fields, name))) {
      // A caller sends nothing for `null` or for an empty array. If the schema requires the name, that is what was meant.
      const types = byName.get(name)?.flatMap(typesOf) ?? [];
      if (types.includes("null")) defineValue(conversion.fields, name, null);
      else if (types.includes("array")) defineValue(conversion.fields, name, []);
      else conversion.misfits++;
    }
    return conversion;
  };
}

/** Returns a function that converts fields for the branch of `root` that fits them best, and validates them. */
function createConverter(validate: Validate, root: JsonSchema): FieldsValidator {
  const converters = branchesOf(root, root).map((objects) => createBranchConverter(objects, root));
  return (given) => {
    const conversions = converters.map((convert) => convert(given));
    const { fields, misplacedFile } = conversions.reduce((best, next) => (next.misfits < best.misfits ? next : best));
    if (misplacedFile === undefined) return validate(fields);
    return { issues: [{ path: [misplacedFile], message: "Send text in this field, not a file." }] };
  };
}

/** The other forms that a value may be meant in, most likely first. The value is `undefined` for an absent name. */
const FORMS: ((value: unknown) => unknown)[] = [
  (value) => (value === "" ? undefined : value),
  (value) => value ?? null,
  (value) => [value ?? []].flat(),
  ...Object.values(PARSERS).flatMap((parse) => {
    const convert = (item: unknown) => (typeof item === "string" ? (parse(item) ?? item) : item);
    return [
      (value: unknown) => (Array.isArray(value) ? value : convert(value)),
      (value: unknown) => value && [value].flat().map(convert),
    ];
  }),
];

/**
 * Rates how far the schema got with each name that it rejected: further if it reached an item of an array, and further
 * still if it reached a check of the value. Only valibot, with its `kind`, tells such a check from a wrong type.
 */
function rateRejections(issues: readonly Issue[] = []): Map<string, number> {
  const ratings = new Map<string, number>();
  for (const issue of issues) {
    const { path = [], kind } = issue as Issue & { kind?: string };
    const [name] = messageOf({ path: [path[0] ?? ""], message: "" });
    ratings.set(name, (path.length > 1 ? 1 : 0) + (kind === "validation" ? 2 : 0));
  }
  return ratings;
}

async function validateByTrial(validate: Validate, fields: TextFields): Promise<SchemaResult> {
  let result = await validate(fields);
  const best = { ...fields };
  const ratings = rateRejections(result.issues);
  let lastTried = fields;
  for (const form of FORMS) {
    const changes = [...ratings.keys()].flatMap((name) => {
      const value = Object.hasOwn(fields, name) ? fields[name] : undefined;
      const tried = form(value);
      const isNew = Array.isArray(value)
        ? value.some((item, index) => item !== (tried as unknown[])[index])
        : tried !== value;
      return isNew && name ? [[name, tried] as const] : [];
    });
    if (!changes.length) continue;
    lastTried = { ...best, ...Object.fromEntries(changes) };
    // The app's own code may throw for a form that it never expected.
    const outcome = await (async () => validate(lastTried))().catch(() => undefined);
    if (!outcome) continue;
    if (!outcome.issues) return outcome;
    const next = rateRejections(outcome.issues);
    for (const [name, tried] of changes) {
      if ((next.get(name) ?? Infinity) <= ratings.get(name)!) continue;
      defineValue(best, name, tried);
      if (next.has(name)) ratings.set(name, next.get(name)!);
      else ratings.delete(name);
    }
  }
  if (lastTried !== fields) result = await validate(best);
  return result;
}

/** Returns a function that converts text fields, and validates them with `schema`. */
export function createFieldsValidator(schema: StandardSchema): FieldsValidator {
  let described: JsonSchema | undefined;
  try {
    described = jsonSchemaOf(schema, "input");
  } catch {
    // The schema has a part that its library cannot describe.
  }
  const validate = validatorOf(schema);
  return described ? createConverter(validate, described) : (fields) => validateByTrial(validate, fields);
}

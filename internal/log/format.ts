// Serializes any value as log text or JSON. Serializing never throws, and a value cannot forge a new log line.

import { type Frames, readFrames } from "./frames.js";

const MAX_DEPTH = 8;
/**
 * The limit on all nested values together. It bounds long collections, and also objects that refer to one another along
 * many paths.
 */
const MAX_VALUES = 10_000;
const TOO_LONG = "[too long]";
/** Control characters, the Unicode line breaks, and the marks that reorder text on screen. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/**
 * Escapes the characters in `UNSAFE`. The escapes are valid JSON, so this also works on the output of `JSON.stringify`,
 * which leaves some of those characters unescaped.
 */
export function escapeControls(text: string): string {
  return text.replace(
    UNSAFE,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const ERROR_FIELDS = ["name", "message", "stack", "cause", "errors"];

/**
 * Maps each serialized error to the original. Other data may have a `stack` property too, but it must not be printed as
 * stack frames.
 */
const originalErrors = new WeakMap<object, Error>();

function tryRead<T>(fn: () => T): T | string {
  try {
    return fn();
  } catch {
    return "[unreadable]";
  }
}

/** Like `instanceof Error`, but never throws, even for a revoked proxy. */
export const isError = (value: unknown): value is Error =>
  typeof value === "object" && tryRead(() => value instanceof Error) === true;

/** Returns a JSON-safe copy of `value`. Circular, unreadable and oversized parts are replaced with placeholders. */
export function toData(value: unknown, ancestors: unknown[] = [], budget = { values: MAX_VALUES }): unknown {
  budget.values--;
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
  if (typeof value !== "object")
    return tryRead(() => (typeof value === "function" ? `[function ${value.name}]` : String(value)));
  if (ancestors.includes(value)) return "[circular]";
  if (ancestors.length >= MAX_DEPTH) return "[too deep]";
  if (budget.values < 0) return TOO_LONG;
  const path = [...ancestors, value];
  const convert = (item: unknown) => toData(item, path, budget);
  return tryRead(() => {
    const object = value as Record<string, unknown>;
    const isErrorValue = value instanceof Error;
    if (!isErrorValue && typeof object["toJSON"] === "function") return convert(object["toJSON"]());
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (value instanceof RegExp) return String(value);
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      const items: unknown[] = [];
      for (const item of value) {
        if (budget.values <= 0) return [...items, TOO_LONG];
        items.push(convert(item));
      }
      return items;
    }
    const field = (key: string) => [key, tryRead(() => (object[key] === undefined ? undefined : convert(object[key])))];
    const fields = isErrorValue ? ERROR_FIELDS.filter((key) => key in value).map(field) : [];
    for (const key of Object.keys(value)) {
      if (isErrorValue && ERROR_FIELDS.includes(key)) continue;
      if (budget.values <= 0) {
        fields.push(["…", TOO_LONG]);
        break;
      }
      fields.push(field(key));
    }
    const data = Object.fromEntries(fields);
    if (isErrorValue) originalErrors.set(data, value);
    return data;
  });
}

/** Formats `value` as one line of text. For an error, the stack and causes follow on indented lines. */
export function toText(value: unknown): string {
  if (typeof value === "string") return escapeControls(value);
  const data = toData(value);
  return isError(value) ? errorText(data) : dataText(data);
}

const dataText = (data: unknown) => escapeControls(typeof data === "string" ? data : JSON.stringify(data));

function errorText(data: unknown): string {
  const error = originalErrors.get(data as object);
  const { name, message, stack: _, cause, ...rest } = Object(data) as Record<string, unknown>;
  if (!error || typeof message !== "string") return dataText(data);
  const frames = tryRead(() => readFrames(error));
  const { certain = [], uncertain = [] }: Partial<Frames> = typeof frames === "string" ? {} : frames;
  if (uncertain.length) rest["stack"] = uncertain;
  return [
    escapeControls(`${dataText(name ?? "Error")}: ${message}`) + (Object.keys(rest).length ? ` ${dataText(rest)}` : ""),
    ...certain.map((line) => `    ${escapeControls(line)}`),
    ...(cause === undefined ? [] : [`  caused by ${errorText(cause)}`]),
  ].join("\n");
}

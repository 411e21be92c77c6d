// Turning any value into log text or JSON, with no way to throw and no way to start a line.

import { type Frames, readFrames } from "./frames.js";

const MAX_DEPTH = 8;
/** Counts every part, so that it bounds a long collection, and objects that refer to one another along many paths. */
const MAX_VALUES = 10_000;
const TOO_LONG = "[too long]";
/** Control characters, the Unicode line breaks, and the marks that reorder text on screen. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** The escapes are JSON's, so this also finishes what `JSON.stringify` leaves. */
export function escapeControls(text: string): string {
  return text.replace(
    UNSAFE,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

const ERROR_FIELDS = ["name", "message", "stack", "cause", "errors"];

/** The error that each copy was made from. Other data may have a `stack` too, but it is nobody's frames. */
const errors = new WeakMap<object, Error>();

function attempt<T>(fn: () => T): T | string {
  try {
    return fn();
  } catch {
    return "[unreadable]";
  }
}

export const isError = (value: unknown): value is Error => attempt(() => value instanceof Error) === true;

/** A copy of `value` that JSON can hold. */
export function toData(value: unknown, ancestors: unknown[] = [], budget = { values: MAX_VALUES }): unknown {
  budget.values--;
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return value;
  if (typeof value !== "object")
    return attempt(() => (typeof value === "function" ? `[function ${value.name}]` : String(value)));
  if (ancestors.includes(value)) return "[circular]";
  if (ancestors.length >= MAX_DEPTH) return "[too deep]";
  if (budget.values < 0) return TOO_LONG;
  const path = [...ancestors, value];
  const inner = (item: unknown) => toData(item, path, budget);
  return attempt(() => {
    const object = value as Record<string, unknown>;
    const failed = value instanceof Error;
    if (!failed && typeof object["toJSON"] === "function") return inner(object["toJSON"]());
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (value instanceof RegExp) return String(value);
    if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
      const items: unknown[] = [];
      for (const item of value) {
        if (budget.values <= 0) return [...items, TOO_LONG];
        items.push(inner(item));
      }
      return items;
    }
    const field = (key: string) => [key, attempt(() => (object[key] === undefined ? undefined : inner(object[key])))];
    const fields = failed ? ERROR_FIELDS.filter((key) => key in value).map(field) : [];
    for (const key of Object.keys(value)) {
      if (failed && ERROR_FIELDS.includes(key)) continue;
      if (budget.values <= 0) {
        fields.push(["…", TOO_LONG]);
        break;
      }
      fields.push(field(key));
    }
    const data = Object.fromEntries(fields);
    if (failed) errors.set(data, value);
    return data;
  });
}

/** One line of text for any value but an error, whose stack and causes follow on indented lines. */
export function toText(value: unknown): string {
  if (typeof value === "string") return escapeControls(value);
  const data = toData(value);
  return isError(value) ? errorText(data) : dataText(data);
}

const dataText = (data: unknown) => escapeControls(typeof data === "string" ? data : JSON.stringify(data));

function errorText(data: unknown): string {
  const error = errors.get(data as object);
  const { name, message, stack: _, cause, ...rest } = Object(data) as Record<string, unknown>;
  if (!error || typeof message !== "string") return dataText(data);
  const frames = attempt(() => readFrames(error));
  const { sure = [], doubtful = [] }: Partial<Frames> = typeof frames === "string" ? {} : frames;
  if (doubtful.length) rest["stack"] = doubtful;
  return [
    escapeControls(`${dataText(name ?? "Error")}: ${message}`) + (Object.keys(rest).length ? ` ${dataText(rest)}` : ""),
    ...sure.map((line) => `    ${escapeControls(line)}`),
    ...(cause === undefined ? [] : [`  caused by ${errorText(cause)}`]),
  ].join("\n");
}

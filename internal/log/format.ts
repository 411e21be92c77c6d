// Turning any value into log text or JSON, with no way to throw and no way to start a line.

const MAX_DEPTH = 8;
/** Objects that refer to one another would otherwise be spelled out along every path. */
const MAX_VALUES = 10_000;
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
  if (budget.values < 0) return "[too long]";
  const path = [...ancestors, value];
  const inner = (item: unknown) => toData(item, path, budget);
  return attempt(() => {
    const object = value as Record<string, unknown>;
    const failed = value instanceof Error;
    if (!failed && typeof object["toJSON"] === "function") return inner(object["toJSON"]());
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (value instanceof RegExp) return String(value);
    if (Array.isArray(value) || value instanceof Set || value instanceof Map)
      return Array.from(value as unknown[], inner);
    const hidden = failed ? ["name", "message", "stack", "cause", "errors"].filter((key) => key in value) : [];
    return Object.fromEntries(
      [...hidden, ...Object.keys(value)].map((key) => [
        key,
        attempt(() => (object[key] === undefined ? undefined : inner(object[key]))),
      ]),
    );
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
  const { name, message, stack, cause, ...rest } = Object(data) as Record<string, unknown>;
  if (typeof message !== "string") return dataText(data);
  // V8 and Bun start a stack with the message, which is a caller's text and must not be split into lines.
  const frames = String(stack ?? "")
    .replace(`: ${message}\n`, "\n")
    .split("\n")
    .filter((line) => /^\s+at |@/.test(line));
  return [
    escapeControls(`${dataText(name ?? "Error")}: ${message}`) + (Object.keys(rest).length ? ` ${dataText(rest)}` : ""),
    ...frames.map((line) => `    ${escapeControls(line.trim())}`),
    ...(cause === undefined ? [] : [`  caused by ${errorText(cause)}`]),
  ].join("\n");
}

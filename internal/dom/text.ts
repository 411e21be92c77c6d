// Which values are text.

/** The text that a value shows, or nothing if it is not text. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value == null || typeof value === "boolean") return "";
  return typeof value === "object" || typeof value === "function" ? undefined : String(value);
}

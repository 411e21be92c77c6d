// Encodes the params, the query and the form of a call.

import { invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";

export const CALLER = "apiClient";

/** Returns `value` as text. `place` says where the value was given. */
function toText(value: unknown, place: string): string {
  const isDate = value instanceof Date && !Number.isNaN(+value);
  // Half of a surrogate pair has no encoding.
  const isText = typeof value === "string" && !/\p{Cs}/u.test(value);
  if (!isDate && !isText && !Number.isFinite(value) && typeof value !== "boolean" && typeof value !== "bigint")
    throw invalidArgument(CALLER, value, `text, a number, a boolean or a date for ${place}`);
  return isDate ? value.toISOString() : String(value);
}

const encode = (value: unknown, place: string) => encodeURIComponent(toText(value, place));

/** Returns the names and values of a query or a form. An array repeats its name, and `null` is left out. */
function entriesOf(values: unknown, place: string): [string, unknown][] {
  if (constructorOf(values) !== Object) throw invalidArgument(CALLER, values, `a plain object for ${place}`);
  return Object.entries(values as object).flatMap(([name, items]) =>
    [items].flat().flatMap((item): [string, unknown][] => (item == null ? [] : [[name, item]])),
  );
}

export function buildUrl(path: string, params: Record<string, unknown> | undefined, query: unknown = {}): string {
  const filled = path.replace(/\/:(\w+)/g, (_, name: string) => {
    const text = encode(params?.[name], `:${name} in ${path}`);
    // A browser removes these segments from a URL however they are encoded, which would call another endpoint.
    if (/^\.{0,2}$/.test(text))
      throw invalidArgument(CALLER, text, `more than dots for :${name} in ${path}; send such a value in the query`);
    return `/${text}`;
  });
  const pairs = entriesOf(query, "query").map(
    ([name, value]) => `${encode(name, "a name")}=${encode(value, `${name} in the query`)}`,
  );
  return pairs.length ? `${filled}?${pairs.join("&")}` : filled;
}

export function buildForm(fields: unknown): FormData {
  if (fields instanceof FormData) return fields;
  const data = new FormData();
  for (const [name, value] of entriesOf(fields, "form")) {
    // With no name, an empty Blob would look like a file input with no file.
    if (value instanceof Blob) data.append(name, value, (value as File).name || "blob");
    else data.append(name, toText(value, `${name} in the form`));
  }
  return data;
}

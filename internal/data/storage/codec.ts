// Converts between a value and its stored text. With the app's `serialize` or `parse`, the text is always plain JSON.

import { checkOptions, expectFunction } from "../../base/errors.js";
import { constructorOf, copy } from "../../base/plain.js";
import type { StorageLike } from "./access.js";
import { toJson } from "./json.js";
import { parseStored, toTaggedJson } from "./tagged.js";

/** The options of `persisted` and `persistedStore`. */
export interface PersistedOptions<T> {
  /** Where to store the value. The default is `localStorage`. */
  storage?: StorageLike | undefined;
  /** Validates, migrates or revives the parsed JSON. To reject the data, throw or return `undefined`. */
  parse?: ((data: unknown) => T | undefined) | undefined;
  /** Converts the value to data that JSON can hold. `parse` should convert that data back. */
  serialize?: ((value: Exclude<T, undefined>) => unknown) | undefined;
}

/** The result of encoding a value. */
export interface Encoded {
  /** The text to store. `null` removes the stored text. `undefined` means the value cannot be stored at all. */
  text: string | null | undefined;
  /** A warning to log. The caller puts the storage key in front of it. */
  warning?: string;
  /** Identifies the cause of the warning. Consecutive warnings with the same cause are logged once. */
  warningKey?: string;
}

/** Converts values to and from stored text. Neither method throws. */
export interface Codec<T> {
  encode(value: T): Encoded;
  decode(text: string): { value: T } | { problem: unknown };
}

const CONVERT_ADVICE = "convert it with serialize and parse";

function unstorable(reason: string, advice: string): Encoded {
  return {
    text: undefined,
    warning: `${reason}; it is kept in memory only, and the stored data stays. To save it, ${advice}`,
    warningKey: reason,
  };
}

/** Serializes `data` with its object keys sorted, so that key order does not affect a comparison. */
function toSortedJson(data: unknown): string {
  const byKey = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1);
  return JSON.stringify(data, (_, part) =>
    constructorOf(part) === Object ? Object.fromEntries(Object.entries(part).sort(byKey)) : part,
  );
}

/**
 * Validates `options` and creates their codec. `findProblem` returns the reason why a parsed value cannot be used, if
 * there is one.
 */
export function createCodec<T>(
  caller: "persisted" | "persistedStore",
  initial: T,
  options: PersistedOptions<T>,
  findProblem?: (value: T) => string | undefined,
): Codec<T> {
  checkOptions(caller, options);
  const { parse, serialize } = options;
  for (const callback of [parse, serialize]) if (callback !== undefined) expectFunction(caller, callback);

  function encodeData(value: T, data: unknown): Encoded {
    if (data === undefined) return unstorable("got undefined from serialize", "return its data");
    const { text, losses } = parse || serialize ? toJson(data) : toTaggedJson(data);
    if (text === undefined) {
      const advice = typeof value === "function" ? "pass set() a value, or the function to update()" : CONVERT_ADVICE;
      return unstorable(`holds more than JSON can (${losses[0]?.kind})`, advice);
    }
    // A "flattened" value keeps its data but loses its type, as a Date does (see `json.ts`). `parse` can revive such a
    // value, so that loss needs no warning if there is a `parse`.
    const unrecoverable = losses.filter(({ fidelity }) => !parse || fidelity !== "flattened");
    if (unrecoverable.length) {
      const parts = unrecoverable.map(({ kind, key }) => (key ? `${kind} at ${JSON.stringify(key)}` : kind));
      const warning = `holds more than JSON can (${parts.join(", ")}), so some of it will be lost on reload; ${CONVERT_ADVICE}`;
      return { text, warning, warningKey: String(unrecoverable.map(({ kind }) => kind)) };
    }
    if (parse || (typeof data === typeof value && constructorOf(data) === constructorOf(value))) return { text };
    return {
      text,
      warning: "will be loaded in its serialized form; add a parse that converts it back",
      warningKey: "parse",
    };
  }

  function encode(value: T): Encoded {
    if (value === undefined) return { text: null };
    try {
      return encodeData(value, serialize ? serialize(value as Exclude<T, undefined>) : value);
    } catch (error) {
      return unstorable(`cannot be serialized as JSON (${error})`, CONVERT_ADVICE);
    }
  }

  function parseText(text: string): { value: T } | { problem: unknown } {
    try {
      const data = parseStored(text);
      const value = parse ? parse(data) : (data as T);
      if (value === undefined) return { problem: "parse returned undefined" };
      const problem = findProblem?.(value);
      return problem ? { problem } : { value };
    } catch (problem) {
      return { problem };
    }
  }

  const initialText = parse && encode(initial).text;

  function equalsInitial(text: string): boolean {
    try {
      return (
        text.length === initialText?.length && toSortedJson(JSON.parse(text)) === toSortedJson(JSON.parse(initialText))
      );
    } catch {
      return false;
    }
  }

  return {
    encode,
    decode(text) {
      const result = parseText(text);
      // Stored data that equals the initial value is always accepted. For example, `parse` may expect a user and reject
      // `null`, although `null` is the initial value and is stored at sign-out.
      return "problem" in result && equalsInitial(text) ? { value: copy(initial) } : result;
    },
  };
}

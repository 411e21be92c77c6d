// From a value to the text that is stored and back, through the app's `serialize` and `parse`.

import { expectFunction, expectOptions } from "../../base/errors.js";
import { constructorOf, copy } from "../../base/plain.js";
import type { StorageLike } from "./access.js";
import { toJson } from "./json.js";

export interface PersistedOptions<T> {
  /** The default is `localStorage`. */
  storage?: StorageLike | undefined;
  /** Checks, upgrades or revives the stored data. To reject it, throw or give `undefined`. */
  parse?: ((data: unknown) => T | undefined) | undefined;
  /** Turns the value into data that JSON can hold, which `parse` turns back. */
  serialize?: ((value: Exclude<T, undefined>) => unknown) | undefined;
}

export interface Encoded {
  /** `null` removes the item. `undefined` is for a value that cannot be stored, and leaves the item alone. */
  text: string | null | undefined;
  /** Ends a sentence that starts with the key. */
  warning?: string;
  /** What the warning is about. It is not repeated while this stays the same. */
  topic?: string;
}

export interface Codec<T> {
  encode(value: T): Encoded;
  decode(text: string): { value: T } | { problem: unknown };
}

const CONVERT = "convert it with serialize and parse";

function refuse(what: string, advice: string): Encoded {
  return {
    text: undefined,
    warning: `${what}; it is kept in memory only, and the stored data stays. To save it, ${advice}`,
    topic: what,
  };
}

/** JSON text in one spelling, whatever the order of its keys. */
function spell(data: unknown): string {
  const byKey = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1);
  return JSON.stringify(data, (_, part) =>
    constructorOf(part) === Object ? Object.fromEntries(Object.entries(part).sort(byKey)) : part,
  );
}

/** Neither method throws. `findProblem` returns the reason why a parsed value cannot be used, if there is one. */
export function createCodec<T>(
  caller: string,
  initial: T,
  options: PersistedOptions<T>,
  findProblem?: (value: T) => string | undefined,
): Codec<T> {
  expectOptions(caller, options, ["storage", "parse", "serialize"]);
  const { parse, serialize } = options;
  for (const given of [parse, serialize]) if (given !== undefined) expectFunction(caller, given);

  function encodeData(value: T, data: unknown): Encoded {
    if (data === undefined) return refuse("got undefined from serialize", "return its data");
    const { text, changes } = toJson(data);
    if (text === undefined) {
      const advice = typeof value === "function" ? "pass set() a value, or the function to update()" : CONVERT;
      return refuse(`holds more than JSON can (${changes[0]?.kind})`, advice);
    }
    const lasting = changes.filter(({ fate }) => !parse || fate !== "flattened");
    if (lasting.length) {
      const parts = lasting.map(({ kind, key }) => (key ? `${kind} at ${JSON.stringify(key)}` : kind));
      const warning = `holds more than JSON can (${parts.join(", ")}), so it will not come back whole; ${CONVERT}`;
      return { text, warning, topic: String(lasting.map(({ kind }) => kind)) };
    }
    if (parse || (typeof data === typeof value && constructorOf(data) === constructorOf(value))) return { text };
    return { text, warning: "will come back as serialize left it; add a parse that turns it back", topic: "parse" };
  }

  function encode(value: T): Encoded {
    if (value === undefined) return { text: null };
    try {
      return encodeData(value, serialize ? serialize(value as Exclude<T, undefined>) : value);
    } catch (error) {
      return refuse(`cannot be made JSON (${error})`, CONVERT);
    }
  }

  function parseText(text: string): { value: T } | { problem: unknown } {
    try {
      const data: unknown = JSON.parse(text);
      const value = parse ? parse(data) : (data as T);
      if (value === undefined) return { problem: "parse gave undefined" };
      const problem = findProblem?.(value);
      return problem ? { problem } : { value };
    } catch (problem) {
      return { problem };
    }
  }

  const initialText = parse && encode(initial).text;

  function equalsInitial(text: string): boolean {
    try {
      return text.length === initialText?.length && spell(JSON.parse(text)) === spell(JSON.parse(initialText));
    } catch {
      return false;
    }
  }

  return {
    encode,
    decode(text) {
      const result = parseText(text);
      // `parse` may expect a user and reject `null`, although `null` is the initial value and so is stored at sign-out.
      return "problem" in result && equalsInitial(text) ? { value: copy(initial) } : result;
    },
  };
}

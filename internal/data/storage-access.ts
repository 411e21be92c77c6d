// Reaching web storage, which may be missing, blocked or full.

import { invalid } from "../base/errors.js";
import { kindOf } from "../base/plain.js";

/** What `persisted` needs of a storage. `localStorage` and `sessionStorage` have it. */
export type StorageLike = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Runs one access to storage, and gives `undefined` if it failed. */
export type Attempt = <T>(access: () => T) => T | undefined;

/** Warns when a failure differs from the last one, not for each write. */
export function createAttempt(caller: string, key: string): Attempt {
  let last: string | undefined;
  return (access) => {
    try {
      return access();
    } catch (error) {
      const message = `${caller}(): cannot use storage for ${JSON.stringify(key)}; it is kept in memory only (${error})`;
      if (message !== last) console.warn(message);
      last = message;
      return undefined;
    }
  };
}

/** The given storage, else `localStorage`. There is none on a server, or where the browser blocks it. */
export function findStorage<S extends StorageLike>(
  caller: string,
  given: S | undefined,
  attempt: Attempt,
): S | Storage | undefined {
  if (given === undefined) return attempt(() => globalThis.localStorage) ?? undefined;
  if (typeof given?.getItem !== "function") throw invalid(caller, given, "a storage such as sessionStorage");
  return given;
}

interface Json {
  text: string | undefined;
  /** Parsing it gives the same data back. */
  exact: boolean;
  /** Nothing is missing from it, though a Date or a class instance would need reviving. */
  revivable: boolean;
}

/** Whether JSON keeps `value`, apart from its contents. An object drops `undefined`, but an array makes it `null`. */
function isJsonValue(value: unknown, holder: object): boolean {
  const kind = kindOf(value);
  if (kind) return kind === Object || kind === Array;
  if (value === undefined) return !Array.isArray(holder);
  return value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}

/** Throws for a cycle or a bigint. */
export function toJson(value: unknown): Json {
  let exact = true;
  let revivable = true;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const plain = isJsonValue(converted, this);
    exact &&= plain && this[key] === converted;
    // A class instance keeps its fields, but a collection has none.
    revivable &&= plain || (!!kindOf(converted) && !(Symbol.iterator in converted));
    return converted;
  });
  return { text, exact, revivable };
}

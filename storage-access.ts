// Reaching web storage, which may be missing, blocked or full.

import { invalid } from "./errors.js";
import { kindOf } from "./plain.js";

/** What `persisted` needs of a storage. `localStorage` and `sessionStorage` have it. */
export type StorageLike = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Runs one access to storage, and gives `undefined` if it failed. */
export type Attempt = <T>(access: () => T) => T | undefined;

/** Warns once for each run of failures, not for each write. */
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

/** The JSON of `value`, and whether parsing it would give the same data back. Throws for a cycle or a bigint. */
export function toJson(value: unknown): { text: string | undefined; exact: boolean } {
  let exact = true;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const item = this[key];
    const kind = kindOf(item);
    if (item === undefined) exact &&= !Array.isArray(this);
    else if (kind) exact &&= (kind === Object || kind === Array) && item === converted;
    else exact &&= item === null || typeof item === "string" || typeof item === "boolean" || Number.isFinite(item);
    return converted;
  });
  return { text, exact };
}

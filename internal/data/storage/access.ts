// Reaching web storage, which may be missing, blocked or full.

import { invalidArgument } from "../../base/errors.js";
import { WeakList } from "./weak.js";

/** What `persisted` needs of a storage. `localStorage` and `sessionStorage` have it. */
export type StorageLike = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Runs one access to storage, and gives `undefined` if it failed. */
export type Attempt = <T>(access: () => T) => T | undefined;

/** Warns once for each kind of failure. The message will not do for that, since a browser names the item in it. */
export function createAttempt(caller: string, key: string): Attempt {
  const reported = new Set<unknown>();
  return (access) => {
    try {
      return access();
    } catch (error) {
      const kind = (error as Error | undefined)?.name;
      if (!reported.has(kind)) {
        console.warn(
          `${caller}(): cannot use storage for ${JSON.stringify(key)}; it is kept in memory only (${error})`,
        );
      }
      reported.add(kind);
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
  if (typeof given?.getItem !== "function") throw invalidArgument(caller, given, "a storage such as sessionStorage");
  return given;
}

/** The names of all its items. A storage that cannot list them gives none. */
export function itemNames(storage: StorageLike & Partial<Pick<Storage, "key" | "length">>): string[] {
  return Array.from({ length: storage.length ?? 0 }, (_, index) => storage.key?.(index) ?? "");
}

const sleepers = /* @__PURE__ */ new WeakList<{ restore(): void }>();

function onPageShow({ persisted }: PageTransitionEvent): void {
  if (persisted) for (const sleeper of sleepers.members()) sleeper.restore();
}

/** A page in the back/forward cache misses what is stored meanwhile. Calls `restore` on its return, while `sleeper` lives. */
export function restoreOnReturn(sleeper: { restore(): void }): void {
  // The same function each time, so there is one listener however many calls there are.
  globalThis.addEventListener?.("pageshow", onPageShow);
  sleepers.add(sleeper);
}

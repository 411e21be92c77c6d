// Safe access to web storage, which may be missing, blocked or full. An "item" is one stored key and its text.

import { invalidArgument } from "../../base/errors.js";
import { WeakList } from "./weak.js";

/** The methods that `persisted` needs from a storage. `localStorage` and `sessionStorage` have them. */
export type StorageLike = Pick<Storage, "getItem" | "setItem" | "removeItem">;

/** Calls `access`, a function that uses the storage. Returns its result, or `undefined` if it throws. */
export type StorageErrorCatcher = <T>(access: () => T) => T | undefined;

/**
 * Creates a `StorageErrorCatcher` that warns once for each error name. Errors are not told apart by message, because
 * browsers put the item's name in the message. The warning names the public function `caller` and the `key`.
 */
export function createStorageErrorCatcher(caller: string, key: string): StorageErrorCatcher {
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

/**
 * Returns the `custom` storage, or else `localStorage`. Returns `undefined` if `localStorage` is missing, as on a
 * server, or if the browser blocks it.
 */
export function findStorage<S extends StorageLike>(
  caller: string,
  custom: S | undefined,
  catchStorageError: StorageErrorCatcher,
): S | Storage | undefined {
  if (custom === undefined) return catchStorageError(() => globalThis.localStorage) ?? undefined;
  if (typeof custom?.getItem !== "function") throw invalidArgument(caller, custom, "a storage such as sessionStorage");
  return custom;
}

/** Returns the names of all items in `storage`, or an empty array if the storage cannot list its items. */
export function itemNames(storage: StorageLike & Partial<Pick<Storage, "key" | "length">>): string[] {
  return Array.from({ length: storage.length ?? 0 }, (_, index) => storage.key?.(index) ?? "");
}

const reloadTargets = /* @__PURE__ */ new WeakList<{ reload(): void }>();

function onPageShow({ persisted }: PageTransitionEvent): void {
  if (persisted) for (const target of reloadTargets.members()) target.reload();
}

/**
 * Calls `target.reload()` whenever the page is restored from the back/forward cache, where it misses storage changes.
 * `target` is held weakly.
 */
export function reloadOnPageRestore(target: { reload(): void }): void {
  // Adding the same listener again does nothing, so repeated calls share one listener.
  globalThis.addEventListener?.("pageshow", onPageShow);
  reloadTargets.add(target);
}

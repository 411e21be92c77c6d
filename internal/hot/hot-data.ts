// Supports `import.meta.hot.data`, Bun's own way to preserve state across edits.
//
// An edit disposes everything that the module's previous run created. Effects and resources that were created to be
// stored in `data` must survive that.

import { constructorOf } from "../base/plain.js";
import { warnOnce } from "../base/warn.js";
import { FetchedSignal } from "../reactive/fetched.js";
import { makeRoot } from "../reactive/roots.js";
import { createScope, type Owner, owner, setCurrentOwner } from "../reactive/scope.js";

/** A module's `import.meta.hot.data`. It is the same object in every run of the module. */
export type HotData = Record<string, unknown>;

/**
 * Detaches the values that a module creates for `data` from the scope of the module's run.
 *
 * `data.user ??= resource(…)` reads a missing key, creates a value, and sets the key. Whatever is created between
 * the read and the write gets its own scope, which outlives the run. Only an access to a missing key reaches the
 * prototype, so the proxy that detects this pattern is installed as the prototype of `data`.
 *
 * `isInitializing` returns whether a read of a missing key should be treated as the start of this pattern.
 */
export function preserveStoredValues(data: HotData, file: string, isInitializing: (key: PropertyKey) => boolean): void {
  const scopesByKey = new Map<PropertyKey, Owner>();
  const openScope = (key: PropertyKey) => {
    if (key in Object.prototype || !isInitializing(key)) return;
    scopesByKey.set(key, createScope(owner));
    // The 0 means that reads are not tracked.
    setCurrentOwner(scopesByKey.get(key), 0);
  };
  const traps: ProxyHandler<object> = {
    // `openScope` always returns `undefined`, so each trap goes on to the normal lookup.
    get: (target, key) => openScope(key) ?? Reflect.get(target, key),
    has: (target, key) => openScope(key) ?? Reflect.has(target, key),
    set(target, key, value) {
      const scope = scopesByKey.get(key);
      if (scope && scope === owner) {
        // The value is complete. Leave its scope, and detach that scope from the module's run.
        setCurrentOwner(scope.parent, 0);
        makeRoot(scope);
      } else if (typeof value?.refetch === "function") warnOfResource(file, `.${String(key)}`);
      return Reflect.set(target, key, value, data);
    },
  };
  Object.setPrototypeOf(data, new Proxy({}, traps));
}

function warnOfResource(file: string, path: string): void {
  warnOnce(
    `signalbox/hot: ${file} keeps a resource in import.meta.hot.data${path}, but an edit disposes what a module has created; unless it was created inside root(), it will stop fetching`,
  );
}

/** How many levels of nested objects and arrays are searched for resources. */
const MAX_DEPTH = 3;

/**
 * Warns about disposed resources that are stored in a module's data, including nested ones. Call it after disposing the
 * module's previous run.
 */
export function warnOfDisposedResources(container: object, file: string, path = ""): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(container))) {
    if (constructorOf(value) !== Object && constructorOf(value) !== Array) continue;
    const data: unknown = Object.getOwnPropertyDescriptor(value, "data")?.value;
    if (data instanceof FetchedSignal && data.dataSource.isDisposed) warnOfResource(file, `${path}.${key}`);
    else if (path.split(".").length < MAX_DEPTH) warnOfDisposedResources(value, file, `${path}.${key}`);
  }
}

// `import.meta.hot.data`, Bun's own way to keep state through edits. What is made for it must not end with the module's run.

import { constructorOf } from "../base/plain.js";
import { warnOnce } from "../base/warn.js";
import { FetchedSignal } from "../reactive/fetched.js";
import { makeRoot } from "../reactive/roots.js";
import { createScope, type Owner, owner, setCurrentOwner } from "../reactive/scope.js";

/** A module's `import.meta.hot.data`, which is the same object in each run. */
export type Data = Record<string, unknown>;

/**
 * In `data.user ??= resource(…)`, a key is found missing, something is made, and the key is set. What is made in between
 * gets a scope of its own, which outlives the run. Only a missing key reaches the prototype, so that is where to listen.
 */
export function keepWhatIsStored(data: Data, file: string, isMadeFor: (key: PropertyKey) => boolean): void {
  const opened = new Map<PropertyKey, Owner>();
  const open = (key: PropertyKey) => {
    if (key in Object.prototype || !isMadeFor(key)) return;
    opened.set(key, createScope(owner));
    setCurrentOwner(opened.get(key), 0);
  };
  const traps: ProxyHandler<object> = {
    get: (target, key) => open(key) ?? Reflect.get(target, key),
    has: (target, key) => open(key) ?? Reflect.has(target, key),
    set(target, key, value) {
      const scope = opened.get(key);
      if (scope && scope === owner) {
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
    `signalbox/hot: ${file} keeps a resource in import.meta.hot.data${path}, but an edit ends what a module has made; unless it was made inside root(), it will fetch no more`,
  );
}

const MAX_DEPTH = 3;

/** For after a module's last run has ended: warns of the resources that have ended with it, further down in its data. */
export function checkKept(holder: object, file: string, path = ""): void {
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
    if (constructorOf(value) !== Object && constructorOf(value) !== Array) continue;
    const data: unknown = Object.getOwnPropertyDescriptor(value, "data")?.value;
    if (data instanceof FetchedSignal && data.dataSource.isDisposed) warnOfResource(file, `${path}.${key}`);
    else if (path.split(".").length < MAX_DEPTH) checkKept(value, file, `${path}.${key}`);
  }
}

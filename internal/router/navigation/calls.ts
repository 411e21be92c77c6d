// Runs guards and loaders. Each run is recorded as a `Call`, which holds the result, the parts of the URL that were
// read, and a scope that owns the effects that were created.

import { silentErrors } from "../../base/caught.js";
import { constructorOf, isThenable } from "../../base/plain.js";
import { attach, createScope, dispose } from "../../reactive/scope.js";
import { Computed, writeIfChanged } from "../../reactive/values.js";
import type { Call, CallRecord, Match, Navigation, Router, RouterState } from "../state.js";
import { parseUrl, queryOf } from "../url.js";

/** Where a guard or loader sends the navigation instead. If neither member is set, the route is not found. */
export interface Redirection {
  /** A path to redirect to. */
  target?: string | undefined;
  /** Leaves the app. `replace` says whether the external page replaces the current history entry. */
  leave?: ((replace: boolean) => void) | undefined;
}

/**
 * What `redirect()` and `notFound()` return. It is an Error, so that it explains itself if thrown in the wrong place.
 */
export class RouteInterrupt extends Error {
  declare redirection: Redirection;
}

/** Creates the error that the public function named `caller` returns. */
export function createInterrupt(caller: string, redirection: Redirection): RouteInterrupt {
  const interrupt = Object.assign(new RouteInterrupt(`${caller}(): throw it from a guard or a loader`), {
    redirection,
  });
  silentErrors.add(interrupt);
  return interrupt;
}

/** Creates the record of a call, with the `fields` of its kind, and registers it with the router and the navigation. */
export function createCall<C extends Call>(
  router: Router,
  navigation: Navigation,
  match: Match,
  fields: Omit<C, keyof CallRecord>,
): C {
  const call = { ...fields, route: match.route!, targetUrl: navigation.url, scope: createScope(router.scope) } as C;
  // Attached now, so that calls are disposed in the reverse order of their creation.
  attach(call.scope);
  navigation.calls.add(call);
  writeIfChanged(router.calls, [...router.calls.value, call]);
  return call;
}

/**
 * Creates the argument of a guard or loader, which may freely mutate it. Reads of `query` and `url` are recorded on
 * `call`, so that `isValidAt` can tell whether the result can be reused for another URL.
 */
export function createCallContext<T>(call: Call, match: Match, extra: T) {
  let query: URLSearchParams | undefined;
  return {
    ...extra,
    params: { ...match.params },
    get query() {
      call.readQuery = queryOf(call.targetUrl);
      query ??= trackReadNames(call, parseUrl(call.targetUrl).query);
      return query;
    },
    get url() {
      call.readUrl = call.targetUrl;
      return call.targetUrl;
    },
  };
}

/** Patches the methods of `query` to record, in `call.readNames`, which parameters are read. */
function trackReadNames(call: Call, query: URLSearchParams): URLSearchParams {
  if (call.readNames === undefined) call.readNames = new Set();
  for (const key of ["get", "getAll", "has", "toString", "forEach", "entries", "keys", "values", Symbol.iterator]) {
    const method = Reflect.get(query, key);
    const value = (...args: unknown[]) => {
      // Only `get`, `getAll` and `has` take a name. Any other method reads the whole query, which `null` stands for.
      if (typeof args[0] === "string") call.readNames?.add(args[0]);
      else call.readNames = null;
      return method.apply(query, args);
    };
    Object.defineProperty(query, key, { value, configurable: true, writable: true });
  }
  return query;
}

/**
 * Runs `fn`, and records its result or error on `call`. If `fn` is asynchronous, returns a promise that never rejects.
 */
export function runCall(call: Call, fn: () => unknown): PromiseLike<void> | undefined {
  const fail = (error: unknown) => void Object.assign(call, { isDone: true, failure: { error } });
  // Treat a returned `redirect()` as thrown. Otherwise a guard's truthy result would allow the navigation.
  const succeed = (result: unknown) =>
    result instanceof RouteInterrupt ? fail(result) : void Object.assign(call, { isDone: true, result });
  try {
    const result = fn();
    return isThenable(result) ? result.then(succeed, fail) : succeed(result);
  } catch (error) {
    return fail(error);
  }
}

/** Runs `fn` once, and returns a signal that becomes true when a signal that `fn` read changes. */
export function observeOnce(fn: () => void): Computed<boolean> {
  // The first run of the computed calls `fn`, and so tracks its reads. A second run means that one of them changed.
  let runs = 0;
  const outdated = new Computed(() => {
    if (!runs++) fn();
    return runs > 1;
  });
  outdated.peek();
  return outdated;
}

/** Whether the parts of the location that `call` read are the same in `url`. */
export const isValidAt = (call: Call, url: string): boolean =>
  (call.readUrl ?? url) === url && (call.readQuery === undefined || call.readQuery === queryOf(url));

/**
 * Returns a value that equals (`===`) the fingerprint of other data only if both hold the same. If a part keeps its
 * contents out of sight, as in private fields, the fingerprint is `NaN`, which equals nothing.
 */
export function fingerprintOf(data: unknown): unknown {
  const toPlain = (_key: string, part: unknown) => {
    if (part instanceof Map || part instanceof Set) return [...part];
    const isOpaque = Object(part) === part && constructorOf(part) !== Object && !Array.isArray(part);
    if (isOpaque && !Object.keys(part as object).length) throw part;
    return typeof part === "bigint" ? `${part}n` : part;
  };
  try {
    return JSON.stringify(data, toPlain);
  } catch {
    return NaN;
  }
}

/** Disposes the calls that neither the rendered page nor a navigation depends on. This aborts their loaders. */
export function disposeUnusedCalls(state: RouterState): void {
  const isUsed = (call: Call) => call.isShown || [...state.navigations].some(({ calls }) => calls.has(call));
  for (const { calls } of state.routers.value) {
    const unused = calls.value.filter((call) => !isUsed(call));
    writeIfChanged(calls, calls.value.filter(isUsed));
    for (const { scope } of unused) dispose(scope);
  }
}

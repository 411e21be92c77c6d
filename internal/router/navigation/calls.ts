// Calling a guard or loader: what it is given, what it read, and how long what it made lasts.

import { isThenable } from "../../base/plain.js";
import { attach, createScope, dispose } from "../../reactive/scope.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Call, CallRecord, Match, Navigation, Router, RouterState } from "../state.js";
import { parseUrl, queryOf } from "../url.js";

/** What a guard or loader throws to go elsewhere. With neither member, the route is not found. */
export interface Redirection {
  /** A path to redirect to. */
  target?: string | undefined;
  /** Leaves the app, in place of the history's entry or after it. */
  leave?: ((replace: boolean) => void) | undefined;
}

/** An Error, so that one thrown anywhere else explains itself. */
export class RouteInterrupt extends Error {
  declare detour: Redirection;
}

export function interrupt(caller: string, detour: Redirection): RouteInterrupt {
  return Object.assign(new RouteInterrupt(`${caller}(): throw it from a guard or a loader`), { detour });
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

/** The argument of a guard or loader. All of it is the caller's own to change. */
export function createCallContext<T>(call: Call, match: Match, extra: T) {
  let query: URLSearchParams | undefined;
  return {
    ...extra,
    params: { ...match.params },
    get query() {
      call.readQuery = queryOf(call.targetUrl);
      query ??= noteNames(call, parseUrl(call.targetUrl).query);
      return query;
    },
    get url() {
      call.readUrl = call.targetUrl;
      return call.targetUrl;
    },
  };
}

/** Has `query` note which of its names are read. */
function noteNames(call: Call, query: URLSearchParams): URLSearchParams {
  if (call.readNames === undefined) call.readNames = new Set();
  for (const key of ["get", "getAll", "has", "toString", "forEach", "entries", "keys", "values", Symbol.iterator]) {
    const method = Reflect.get(query, key);
    const value = (...args: unknown[]) => {
      if (typeof args[0] === "string") call.readNames?.add(args[0]);
      else call.readNames = null;
      return method.apply(query, args);
    };
    Object.defineProperty(query, key, { value, configurable: true, writable: true });
  }
  return query;
}

/** Runs `fn` and records how it ends. Gives a promise, which never rejects, if that has to be waited for. */
export function runCall(call: Call, fn: () => unknown): PromiseLike<void> | undefined {
  const fail = (error: unknown) => void Object.assign(call, { isDone: true, failure: { error } });
  // A `redirect()` that is returned by mistake must not count as a guard's yes.
  const succeed = (result: unknown) =>
    result instanceof RouteInterrupt ? fail(result) : void Object.assign(call, { isDone: true, result });
  try {
    const result = fn();
    return isThenable(result) ? result.then(succeed, fail) : succeed(result);
  } catch (error) {
    return fail(error);
  }
}

/** Whether what the call read of the location is the same at `url`. */
export const isValidAt = (call: Call, url: string): boolean =>
  (call.readUrl ?? url) === url && (call.readQuery === undefined || call.readQuery === queryOf(url));

/** Ends, and aborts, the calls that neither the page nor a navigation relies on. */
export function dropUnusedCalls(state: RouterState): void {
  const isUsed = (call: Call) => call.isShown || [...state.navigations].some(({ calls }) => calls.has(call));
  for (const { calls } of state.routers.value) {
    const unused = calls.value.filter((call) => !isUsed(call));
    writeIfChanged(calls, calls.value.filter(isUsed));
    for (const { scope } of unused) dispose(scope);
  }
}

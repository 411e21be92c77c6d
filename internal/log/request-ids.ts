// Gives each request an id, and keeps it for the code that runs during the request.

import { setRequestIdSource } from "./output.js";

interface RequestScope {
  request: Request;
  id: string;
}

/** The members of `AsyncLocalStorage` that this file uses. */
interface ScopeStorage {
  run<Args extends unknown[], Result>(scope: RequestScope, fn: (...args: Args) => Result, ...args: Args): Result;
  getStore(): RequestScope | undefined;
}

const HEADER = "x-request-id";
/** An id from a client ends up in logs and in a header, so it must be short and plain. */
const SANE_ID = /^[\w.:+=/@-]{1,128}$/;
/** The W3C `traceparent`: a version, a trace id that is not all zeros, a span id and flags. */
const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(-|$)/;

let storage: ScopeStorage | undefined;

/** Loads `AsyncLocalStorage`. It is not imported, so that the logger still loads in a browser. */
export function enableRequestIds(caller: string): void {
  if (storage) return;
  const { process } = globalThis as {
    process?: { getBuiltinModule?(name: string): { AsyncLocalStorage: new () => ScopeStorage } };
  };
  if (!process?.getBuiltinModule)
    throw new Error(`${caller}(): requestId needs Bun or Node; leave the option out here`);
  storage = new (process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  setRequestIdSource(() => storage!.getStore()?.id);
}

/** Returns the id for a request. */
export function requestIdOf(request: Request): string {
  const outer = storage!.getStore();
  // A handler may be wrapped twice.
  if (outer?.request === request) return outer.id;
  const given = request.headers.get(HEADER);
  if (given && SANE_ID.test(given)) return given;
  const traceparent = request.headers.get("traceparent");
  return (traceparent && TRACEPARENT.exec(traceparent)?.[1]) || crypto.randomUUID();
}

/** Calls `fn`. Each line that is logged during the call carries `id`, even after an `await`. */
export const runWithRequestId = <Result>(request: Request, id: string, fn: () => Result): Result =>
  storage!.run({ request, id }, fn);

/** The responses that have been given an id. An app may send one with no body many times. */
const sent = /* @__PURE__ */ new WeakSet<Response>();

function trySetHeader(response: Response, id: string): boolean {
  try {
    response.headers.set(HEADER, id);
    return true;
  } catch {
    return false;
  }
}

/** Returns a handler's result with the id in a header. A response that is read-only or shared is copied. */
export function withIdHeader<Result>(result: Result, id: string): Result {
  if (!(result instanceof Response) || !result.status || result.bodyUsed) return result;
  if (!sent.has(result) && trySetHeader(result, id)) {
    sent.add(result);
    return result;
  }
  const headers = new Headers(result.headers);
  headers.set(HEADER, id);
  return new Response(result.body, { status: result.status, statusText: result.statusText, headers }) as Result;
}

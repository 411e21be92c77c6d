// `apiClient`: typed calls from a page to the endpoints of `signalbox/server`.

import { OWN_PAGE_HEADER, RESULT_HEADER } from "./internal/api/protocol.js";
import { parseRoute } from "./internal/api/route.js";
import type { AnyQuery, Endpoint, ParamName, ResultOf } from "./internal/api/types.js";
import { silentErrors } from "./internal/base/caught.js";
import { checkOptions, expectFunction, invalidArgument } from "./internal/base/errors.js";
import { constructorOf } from "./internal/base/plain.js";
import { type FetchFunction, fetchBody, HttpError, parseBody } from "./internal/data/fetching/fetch.js";
import { listMessages, responseMessages } from "./internal/data/validation.js";

/** Headers to send. A header whose value is `undefined` is left out. */
type CallHeaders = HeadersInit | Record<string, string | undefined> | undefined;

/** The options of `apiClient`. */
export interface ApiClientOptions {
  /** Is put in front of each path, as in `"https://api.example.com"` or `"/app"`. */
  base?: string | URL | undefined;
  /** Headers for every call. A function is called for each call, and may be async. */
  headers?: CallHeaders | (() => CallHeaders | Promise<CallHeaders>);
  /** Takes the place of `fetch`, for tests or to handle a status in one place. */
  fetch?: FetchFunction | undefined;
}

/** A member that is optional if the caller has nothing to put in it. */
type Member<Name extends string, T, IsOptional> = IsOptional extends true
  ? { [Key in Name]?: T | undefined }
  : { [Key in Name]: T };

/** The options of one call to the endpoint `E`. */
export type CallOptions<E extends Endpoint> = { signal?: AbortSignal | undefined; headers?: CallHeaders } & ([
  ParamName<E["route"]>,
] extends [never]
  ? { params?: undefined }
  : { params: { [Name in ParamName<E["route"]>]: string | number | bigint } }) &
  Member<"query", FlatQuery<TypesOf<E>["query"]>, Record<never, never> extends TypesOf<E>["query"] ? true : false> &
  Member<"body", TypesOf<E>["body"], undefined extends TypesOf<E>["body"] ? true : false>;

/** A URL cannot hold a nested object, so no caller can pass one. `null` is left out, as `undefined` is. */
type FlatQuery<Query> = {
  [Name in keyof Query]: unknown extends Query[Name]
    ? AnyQuery[string]
    : Extract<Query[Name], AnyQuery[string]> | (undefined extends Query[Name] ? null : never);
};
type TypesOf<E extends Endpoint> = NonNullable<E["~types"]>;
type ByRoute<Api extends readonly Endpoint[]> = { [E in Api[number] as E["route"]]: E };
type CallArguments<E> = E extends Endpoint
  ? Record<never, never> extends CallOptions<E>
    ? [options?: CallOptions<E>]
    : [options: CallOptions<E>]
  : never;
type CallResult<E> = E extends Endpoint ? ResultOf<TypesOf<E>["result"]> : never;

/** Calls an endpoint of `Api`, and resolves to its result. Rejects with an `HttpError` if the status is not 2xx. */
export type ApiClient<Api extends readonly Endpoint[]> = <Route extends keyof ByRoute<Api>>(
  route: Route,
  ...options: CallArguments<ByRoute<Api>[Route]>
) => Promise<CallResult<ByRoute<Api>[Route]>>;

interface UntypedCall {
  params?: Record<string, unknown>;
  query?: AnyQuery;
  body?: unknown;
  signal?: AbortSignal;
  headers?: CallHeaders;
}

const CALLER = "apiClient";

/** Returns `value` as a part of a URL. `place` says where the value was given. */
function encode(value: unknown, place: string): string {
  const isDate = value instanceof Date && !Number.isNaN(+value);
  // Half of a surrogate pair has no encoding.
  const isText = typeof value === "string" && !/\p{Cs}/u.test(value);
  if (!isDate && !isText && !Number.isFinite(value) && typeof value !== "boolean" && typeof value !== "bigint")
    throw invalidArgument(CALLER, value, `text, a number, a boolean or a date for ${place}`);
  return encodeURIComponent(isDate ? value.toISOString() : String(value));
}

function buildUrl(path: string, { params, query = {} }: UntypedCall): string {
  const filled = path.replace(/\/:(\w+)/g, (_, name: string) => {
    const text = encode(params?.[name], `:${name} in ${path}`);
    // A browser removes these segments from a URL however they are encoded, which would call another endpoint.
    if (/^\.{0,2}$/.test(text))
      throw invalidArgument(CALLER, text, `more than dots for :${name} in ${path}; send such a value in the query`);
    return `/${text}`;
  });
  if (constructorOf(query) !== Object) throw invalidArgument(CALLER, query, "a plain object for query");
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values]
      .flat()
      .flatMap((value) => (value == null ? [] : `${encode(name, "a name")}=${encode(value, `${name} in the query`)}`)),
  );
  return pairs.length ? `${filled}?${pairs.join("&")}` : filled;
}

/** Merges sets of headers. A later header replaces an earlier one, or removes it if its value is `undefined`. */
function mergeHeaders(...sets: CallHeaders[]): Headers {
  const merged = new Headers();
  for (const set of sets) {
    const entries = constructorOf(set) === Object ? Object.entries(set!) : new Headers(set as HeadersInit);
    for (const [name, value] of entries) value === undefined ? merged.delete(name) : merged.set(name, value);
  }
  return merged;
}

/** Records the messages of a 422, so that a form can show them at its fields. */
function recordMessages(error: unknown): void {
  const errors =
    error instanceof HttpError && error.status === 422 && (error.body as { errors?: unknown } | undefined)?.errors;
  const messages = constructorOf(errors) === Object ? listMessages(errors) : [];
  if (!messages.length) return;
  responseMessages.set(error as HttpError, messages);
  silentErrors.add(error as HttpError);
}

/**
 * Returns a function that calls the endpoints of `Api`. Import the endpoints with `import type`, so that no server code
 * reaches the page.
 * @example
 * const call = apiClient<typeof api>();
 * const note = await call("GET /api/notes/:id", { params: { id: 7 } });
 */
export function apiClient<Api extends readonly Endpoint[]>(options: ApiClientOptions = {}): ApiClient<Api> {
  checkOptions(CALLER, options);
  const { base = "", headers, fetch: send } = options;
  if ((typeof base !== "string" && !base?.href) || /[?#]/.test(String(base)))
    throw invalidArgument(CALLER, base, "a base with no query or fragment");
  if (send !== undefined) expectFunction(CALLER, send);
  // A custom `fetch` may send the request anywhere.
  const isOwnOrigin =
    !send && (!/^([a-z][\w+.-]*:)?\/\//i.test(String(base)) || `${base}/`.startsWith(`${globalThis.origin}/`));

  async function call(route: string, given: UntypedCall = {}): Promise<unknown> {
    const { method, path } = parseRoute(CALLER, route);
    checkOptions("call", given);
    const url = String(base).replace(/\/$/, "") + buildUrl(path, given);
    const shared = typeof headers === "function" ? headers() : headers;
    // Wait only for a promise, so that the body is serialized before the caller can change it.
    const merged = mergeHeaders(shared instanceof Promise ? await shared : shared, given.headers);
    if (method === "POST" && isOwnOrigin) merged.set(OWN_PAGE_HEADER, "1");
    const read = async (response: Response) =>
      response.headers.has(RESULT_HEADER) ? response.blob() : parseBody(CALLER, url, await response.text());
    try {
      const plan = { method, headers: merged, json: given.body, signal: given.signal ?? null };
      return await fetchBody(CALLER, url, plan, read, send);
    } catch (error) {
      recordMessages(error);
      throw error;
    }
  }
  return call as ApiClient<Api>;
}

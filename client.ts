// `apiClient`: typed calls from a page to the endpoints of `signalbox/server`.

import { isEventType, keepConnecting, readEvents } from "./internal/api/client/events.js";
import { buildForm, buildUrl, CALLER } from "./internal/api/client/input.js";
import { sendWithProgress, sizeOf, type UploadProgress } from "./internal/api/client/upload.js";
import { OWN_PAGE_HEADER, RESULT_HEADER } from "./internal/api/protocol.js";
import { parseRoute } from "./internal/api/route.js";
import type { AnyQuery, Endpoint, ParamName, ResultOf } from "./internal/api/types.js";
import { silentErrors } from "./internal/base/caught.js";
import { checkOptions, expectFunction, invalidArgument } from "./internal/base/errors.js";
import { constructorOf } from "./internal/base/plain.js";
import { type FetchFunction, fetchBody, HttpError, parseBody, redactUrl } from "./internal/data/fetching/fetch.js";
import { fetchOrTakePreload } from "./internal/data/fetching/preloads.js";
import { listMessages, responseMessages } from "./internal/data/validation.js";

export type { EndpointResult } from "./internal/api/types.js";
export type { UploadProgress };

/** Headers to send. A header whose value is `undefined` is left out. */
type CallHeaders = HeadersInit | Record<string, string | undefined> | undefined;

/** The options of `apiClient`. */
export interface ApiClientOptions {
  /** Is put in front of each path, as in `"https://api.example.com"` or `"/app"`. */
  base?: string | URL | undefined;
  /** Headers for every call. A function is called for each call, and may be async. */
  headers?: CallHeaders | (() => CallHeaders | Promise<CallHeaders>);
  /** `"include"` sends cookies to a `base` on another origin. */
  credentials?: RequestCredentials | undefined;
  /**
   * Sends each request, for tests or to handle a status in one place. `send` is `fetch`, except that it also reports an
   * upload's progress.
   */
  fetch?: ((url: string, init: RequestInit, send: FetchFunction) => Response | Promise<Response>) | undefined;
}

/** A member that is optional if the caller has nothing to put in it. */
type Member<Name extends string, T, IsOptional> = IsOptional extends true
  ? { [Key in Name]?: T | undefined }
  : { [Key in Name]: T };

interface CommonOptions<Route> {
  signal?: AbortSignal | undefined;
  headers?: CallHeaders;
  /** Is called as the body is sent. */
  onProgress?: ((progress: UploadProgress) => void) | undefined;
  /** `true` connects again, with back-off, after a network failure, a 5xx or a cut in an event stream. */
  reconnect?: (Route extends `GET ${string}` ? boolean : false) | undefined;
}

/** The options of one call to the endpoint `E`. */
export type CallOptions<E extends Endpoint> = CommonOptions<E["route"]> &
  ([ParamName<E["route"]>] extends [never]
    ? { params?: undefined }
    : { params: { [Name in ParamName<E["route"]>]: string | number | bigint } }) &
  FormMember<TypesOf<E>["form"]> &
  Member<"query", FlatQuery<TypesOf<E>["query"]>, Record<never, never> extends TypesOf<E>["query"] ? true : false> &
  Member<"body", TypesOf<E>["body"], undefined extends TypesOf<E>["body"] ? true : false>;

type FormMember<Form> = undefined extends Form
  ? { form?: Form | undefined }
  : { form: FormData | { [Name in keyof Form]: Form[Name] | (undefined extends Form[Name] ? null : never) } };

/** An array cannot hold `null`, which is sent as nothing, so that the later items would move up. */
type WithoutGaps<Value> = Value extends readonly (infer Item)[]
  ? null extends Item
    ? readonly NonNullable<Item>[]
    : Value
  : Value;

/** A URL cannot hold a nested object, so no caller can pass one. `null` is left out, as `undefined` is. */
type FlatQuery<Query> = {
  [Name in keyof Query]: unknown extends Query[Name]
    ? AnyQuery[string]
    :
        | (string extends Name
            ? Extract<Query[Name], AnyQuery[string]>
            : WithoutGaps<Extract<Query[Name], AnyQuery[string]>>)
        | (undefined extends Query[Name] ? null : never);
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

interface UntypedCall extends CommonOptions<"GET /"> {
  params?: Record<string, unknown>;
  query?: unknown;
  body?: unknown;
  form?: unknown;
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
  const { base = "", headers, credentials, fetch: customSend } = options;
  if ((typeof base !== "string" && !base?.href) || /[?#]/.test(String(base)))
    throw invalidArgument(CALLER, base, "a base with no query or fragment");
  if (customSend !== undefined) expectFunction(CALLER, customSend);
  // A custom `fetch` may send the request anywhere.
  const isOwnOrigin =
    !customSend && (!/^([a-z][\w+.-]*:)?\/\//i.test(String(base)) || `${base}/`.startsWith(`${globalThis.origin}/`));

  async function request(method: string, url: string, given: UntypedCall, onSend?: () => void): Promise<unknown> {
    const { signal, onProgress } = given;
    const form = given.form === undefined ? undefined : buildForm(given.form);
    const shared = typeof headers === "function" ? headers() : headers;
    // Wait only for a promise, so that the body is serialized before the caller can change it.
    const merged = mergeHeaders(shared instanceof Promise ? await shared : shared, given.headers);
    if (method === "POST" && (isOwnOrigin || form)) merged.set(OWN_PAGE_HEADER, "1");
    // Only the browser knows the boundary, which is part of a form's type.
    if (form) merged.delete("content-type");
    let last: UploadProgress | undefined;
    const report = (progress: UploadProgress) => {
      last = progress;
      onProgress!(progress);
    };
    const send = onProgress ? sendWithProgress(report) : fetchOrTakePreload;

    async function read(response: Response): Promise<unknown> {
      // Where progress cannot be seen, its end still can.
      const total = onProgress && (last?.total ?? sizeOf(form));
      if (total && last?.loaded !== total) report({ loaded: total, total });
      if (response.headers.has(RESULT_HEADER)) return response.blob();
      const isStream = response.body && isEventType(response.headers.get("content-type"));
      if (isStream) return readEvents(response, `${method} ${redactUrl(url)}`, signal);
      return parseBody(CALLER, url, await response.text());
    }

    try {
      const init = { ...(signal && { signal }), ...(credentials && { credentials }), ...(form && { body: form }) };
      const plan = { ...init, method, headers: merged, json: given.body };
      onSend?.();
      return await fetchBody(CALLER, url, plan, read, customSend ? (...args) => customSend(...args, send) : send);
    } catch (error) {
      recordMessages(error);
      throw error;
    }
  }

  async function call(route: string, given: UntypedCall = {}): Promise<unknown> {
    const { method, path } = parseRoute(CALLER, route);
    checkOptions("call", given);
    const url = String(base).replace(/\/$/, "") + buildUrl(path, given.params, given.query);
    if (!given.reconnect) return request(method, url, given);
    if (method !== "GET")
      throw invalidArgument(CALLER, route, "a GET for reconnect, since another method may run twice");
    return keepConnecting((signal, onSend) => request(method, url, { ...given, signal }, onSend), given.signal);
  }
  return call as ApiClient<Api>;
}

// `fetchJson` and `HttpError`, and the steps of a request that `fetchCache` shares with `fetchJson`.

import { describe, invalidArgument } from "../../base/errors.js";
import { expectJson } from "../../base/json-loss.js";
import { countingWrites } from "../../base/writes.js";
import { fetchOrTakePreload } from "./preloads.js";

/** The options of `fetch`, plus `json`. */
export interface JsonInit extends RequestInit {
  /** A value to send as a JSON body. The method then defaults to POST. */
  json?: unknown;
}

/** The error that `fetchJson` and `fetchCache` throw when the response status is not 2xx. */
export class HttpError extends Error {
  override name = "HttpError";
  status: number;
  /** The response body: parsed if it is JSON, `undefined` if it is empty, and otherwise the text. */
  body: unknown;
  /** The response's headers, such as `Retry-After`. */
  declare headers: Headers;

  constructor(status: number, body?: unknown, message = `HTTP ${status}`, headers: Headers = new Headers()) {
    super(message);
    this.status = status;
    this.body = body;
    // `headers` is not enumerable, so that logging or serializing the error does not leak a `Set-Cookie` header.
    Object.defineProperty(this, "headers", { value: headers, writable: true, configurable: true });
  }
}

/** Returns `url` without its query, fragment, user name and password, for use in an error message. */
export function redactUrl(url: string | URL): string {
  const [address = ""] = String(url).split(/[?#]/);
  return address.replace(/^(\s*(?:[a-z][\w+.-]*:[/\\]*|[/\\]{2,}))[^/\\]*@/i, "$1");
}

const parse = (text: string): unknown => (text.trim() ? JSON.parse(text) : undefined);

const INIT_FIELDS = [
  "body",
  "cache",
  "credentials",
  "duplex",
  "headers",
  "integrity",
  "json",
  "keepalive",
  "method",
  "mode",
  "priority",
  "redirect",
  "referrer",
  "referrerPolicy",
  "signal",
];

/** Normalized request options. The method is always set, and every field is an own property, so spreading is safe. */
export interface FetchPlan extends JsonInit {
  method: string;
  /** The Request that was passed as `init`, if any. `fetchText` reads the body from it. */
  request?: Request;
}

/**
 * Validates `url` and normalizes `init`. Like `fetch`, it reads inherited fields too. That matters when `init` is a
 * Request, whose fields are all inherited getters.
 */
export function planFetch(caller: string, url: unknown, init: JsonInit | null): FetchPlan {
  if (typeof url !== "string" && !(url instanceof URL)) throw invalidArgument(caller, url, "a URL");
  const plan: Record<string, unknown> = { ...init };
  for (const name of INIT_FIELDS) {
    const value = init?.[name as keyof JsonInit];
    if (value !== undefined) plan[name] = value;
  }
  if (typeof plan["json"] === "function" && "bodyUsed" in init!) {
    // `init` is a Request. Its `json` is the method that reads the body, not data to send. Its mode may be "navigate",
    // which only the browser is allowed to use.
    Object.assign(plan, { request: init, json: undefined, body: undefined });
    if (plan["mode"] === "navigate") delete plan["mode"];
  }
  plan["method"] ??= plan["json"] === undefined ? "GET" : "POST";
  return plan as unknown as FetchPlan;
}

/** A function that can stand in for `fetch`. */
export type FetchFunction = (url: string, init: RequestInit) => Response | Promise<Response>;

/** Sends the request, and returns the response text. Throws `HttpError` unless the status is 2xx. */
export const fetchText = (caller: string, url: string | URL, plan: FetchPlan): Promise<string> =>
  fetchBody(caller, url, plan, (response) => response.text());

/** Sends the request with `send`, and returns what `read` makes of a 2xx response. Otherwise throws `HttpError`. */
export async function fetchBody<T>(
  caller: string,
  url: string | URL,
  { json, request, ...init }: FetchPlan,
  read: (response: Response) => T | Promise<T>,
  send: FetchFunction = fetchOrTakePreload,
): Promise<T> {
  const headers = new Headers(init.headers);
  if (!headers.has("accept")) headers.set("accept", "application/json");
  if (json !== undefined) {
    if (init.body != null) throw invalidArgument(caller, init.body, "either json or body, not both");
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    expectJson(caller, "body", json);
    init.body = JSON.stringify(json);
    if (init.body === undefined) throw invalidArgument(caller, json, "data for json");
  }
  // Send a Request's body as bytes. Only some browsers can send a stream, and only over HTTP/2.
  const bytes = request && (await request.clone().arrayBuffer());
  if (bytes?.byteLength) init.body = bytes;
  try {
    return await countingWrites(init.method, async () => {
      const response = await send(url as string, { ...init, headers });
      if (response.ok) return read(response);
      throw await toHttpError(caller, `${init.method} ${redactUrl(url)}`, response);
    });
  } catch (error) {
    redactError(error, String(url));
    throw error;
  }
}

/** Removes the secrets in a request's URL from the error of that request. Bun puts the URL in `path`, Node in a cause. */
function redactError(error: unknown, url: string): void {
  if (!(error instanceof Error) || error instanceof HttpError) return;
  for (const name of Object.getOwnPropertyNames(error)) {
    const text: unknown = Reflect.get(error, name);
    if (name === "cause" && text !== error) redactError(text, url);
    if (typeof text !== "string") continue;
    const redacted = text.replaceAll(url, () => redactUrl(url)).replace(/https?:\/\/\S+/g, redactUrl);
    if (redacted !== text) Reflect.set(error, name, redacted);
  }
}

/** Returns the error for a response that is not 2xx. `request` is its method and URL, for the message. */
export async function toHttpError(caller: string, request: string, response: Response): Promise<HttpError> {
  const text = await response.text();
  let body: unknown;
  try {
    body = parse(text);
  } catch {
    body = text;
  }
  return new HttpError(response.status, body, `${caller}(): ${request} answered ${response.status}`, response.headers);
}

/** Parses a response body as JSON. Returns `undefined` if it is empty. A parse error names `caller` and the URL. */
export function parseBody(caller: string, url: string | URL, text: string): unknown {
  try {
    return parse(text);
  } catch (cause) {
    const message = `${caller}(): ${redactUrl(url)} answered ${describe(text.slice(0, 40))}, which is not JSON; check the URL`;
    throw new SyntaxError(message, { cause });
  }
}

/**
 * Fetches `url` and parses the response as JSON. Resolves to `undefined` if the body is empty. Rejects with an
 * `HttpError` if the status is not 2xx.
 *
 * @example
 * const note = await fetchJson<Note>("/api/notes", { json: { title: "Oil the levers" } });
 */
export async function fetchJson<T = unknown>(url: string | URL, init: JsonInit = {}): Promise<T> {
  return parseBody("fetchJson", url, await fetchText("fetchJson", url, planFetch("fetchJson", url, init))) as T;
}

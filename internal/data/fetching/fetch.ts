// Fetching JSON.

import { describe, invalidArgument } from "../../base/errors.js";

export interface JsonInit extends RequestInit {
  /** Sent as the body. The method then defaults to POST. */
  json?: unknown;
}

/** A response whose status is not 2xx. */
export class HttpError extends Error {
  override name = "HttpError";
  status: number;
  /** Parsed if it is JSON, else the text; `undefined` if empty. */
  body: unknown;
  /** The response's headers, such as `Retry-After`. */
  declare headers: Headers;

  constructor(status: number, body?: unknown, message = `HTTP ${status}`, headers: Headers = new Headers()) {
    super(message);
    this.status = status;
    this.body = body;
    // Not enumerable, so that a log or a JSON copy of the error does not give away a `Set-Cookie`.
    Object.defineProperty(this, "headers", { value: headers, writable: true, configurable: true });
  }
}

/** A URL for a message: without its query, user name and password. */
function withoutSecrets(url: string | URL): string {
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

/** What is to be fetched, with its method decided and every field its own. */
export interface FetchPlan extends JsonInit {
  method: string;
  /** Has the body, if a Request was given as the `init`. */
  request?: Request;
}

/** Reads `init` as `fetch` does, inherited fields included. All those of a Request are. */
export function toCall(caller: string, url: unknown, init: JsonInit | null): FetchPlan {
  if (typeof url !== "string" && !(url instanceof URL)) throw invalidArgument(caller, url, "a URL");
  const call: Record<string, unknown> = { ...init };
  for (const name of INIT_FIELDS) {
    const value = init?.[name as keyof JsonInit];
    if (value !== undefined) call[name] = value;
  }
  if (typeof call["json"] === "function" && "bodyUsed" in init!) {
    // Its `json` is the method that reads it, and only the browser may ask for "navigate".
    Object.assign(call, { request: init, json: undefined, body: undefined });
    if (call["mode"] === "navigate") delete call["mode"];
  }
  call["method"] ??= call["json"] === undefined ? "GET" : "POST";
  return call as unknown as FetchPlan;
}

export async function fetchText(
  caller: string,
  url: string | URL,
  { json, request, ...init }: FetchPlan,
): Promise<string> {
  const headers = new Headers(init.headers);
  if (!headers.has("accept")) headers.set("accept", "application/json");
  if (json !== undefined) {
    if (init.body != null) throw invalidArgument(caller, init.body, "either json or body, not both");
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    init.body = JSON.stringify(json);
    if (init.body === undefined) throw invalidArgument(caller, json, "data for json");
  }
  // Not as a stream, which only some browsers can send, and only over HTTP/2.
  const bytes = request && (await request.clone().arrayBuffer());
  if (bytes?.byteLength) init.body = bytes;
  const response = await fetch(url, { ...init, headers });
  const text = await response.text();
  if (response.ok) return text;
  let body: unknown;
  try {
    body = parse(text);
  } catch {
    body = text;
  }
  throw new HttpError(
    response.status,
    body,
    `${caller}(): ${init.method} ${withoutSecrets(url)} answered ${response.status}`,
    response.headers,
  );
}

export function parseBody(caller: string, url: string | URL, text: string): unknown {
  try {
    return parse(text);
  } catch (cause) {
    const message = `${caller}(): ${withoutSecrets(url)} answered ${describe(text.slice(0, 40))}, which is not JSON; check the URL`;
    throw new SyntaxError(message, { cause });
  }
}

/**
 * Fetches and parses JSON. An empty body gives `undefined`, and a status outside 2xx throws `HttpError`.
 *
 * @example
 * const note = await fetchJson<Note>("/api/notes", { json: { title: "Oil the levers" } });
 */
export async function fetchJson<T = unknown>(url: string | URL, init: JsonInit = {}): Promise<T> {
  return parseBody("fetchJson", url, await fetchText("fetchJson", url, toCall("fetchJson", url, init))) as T;
}

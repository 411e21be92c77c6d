// Fetching JSON, with or without a cache.

import { describe, expectRange, invalid } from "../base/errors.js";
import { Lru } from "./lru.js";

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

  constructor(status: number, body?: unknown, message = `HTTP ${status}`) {
    super(message);
    this.status = status;
    this.body = body;
  }
}

/** A URL for a message. Its query may hold secrets. */
const withoutQuery = (url: string | URL) => String(url).split(/[?#]/)[0];

const parse = (text: string): unknown => (text.trim() ? JSON.parse(text) : undefined);

async function fetchText(caller: string, url: string | URL, { json, ...init }: JsonInit): Promise<string> {
  if (typeof url !== "string" && !(url instanceof URL)) throw invalid(caller, url, "a URL");
  const headers = new Headers(init.headers);
  if (!headers.has("accept")) headers.set("accept", "application/json");
  if (json !== undefined) {
    if (init.body != null) throw invalid(caller, init.body, "either json or body, not both");
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    init.body = JSON.stringify(json);
    init.method ??= "POST";
  }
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
    `${caller}(): ${init.method ?? "GET"} ${withoutQuery(url)} answered ${response.status}`,
  );
}

function parseBody(caller: string, url: string | URL, text: string): unknown {
  try {
    return parse(text);
  } catch (cause) {
    const message = `${caller}(): ${withoutQuery(url)} answered ${describe(text.slice(0, 40))}, which is not JSON; check the URL`;
    throw new SyntaxError(message, { cause });
  }
}

/** Fetches and parses JSON. An empty body gives `undefined`, and a status outside 2xx throws `HttpError`. */
export async function fetchJson<T = unknown>(url: string | URL, init: JsonInit = {}): Promise<T> {
  return parseBody("fetchJson", url, await fetchText("fetchJson", url, init)) as T;
}

const DEFAULT_TTL = 60_000;

interface Shared {
  url: string;
  /** Text, so that each caller parses a copy of its own. */
  text: Promise<string>;
  controller: AbortController;
  callers: number;
  /** When the answer came. */
  received?: number;
}

const shared = /* @__PURE__ */ new Lru<string, Shared>();

function fetchCached<T = unknown>(url: string | URL, ttl: number = DEFAULT_TTL, init: JsonInit = {}): Promise<T> {
  expectRange("fetchCache", "ttl", ttl, 0);
  const method = init.method ?? (init.json === undefined ? "GET" : "POST");
  return method.toUpperCase() === "GET" ? (fetchShared(url, ttl, init) as Promise<T>) : fetchJson(url, init);
}

async function fetchShared(url: string | URL, ttl: number, { signal, ...init }: JsonInit): Promise<unknown> {
  signal?.throwIfAborted();
  const key = JSON.stringify([url, init.credentials, ...new Headers(init.headers)]);
  let found = shared.get(key);
  if (!found || (found.received !== undefined && Date.now() - found.received >= ttl)) {
    const controller = new AbortController();
    found = {
      url: String(url),
      controller,
      callers: 0,
      text: fetchText("fetchCache", url, { ...init, signal: controller.signal }),
    };
    shared.set(key, found);
  }
  const request = found;
  const forget = () => shared.get(key) === request && shared.delete(key);

  request.callers++;
  return new Promise((resolve, reject) => {
    const leave = () => {
      reject(signal!.reason);
      if (--request.callers || request.received !== undefined) return;
      forget();
      request.controller.abort();
    };
    signal?.addEventListener("abort", leave);
    request.text
      .then((text) => {
        request.received ??= Date.now();
        resolve(parseBody("fetchCache", url, text));
      })
      .catch((error) => {
        forget();
        reject(error);
      })
      .finally(() => signal?.removeEventListener("abort", leave));
  });
}

/** `fetchJson`, but a GET with the same URL and headers reuses an answer younger than `ttl` ms (a minute by default). */
export const fetchCache: typeof fetchCached & { clear(): void; delete(url: string | URL): boolean } =
  /* @__PURE__ */ Object.assign(fetchCached, {
    clear: () => shared.clear(),
    /** Forgets `url`, whatever headers it was fetched with. */
    delete(url: string | URL) {
      const { size } = shared;
      for (const [key, request] of shared) if (request.url === String(url)) shared.delete(key);
      return shared.size < size;
    },
  });

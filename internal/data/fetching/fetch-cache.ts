// `fetchCache`: identical GETs share one request and its cached response. `init.cache` selects one of the cache modes
// of the Fetch standard.

import { expectRange } from "../../base/errors.js";
import { writeCount } from "../../base/writes.js";
import { Lru } from "../cache/lru.js";
import { type FetchPlan, fetchText, type JsonInit, parseBody, planFetch } from "./fetch.js";

const DEFAULT_TTL = 60_000;
/** A conditional request is meant for the server, so in the default cache mode it bypasses the cache. */
const CONDITIONAL_HEADERS = ["if-match", "if-modified-since", "if-none-match", "if-range", "if-unmodified-since"];

/**
 * The fields of `init` that are part of the cache key, with their defaults. Each can change the response or make the
 * request fail. `proxy` and `unix` are Bun's.
 */
const KEY_FIELD_DEFAULTS = {
  credentials: "same-origin",
  integrity: "",
  mode: "cors",
  redirect: "follow",
  referrer: "about:client",
  referrerPolicy: "",
  proxy: "",
  unix: "",
};

/** A cache entry: a request that is in flight or has succeeded. */
interface SharedRequest {
  /** The normalized URL. */
  href: string;
  /** The response body. It is cached as text, so that each caller parses its own copy. */
  text: Promise<string>;
  controller: AbortController;
  /** How many callers have joined the request and not aborted. */
  callers: number;
  /** When the response arrived, in milliseconds since 1970. Unset while the request is in flight. */
  receivedAt?: number;
}

const requests = /* @__PURE__ */ new Lru<string, SharedRequest>();
/** The `writeCount` that the entries of `requests` were requested at. */
let requestedAt = 0;

/** Empties the cache if the app has written to a server since the entries were requested. Call it before a lookup. */
function forgetIfWritten(): void {
  if (requestedAt !== writeCount) requests.clear();
  requestedAt = writeCount;
}

/** Returns the URL that `fetch` would request: absolute, and without a fragment. */
function normalizeUrl(url: string | URL): string {
  try {
    const parsed = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
    parsed.hash = "";
    return parsed.href;
  } catch {
    // Leave it to `fetch` to report the invalid URL.
    return String(url);
  }
}

function deleteUrl(url: string | URL): boolean {
  const href = normalizeUrl(url);
  forgetIfWritten();
  const { size } = requests;
  for (const [key, request] of requests) if (request.href === href) requests.delete(key);
  return requests.size < size;
}

function fetchCached<T = unknown>(url: string | URL, ttl: number = DEFAULT_TTL, init: JsonInit = {}): Promise<T> {
  expectRange("fetchCache", "ttl", ttl, 0);
  return fetchThroughCache(url, ttl, init) as Promise<T>;
}

async function fetchThroughCache(url: string | URL, ttl: number, init: JsonInit): Promise<unknown> {
  const plan = planFetch("fetchCache", url, init);
  plan.signal?.throwIfAborted();
  const headers = new Headers(plan.headers);
  let mode = plan.cache ?? "default";
  if (mode === "default" && CONDITIONAL_HEADERS.some((name) => headers.has(name))) mode = "no-store";
  if (plan.method.toUpperCase() !== "GET" || mode === "no-store") return fetchUncached(url, plan);

  const href = normalizeUrl(url);
  // Fetch requires `mode: "same-origin"` with "only-if-cached". The caller had no choice, so use the default `mode` in
  // the key.
  const keyOptions = mode === "only-if-cached" ? { ...plan, mode: undefined } : plan;
  const fields = Object.entries(KEY_FIELD_DEFAULTS).map(
    ([name, defaultValue]) => keyOptions[name as keyof FetchPlan] ?? defaultValue,
  );
  const key = JSON.stringify([href, ...fields, ...headers]);
  forgetIfWritten();
  let request = requests.get(key);
  if (!request || !isReusable(request, mode, ttl)) {
    // The browser's HTTP cache may have the response. If not, the request fails, and other callers must not share that
    // failure.
    if (mode === "only-if-cached") return fetchUncached(url, plan);
    const controller = new AbortController();
    const text = fetchText("fetchCache", url, { ...plan, signal: controller.signal });
    request = { href, controller, callers: 0, text };
    requests.set(key, request);
  }
  return joinRequest(request, key, url, plan.signal);
}

function isReusable({ receivedAt }: SharedRequest, mode: RequestCache, ttl: number): boolean {
  if (mode === "force-cache" || mode === "only-if-cached") return true;
  return mode === "default" && (receivedAt === undefined || Date.now() - receivedAt < ttl);
}

/** Fetches without sharing or caching. */
async function fetchUncached(url: string | URL, plan: FetchPlan): Promise<unknown> {
  return parseBody("fetchCache", url, await fetchText("fetchCache", url, plan));
}

/** Waits for a shared request and parses its body. The request is aborted only when all its callers have aborted. */
function joinRequest(
  request: SharedRequest,
  key: string,
  url: string | URL,
  signal: FetchPlan["signal"],
): Promise<unknown> {
  const evict = () => requests.get(key) === request && requests.delete(key);

  request.callers++;
  return new Promise((resolve, reject) => {
    const onAbort = () => {
      reject(signal!.reason);
      if (--request.callers || request.receivedAt !== undefined) return;
      evict();
      request.controller.abort();
    };
    signal?.addEventListener("abort", onAbort);
    request.text
      .then((text) => {
        request.receivedAt ??= Date.now();
        resolve(parseBody("fetchCache", url, text));
      })
      .catch((error) => {
        evict();
        reject(error);
      })
      .finally(() => signal?.removeEventListener("abort", onAbort));
  });
}

/**
 * Like `fetchJson`, but a GET with the same URL and headers reuses a response that is younger than `ttl` milliseconds
 * (one minute by default). Any write through `fetchJson`, `fetchCache` or `apiClient` empties the cache.
 *
 * @example
 * const stations = await fetchCache<Station[]>("/api/stations", 300_000);
 */
export const fetchCache: typeof fetchCached & {
  /** Removes all cached responses. */
  clear(): void;
  /**
   * Removes every cached response for `url`, whatever its headers. Relative and absolute forms of a URL match. Returns
   * whether anything was removed.
   */
  delete(url: string | URL): boolean;
} = /* @__PURE__ */ Object.assign(fetchCached, { clear: () => requests.clear(), delete: deleteUrl });

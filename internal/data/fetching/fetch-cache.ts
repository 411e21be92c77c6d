// `fetchCache`: GETs that share a request and its answer, under the Fetch standard's cache modes.

import { expectRange } from "../../base/errors.js";
import { Lru } from "../cache/lru.js";
import { type FetchPlan, fetchText, type JsonInit, parseBody, toCall } from "./fetch.js";

const DEFAULT_TTL = 60_000;
const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];
/** A request with one of these is asking the server, so by default no cache may answer it. */
const CONDITIONS = ["if-match", "if-modified-since", "if-none-match", "if-range", "if-unmodified-since"];

/** The fields of `init` that can change an answer, or refuse one, each with its default. The last two are Bun's. */
const DECIDING = {
  credentials: "same-origin",
  integrity: "",
  mode: "cors",
  redirect: "follow",
  referrer: "about:client",
  referrerPolicy: "",
  proxy: "",
  unix: "",
};

interface Shared {
  address: string;
  /** Text, so that each caller parses a copy of its own. */
  text: Promise<string>;
  controller: AbortController;
  callers: number;
  /** When the answer came. */
  received?: number;
}

const shared = /* @__PURE__ */ new Lru<string, Shared>();

/** The one spelling of what `fetch` would ask for: absolute, and with no fragment. */
function addressOf(url: string | URL): string {
  try {
    const address = new URL(url, globalThis.document?.baseURI ?? globalThis.location?.href);
    address.hash = "";
    return address.href;
  } catch {
    // `fetch` will say what is wrong with it.
    return String(url);
  }
}

function forgetUrl(url: string | URL): boolean {
  const address = addressOf(url);
  const { size } = shared;
  for (const [key, request] of shared) if (request.address === address) shared.delete(key);
  return shared.size < size;
}

function fetchCached<T = unknown>(url: string | URL, ttl: number = DEFAULT_TTL, init: JsonInit = {}): Promise<T> {
  expectRange("fetchCache", "ttl", ttl, 0);
  return answer(url, ttl, init) as Promise<T>;
}

async function answer(url: string | URL, ttl: number, init: JsonInit): Promise<unknown> {
  const call = toCall("fetchCache", url, init);
  call.signal?.throwIfAborted();
  const headers = new Headers(call.headers);
  let mode = call.cache ?? "default";
  if (mode === "default" && CONDITIONS.some((name) => headers.has(name))) mode = "no-store";
  if (call.method.toUpperCase() !== "GET" || mode === "no-store") return fetchAlone(url, call);

  const address = addressOf(url);
  // Fetch allows "only-if-cached" with one `mode` alone, so there that is no choice of the caller's.
  const asked = mode === "only-if-cached" ? { ...call, mode: undefined } : call;
  const fields = Object.entries(DECIDING).map(([name, usual]) => asked[name as keyof FetchPlan] ?? usual);
  const key = JSON.stringify([address, ...fields, ...headers]);
  let request = shared.get(key);
  if (!request || !isUsable(request, mode, ttl)) {
    // The browser's own cache may have it. If not it fails, which no other caller should share.
    if (mode === "only-if-cached") return fetchAlone(url, call);
    const controller = new AbortController();
    const text = fetchText("fetchCache", url, { ...call, signal: controller.signal });
    request = { address, controller, callers: 0, text };
    shared.set(key, request);
  }
  return join(request, key, url, call.signal);
}

function isUsable({ received }: Shared, mode: RequestCache, ttl: number): boolean {
  if (mode === "force-cache" || mode === "only-if-cached") return true;
  return mode === "default" && (received === undefined || Date.now() - received < ttl);
}

/** As in an HTTP cache, a write that succeeds makes the answers for its URL out of date. */
async function fetchAlone(url: string | URL, call: FetchPlan): Promise<unknown> {
  const address = addressOf(url);
  const text = await fetchText("fetchCache", url, call);
  if (!SAFE_METHODS.includes(call.method.toUpperCase())) forgetUrl(address);
  return parseBody("fetchCache", url, text);
}

/** Waits for a shared request, which is aborted only when its last caller leaves. */
function join(request: Shared, key: string, url: string | URL, signal: FetchPlan["signal"]): Promise<unknown> {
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

/**
 * `fetchJson`, but a GET with the same URL and headers reuses an answer younger than `ttl` ms (a minute by default).
 * It cannot see cookies, so call `fetchCache.clear()` when the user signs in or out.
 *
 * @example
 * const stations = await fetchCache<Station[]>("/api/stations", 300_000);
 */
export const fetchCache: typeof fetchCached & {
  clear(): void;
  /** Forgets `url`, however it was spelled and whatever headers it was fetched with. */
  delete(url: string | URL): boolean;
} = /* @__PURE__ */ Object.assign(fetchCached, { clear: () => shared.clear(), delete: forgetUrl });

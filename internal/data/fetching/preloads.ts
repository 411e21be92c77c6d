// Takes over the requests that a built page starts before its scripts arrive. See `cli/build/preload-script.ts`.

import type { PreloadHost } from "../../base/preload-types.js";
import { changeCount } from "../../base/writes.js";

/** The options that a preload has, or that cannot change its answer. Any other option needs its own request. */
const SAME_ANSWER = /^(signal|priority|headers)=|^(method=GET|credentials=same-origin|cache=default|mode=cors)$/i;

function asksForTheSame(init: RequestInit): boolean {
  const options = Object.entries(init).filter(([, value]) => value != null);
  return (
    options.every(([name, value]) => SAME_ANSWER.test(`${name}=${typeof value === "string" ? value : ""}`)) &&
    String([...new Headers(init.headers)]) === "accept,application/json"
  );
}

/** Like `fetch`, but takes the page's preloaded response if that is as good as a new one. */
export function fetchOrTakePreload(url: string, init: RequestInit): Promise<Response> {
  const preloads = (globalThis as PreloadHost).signalboxPreloads;
  const href = preloads?.size && URL.canParse(url, document.baseURI) ? new URL(url, document.baseURI).href : "";
  const preload = preloads?.get(href);
  const { signal } = init;
  if (!preload || signal?.aborted) return fetch(url, init);
  // Delete it in any case, so that no later caller gets an older answer than this one.
  preloads!.delete(href);
  if (changeCount || Date.now() > preload.deadline || !asksForTheSame(init)) {
    preload.controller.abort();
    return fetch(url, init);
  }
  signal?.addEventListener("abort", () => preload.controller.abort(signal.reason));
  return preload.response.catch(() => fetch(url, init));
}

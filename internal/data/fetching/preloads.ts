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

/** Whether the page has had a response. That may have renewed the session, after the preloads were sent. */
let hasAnswer = false;

function takePreload(url: string, init: RequestInit): Promise<Response> | undefined {
  const preloads = (globalThis as PreloadHost).signalboxPreloads;
  const href = preloads?.size && URL.canParse(url, document.baseURI) ? new URL(url, document.baseURI).href : "";
  const preload = preloads?.get(href);
  const { signal } = init;
  if (!preload || signal?.aborted) return undefined;
  // Delete it in any case, so that no later caller gets an older answer than this one.
  preloads!.delete(href);
  // Code that has replaced `fetch` may add headers.
  if (changeCount || Date.now() > preload.deadline || preload.fetch !== fetch || !asksForTheSame(init))
    return void preload.controller.abort();
  const refusals = hasAnswer ? [401, 403] : [];
  const sendAgain = () => fetch(url, init);
  signal?.addEventListener("abort", () => preload.controller.abort(signal.reason));
  return preload.response.then((response) => (refusals.includes(response.status) ? sendAgain() : response), sendAgain);
}

/** Like `fetch`, but takes the page's preloaded response if that is as good as a new one. */
export async function fetchOrTakePreload(url: string, init: RequestInit): Promise<Response> {
  const response = await (takePreload(url, init) ?? fetch(url, init));
  hasAnswer = true;
  return response;
}

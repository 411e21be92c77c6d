// How the inline script of a preload table hands its requests over to `fetchJson` and the like.

/** One request that the page has started. */
export interface Preload {
  response: Promise<Response>;
  /** The global `fetch` that sent it. */
  fetch: unknown;
  controller: AbortController;
  /** The response may not be used after this time, in milliseconds since 1970. */
  deadline: number;
}

/** The global object of a page with a preload table. The key is the request's absolute URL. */
export interface PreloadHost {
  signalboxPreloads?: Map<string, Preload>;
}

// Sends a request and reports the progress of its body, which `fetch` cannot do.

import type { FetchFunction } from "../../data/fetching/fetch.js";

/** How many bytes of a request's body have been sent. */
export interface UploadProgress {
  loaded: number;
  total: number;
}

function toResponse(request: XMLHttpRequest): Response {
  const { status } = request;
  const lines = request.getAllResponseHeaders().matchAll(/^(.+?): (.*)/gm);
  const headers = Array.from(lines, ([, name, value]): [string, string] => [name!, value!]);
  return new Response([204, 205, 304].includes(status) ? null : request.response, { status, headers });
}

/** Returns a function like `fetch` that calls `onProgress`. Outside a browser, that is `fetch` itself. */
export function sendWithProgress(onProgress: (progress: UploadProgress) => void): FetchFunction {
  // A test's DOM has an XMLHttpRequest that cannot send Bun's files.
  if (!globalThis.XMLHttpRequest || "Bun" in globalThis) return fetch;
  return (url, { method = "GET", headers, body, signal, credentials }) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const request = new XMLHttpRequest();
      const abort = () => request.abort();
      request.open(method, url);
      request.responseType = "blob";
      request.withCredentials = credentials === "include";
      for (const [name, value] of new Headers(headers)) request.setRequestHeader(name, value);
      request.upload.onprogress = ({ loaded, total }) => total && onProgress({ loaded, total });
      request.onloadend = () => {
        signal?.removeEventListener("abort", abort);
        if (request.status) resolve(toResponse(request));
        else reject(signal?.aborted ? signal.reason : new TypeError("apiClient(): the connection failed"));
      };
      signal?.addEventListener("abort", abort);
      request.send(body as XMLHttpRequestBodyInit);
    });
}

/** Returns the number of bytes in a form's values, and at least 1, so that a ratio of two such sizes is a number. */
export const sizeOf = (form: FormData | undefined): number => new Blob([...(form?.values() ?? [])]).size || 1;

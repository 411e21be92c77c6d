// Sends a request and reports the progress of its body, which `fetch` cannot do.

import type { FetchFunction } from "../../data/fetching/fetch.js";
import { isEventType } from "./events.js";

/** How many bytes of a request's body have been sent. */
export interface UploadProgress {
  loaded: number;
  total: number;
}

/** Returns the text of a response as it arrives. */
function streamOf(request: XMLHttpRequest): ReadableStream {
  let length = 0;
  return new ReadableStream({
    start(stream) {
      const forward = () => {
        stream.enqueue(new TextEncoder().encode(request.response.slice(length)));
        length = request.response.length;
      };
      request.onprogress = request.onload = forward;
      request.addEventListener("loadend", () => request.onprogress && stream.close());
    },
    cancel() {
      request.onprogress = request.onload = null;
      request.abort();
    },
  });
}

function toResponse(request: XMLHttpRequest, body: BodyInit): Response {
  const { status } = request;
  const lines = request.getAllResponseHeaders().matchAll(/^(.+?): (.*)/gm);
  const headers = Array.from(lines, ([, name, value]): [string, string] => [name!, value!]);
  return new Response([204, 205, 304].includes(status) ? null : body, { status, headers });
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
      request.withCredentials = credentials === "include";
      for (const [name, value] of new Headers(headers)) request.setRequestHeader(name, value);
      request.upload.onprogress = ({ loaded, total }) => total && onProgress({ loaded, total });
      request.onreadystatechange = () => {
        if (request.readyState !== request.HEADERS_RECEIVED) return;
        if (isEventType(request.getResponseHeader("content-type"))) resolve(toResponse(request, streamOf(request)));
        else request.responseType = "arraybuffer";
      };
      request.onloadend = () => {
        signal?.removeEventListener("abort", abort);
        if (request.status) resolve(toResponse(request, request.response));
        else reject(signal?.aborted ? signal.reason : new TypeError("apiClient(): the connection failed"));
      };
      signal?.addEventListener("abort", abort);
      request.send(body as XMLHttpRequestBodyInit);
    });
}

/** Returns the number of bytes in a form's values, and at least 1, so that a ratio of two such sizes is a number. */
export const sizeOf = (form: FormData | undefined): number => new Blob([...(form?.values() ?? [])]).size || 1;

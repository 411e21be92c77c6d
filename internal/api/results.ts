// Turns what an endpoint's handler returns into a response.

import { expectJson } from "../base/json-loss.js";
import { problem } from "./problems.js";
import { RESULT_HEADER } from "./protocol.js";

/** A result may be private, and Back would otherwise show it from the browser's cache after sign-out. */
const NO_STORE = { headers: { "cache-control": "no-store" } };

/** Adds `Cache-Control: no-store`, unless the handler has set that header. */
export function withNoStore(response: Response): Response {
  if (!response.headers.has("cache-control")) response.headers.set("cache-control", "no-store");
  return response;
}

async function respondWithBytes(body: Blob | ReadableStream): Promise<Response> {
  // Only the result of `Bun.file` has `exists`.
  if ((await (body as { exists?(): Promise<boolean> }).exists?.()) === false) return problem(404);
  const headers = {
    ...NO_STORE.headers,
    "content-type": (body as Blob).type || "application/octet-stream",
    "x-content-type-options": "nosniff",
    [RESULT_HEADER]: "blob",
    "access-control-expose-headers": RESULT_HEADER,
  };
  return new Response(body, { headers });
}

/** Throws if JSON would lose a part of `result`. */
export function toResponse(result: unknown): Response | Promise<Response> {
  if (result === undefined) return new Response(null, { status: 204, ...NO_STORE });
  if (result instanceof Response) return withNoStore(result);
  if (result instanceof Blob || result instanceof ReadableStream) return respondWithBytes(result);
  // As JSON, an error that was returned by mistake would be a success.
  if (result instanceof Error) throw result;
  expectJson("endpoint", "result", result);
  return Response.json(result, NO_STORE);
}

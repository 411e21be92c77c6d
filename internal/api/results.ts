// Turns what an endpoint's handler returns into a response.

import { expectOptions, invalidArgument } from "../base/errors.js";
import { expectJson } from "../base/json-loss.js";
import { acceptedEncodings, compressQuickly } from "../http/encodings.js";
import { addVary } from "../http/vary.js";
import { builtin } from "../project/host.js";
import { copyProblem, problem } from "./problems.js";
import { RESULT_HEADER } from "./protocol.js";

/** The options of `reply`. */
export interface ReplyOptions {
  /** The default is 200, or 204 for `undefined`. */
  status?: number | undefined;
  headers?: HeadersInit | undefined;
}

/** A result with its status or headers. `reply` returns one. */
export class Reply<T = unknown> {
  /** Never set. It keeps a plain object with the same members from passing as a `Reply`. */
  declare readonly "~reply": true;
  readonly value: T;
  readonly options: ReplyOptions;

  constructor(value: T, options: ReplyOptions) {
    this.value = value;
    this.options = options;
  }
}

/**
 * Returns a result with its status or headers. To the caller, its type is that of `value`.
 * @example
 * endpoint("POST /api/notes", { body: draft }, ({ body }) => reply(notes.add(body), { status: 201 }));
 */
export function reply<T>(value: T, options: ReplyOptions = {}): Reply<T> {
  expectOptions("reply", options, ["status", "headers"]);
  const { status = 200 } = options;
  if (!Number.isInteger(status) || status < 200 || status > 599)
    throw invalidArgument("reply", status, "a status from 200 to 599");
  if (value instanceof Response) throw invalidArgument("reply", value, "a result; return a Response as it is");
  if (value !== undefined && [204, 205, 304].includes(status))
    throw invalidArgument("reply", value, `undefined, because a ${status} has no body`);
  // Bad headers throw here, before a generator has started.
  return new Reply(value, { status: options.status, headers: new Headers(options.headers) });
}

/** Returns the options for a `reply` inside another. The outer options win, except that all cookies are set. */
export function mergeOptions(inner: ReplyOptions, outer: ReplyOptions | undefined): ReplyOptions {
  if (!outer) return inner;
  const headers = new Headers(inner.headers);
  for (const [name, value] of new Headers(outer.headers))
    headers[name === "set-cookie" ? "append" : "set"](name, value);
  return { status: outer.status ?? inner.status, headers };
}

/** Whether `result` is a stream of `node:stream`, such as `createReadStream` returns. */
export const isNodeStream = (result: unknown): boolean => typeof (result as { pipe?: unknown })?.pipe === "function";

/** Compressing a smaller body saves no packet. */
const MIN_COMPRESSED_BYTES = 1024;
const JSON_TYPE = "application/json;charset=utf-8";

/** A result may be private, and Back would otherwise show it from the browser's cache after sign-out. */
const NO_STORE = { "cache-control": "no-store" };
/** Shared by every small JSON result that has no `reply`. */
let plainJsonInit: ResponseInit | undefined;

/** Prepares a response that the app has made. It gets `Cache-Control: no-store`, unless the app has set that header. */
export function adoptResponse(response: Response): Response {
  if (!response.headers.has("cache-control")) response.headers.set("cache-control", "no-store");
  return copyProblem(response) ?? response;
}

/** Returns the headers that the handler has given, with each of `defaults` that it has not. */
export function headersOf(options: ReplyOptions | undefined, defaults: Record<string, string>): Headers {
  const headers = new Headers(options?.headers);
  for (const [name, value] of Object.entries({ ...NO_STORE, ...defaults }))
    if (!headers.has(name)) headers.set(name, value);
  return headers;
}

async function respondWithBytes(body: Blob | ReadableStream, options: ReplyOptions | undefined): Promise<Response> {
  // Only the result of `Bun.file` has `exists`.
  if ((await (body as { exists?(): Promise<boolean> }).exists?.()) === false) return problem(404);
  const headers = headersOf(options, {
    "content-type": (body as Blob).type || "application/octet-stream",
    "x-content-type-options": "nosniff",
    [RESULT_HEADER]: "blob",
    "access-control-expose-headers": RESULT_HEADER,
  });
  return new Response(body, { status: options?.status ?? 200, headers });
}

/** Returns a result as JSON text. Throws if JSON would lose a part of it. */
export function serialize(result: unknown): string {
  // As JSON, an error that was returned by mistake would be a success.
  if (result instanceof Error) throw result;
  expectJson("endpoint", "result", result);
  return JSON.stringify(result) ?? "null";
}

function respondWithJson(request: Request, result: unknown, options: ReplyOptions | undefined): Response {
  const text = serialize(result);
  // A character is at most three bytes.
  const bytes = text.length * 3 > MIN_COMPRESSED_BYTES ? new TextEncoder().encode(text) : undefined;
  const isLarge = !!bytes && bytes.length > MIN_COMPRESSED_BYTES;
  if (!isLarge && !options) {
    plainJsonInit ??= { headers: headersOf(undefined, { "content-type": JSON_TYPE }) };
    return new Response(text, plainJsonInit);
  }
  const headers = headersOf(options, { "content-type": JSON_TYPE });
  const [encoding] = isLarge ? acceptedEncodings(request.headers.get("accept-encoding") ?? "") : [];
  if (isLarge) addVary(headers, "Accept-Encoding");
  if (encoding) headers.set("content-encoding", encoding);
  return new Response(encoding ? compressQuickly(bytes!, encoding) : text, { status: options?.status ?? 200, headers });
}

/** Returns the response for a result that is neither a `Response` nor a stream of events. */
export function toResponse(
  request: Request,
  result: unknown,
  options: ReplyOptions | undefined,
): Response | Promise<Response> {
  if (result === undefined)
    return new Response(null, { status: options?.status ?? 204, headers: headersOf(options, {}) });
  if (result instanceof Blob || result instanceof ReadableStream) return respondWithBytes(result, options);
  if (isNodeStream(result)) return respondWithBytes(builtin("node:stream").Readable.toWeb(result), options);
  return respondWithJson(request, result, options);
}

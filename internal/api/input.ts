// Reads a request's body and query. Bad input is thrown as the `Response` that refuses it.

import { problem } from "./problems.js";
import type { RawQuery } from "./types.js";

/** Schemas and `JSON.stringify` recurse, so deeper data could overflow the stack. */
const MAX_DEPTH = 128;
const JSON_TYPE = /^\s*application\/json\s*(;|$)/i;
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

const tooLarge = (maxBody: number) =>
  // The rest of the body is never read, so the connection cannot be used again.
  problem(413, `The body is over ${maxBody} bytes.`, { headers: { connection: "close" } });

/** Whether the request has a body. `request.body` would say too, but creating that stream is slow. */
export const hasBody = ({ headers }: Request): boolean =>
  (headers.get("content-length") ?? "0") !== "0" || headers.has("transfer-encoding");

/** Whether the request has no body. A request that a test has made has no `Content-Length`. */
export const isEmpty = (request: Request): boolean => request.headers.get("content-length") === "0" || !request.body;

/** Refuses a body of more than `maxBody` bytes, and leaves any other body for the handler to read. */
export async function expectBodyWithin(request: Request, maxBody: number): Promise<void> {
  const length = request.headers.get("content-length");
  if (Number(length) > maxBody) throw tooLarge(maxBody);
  if (length === null && request.body) await readChunks(request.clone(), maxBody);
}

/** Reads a body of unknown length, and stops as soon as it is too large. */
async function readChunks({ body }: Pick<Request, "body">, maxBody: number): Promise<Uint8Array> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  const reader = body?.getReader();
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader!.read()) {
    size += chunk.value.length;
    if (size > maxBody) {
      reader!.cancel().catch(() => {});
      throw tooLarge(maxBody);
    }
    chunks.push(chunk.value);
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Whether JSON text nests more than `MAX_DEPTH` arrays and objects. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  let isInString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') isInString = !isInString;
    else if (isInString) index += character === "\\" ? 1 : 0;
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

/** Reads the body, whose stated length is `length`. Throws as soon as it is known to be over `maxBody` bytes. */
export function readBytes(request: Request, length: string | null, maxBody: number): Promise<Uint8Array> {
  if (length === null) return readChunks(request, maxBody);
  if (Number(length) > maxBody) throw tooLarge(maxBody);
  return request.bytes();
}

/** Starts to read a JSON body. Returns `undefined` if the request has neither a body nor a content type. */
export function readJsonBytes(request: Request, maxBody: number): Promise<Uint8Array> | undefined {
  const { headers } = request;
  const type = headers.get("content-type");
  if (type === null && isEmpty(request)) return undefined;
  if (type !== "application/json" && !JSON_TYPE.test(type ?? ""))
    throw problem(415, "Send the body as application/json.");
  return readBytes(request, headers.get("content-length"), maxBody);
}

/** Parses the result of `readJsonBytes`. */
export function parseJson(bytes: Uint8Array | undefined): unknown {
  if (!bytes) return undefined;
  try {
    const text = decoder.decode(bytes);
    if (text.length <= MAX_DEPTH || !isTooDeep(text)) return JSON.parse(text);
  } catch {
    throw problem(400, "The body is not valid JSON.");
  }
  throw problem(400, `The body is nested more than ${MAX_DEPTH} levels deep.`);
}

/** Returns named values as an object. A repeated name has an array. */
export function groupByName<T>(entries: Iterable<[string, T]>): Record<string, T | T[] | undefined> {
  const values = new Map<string, T[]>();
  for (const [name, value] of entries) values.get(name)?.push(value) ?? values.set(name, [value]);
  return Object.fromEntries([...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

/** Returns the request's query. */
export function readQuery({ url }: Request): RawQuery {
  const start = url.indexOf("?");
  return start < 0 ? {} : groupByName(new URLSearchParams(url.slice(start)));
}

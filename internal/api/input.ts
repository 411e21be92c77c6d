// Reads a request's body and query. Bad input is thrown as the `Response` that refuses it.

import type { ValidationResult } from "../data/validation.js";
import { problem } from "./problems.js";
import type { RawQuery } from "./types.js";

export type Validate = (value: unknown) => ValidationResult | Promise<ValidationResult>;

/** Schemas and `JSON.stringify` recurse, so deeper data could overflow the stack. */
const MAX_DEPTH = 128;
const JSON_TYPE = /^\s*application\/json\s*(;|$)/i;
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

const tooLarge = (maxBody: number) =>
  // The rest of the body is never read, so the connection cannot be used again.
  problem(413, { detail: `The body is over ${maxBody} bytes.` }, { connection: "close" });

/** Reads a body of unknown length, and stops as soon as it is too large. */
async function readChunks({ body }: Request, maxBody: number): Promise<Uint8Array> {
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

/** Returns the request's JSON body, or `undefined` if the request has neither a body nor a content type. */
export async function readJson(request: Request, maxBody: number): Promise<unknown> {
  const { headers } = request;
  const [type, length] = [headers.get("content-type"), headers.get("content-length")];
  if (type === null && (length === "0" || !request.body)) return undefined;
  // Another site's form cannot send this type, so this also stops cross-site requests.
  if (!JSON_TYPE.test(type ?? "")) throw problem(415, { detail: "Send the body as application/json." });
  if (Number(length) > maxBody) throw tooLarge(maxBody);
  try {
    const bytes = length === null ? await readChunks(request, maxBody) : await request.arrayBuffer();
    if (bytes.byteLength > maxBody) throw tooLarge(maxBody);
    const text = decoder.decode(bytes);
    if (text.length > MAX_DEPTH && isTooDeep(text))
      throw problem(400, { detail: `The body is nested more than ${MAX_DEPTH} levels deep.` });
    return JSON.parse(text);
  } catch (error) {
    throw error instanceof Response ? error : problem(400, { detail: "The body is not valid JSON." });
  }
}

/** Returns the request's query. A repeated name has an array. */
export function readQuery({ url }: Request): RawQuery {
  const start = url.indexOf("?");
  if (start < 0) return {};
  const values = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(url.slice(start)))
    values.get(name)?.push(value) ?? values.set(name, [value]);
  return Object.fromEntries([...values].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

/**
 * Validates a query. In a URL, an array of one value looks like a single value. So a single value that the schema
 * rejects is tried again as an array.
 */
export async function validateQuery(query: RawQuery, validate: Validate): Promise<ValidationResult> {
  const rejectedNames = ({ messages }: ValidationResult) => new Set(messages.map(([path]) => path));
  const withArrays = (names: string[]) =>
    validate({ ...query, ...Object.fromEntries(names.map((name) => [name, [query[name]]])) });
  const result = await validate(query);
  const singles = [...rejectedNames(result)].filter(
    (name) => Object.hasOwn(query, name) && typeof query[name] === "string",
  );
  if (!singles.length) return result;
  const retried = await withArrays(singles);
  if (retried.failure) return result;
  const stillRejected = rejectedNames(retried);
  // If both forms are rejected, report on the form that the schema wants. Its message for the other names that form.
  const wantsArray = (name: string) => result.messages.some(([path, text]) => path === name && /\barray\b/i.test(text));
  const arrays = singles.filter((name) => !stillRejected.has(name) || wantsArray(name));
  if (!arrays.length) return result;
  return arrays.length === singles.length ? retried : withArrays(arrays);
}

// Reads a multipart or urlencoded body. Bad input is thrown as the `Response` that refuses it.

import { builtin } from "../project/host.js";
import { groupByName, isEmpty, readBytes } from "./input.js";
import { problem } from "./problems.js";
import type { TextFields } from "./text-fields.js";

const MAX_FIELDS = 1000;
const FORM_TYPE = /^\s*(multipart\/form-data|application\/x-www-form-urlencoded)\s*(;|$)/i;
const BOUNDARY = /;\s*boundary=(?:"([^"]+)"|([^\s;]+))/i;

/** Returns a `Buffer` over the same memory. */
const toBuffer = (bytes: Uint8Array) =>
  builtin("node:buffer").Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Whether `bytes` has `separator` more than `limit` times. Parsing a million tiny fields first would be slow. */
function hasMoreThan(limit: number, separator: string, bytes: Uint8Array): boolean {
  const buffer = toBuffer(bytes);
  let position = -1;
  for (let count = 0; count <= limit; count++) {
    position = buffer.indexOf(separator, position + 1);
    if (position < 0) return false;
  }
  return true;
}

/** Quotes the names in the headers of a multipart body. .NET leaves the quotes out, and Bun then misreads a file's part. */
function quoteNames(bytes: Uint8Array, boundary: string): Uint8Array {
  const { Buffer } = builtin("node:buffer");
  const quote = (headers: string) => headers.replace(/(; *(?:file)?name=)([^";\r]+)/gi, '$1"$2"');
  const parts = toBuffer(bytes).toString("latin1").split(`--${boundary}`);
  return Buffer.from(parts.map((part) => part.replace(/^.*?\r\n\r\n/s, quote)).join(`--${boundary}`), "latin1");
}

/** Reverses the escapes that a browser makes in the name of a field or a file, which Bun leaves in place. */
const unescapeName = (name: string) => name.replace(/%(22|0D|0A)/g, decodeURIComponent);

/** Returns the fields of a form, with the values that the user entered. */
function fieldsOf(data: FormData): TextFields {
  const entries = [...data].flatMap(([escaped, value]): [string, unknown][] => {
    const name = unescapeName(escaped);
    // A browser sends each line break as CRLF.
    if (typeof value === "string") return [[name, value.replaceAll("\r\n", "\n")]];
    // A file input with no file chosen sends an empty file with no name.
    if (!value.size && !value.name) return [];
    return [[name, new File([value], unescapeName(value.name ?? ""), { type: value.type })]];
  });
  return groupByName(entries);
}

/** Returns the fields of the request's form. A request with no body and no content type has none. */
export async function readForm(request: Request, maxBody: number): Promise<TextFields> {
  const type = request.headers.get("content-type");
  if (type === null && isEmpty(request)) return {};
  const kind = FORM_TYPE.exec(type ?? "")?.[1]?.toLowerCase();
  if (!kind) throw problem(415, "Send the body as multipart/form-data or application/x-www-form-urlencoded.");
  const isMultipart = kind.startsWith("multipart");
  const [, quoted, boundary = quoted] = BOUNDARY.exec(type!) ?? [];
  if (isMultipart && !boundary)
    throw problem(400, "The multipart body's Content-Type has no boundary. Let the client set that header.");

  const bytes = await readBytes(request, request.headers.get("content-length"), maxBody);
  // A multipart body has a boundary before each field, and one at its end.
  const isCrowded = isMultipart
    ? hasMoreThan(MAX_FIELDS + 1, `--${boundary}`, bytes)
    : hasMoreThan(MAX_FIELDS - 1, "&", bytes);
  if (isCrowded) throw problem(413, `The form has more than ${MAX_FIELDS} fields.`);
  const parse = (body: Uint8Array) => new Response(body as BodyInit, { headers: { "content-type": type! } }).formData();
  try {
    const data = await parse(bytes);
    const isMisread = isMultipart && [...data.keys()].some((name) => /; *filename/i.test(name));
    return fieldsOf(isMisread ? await parse(quoteNames(bytes, boundary!)) : data);
  } catch {
    throw problem(400, "The multipart body is broken, or was cut short.");
  }
}

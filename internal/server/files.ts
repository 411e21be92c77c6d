// Serves one built file as a CDN would, with compression, ETags and cache headers.

import { acceptedEncodings, compress, ENCODINGS, type Encoding, EXTENSIONS, isCompressible } from "./encodings.js";

/** The part of Bun's API that this file uses, declared here so that the file compiles without Bun's types. */
declare const Bun: { file(path: string): Blob & { exists(): Promise<boolean> } };

/** An entry in the `files` of a built HTML import. */
export interface BuiltFile {
  path: string;
  loader: string;
  headers: { etag: string; "content-type": string };
}

export type FileHandler = (request: Request) => Response | Promise<Response>;

/** One representation of a file: either compressed with one encoding, or uncompressed. */
interface Variant {
  body: Uint8Array<ArrayBuffer> | Blob;
  etag: string;
  headers: Headers;
}

type Variants = { plain: Variant } & Partial<Record<Encoding, Variant>>;

/** Whether a file name contains a content hash, as in `index-a1b2c3d4.js`. */
export const isHashed = (path: string): boolean => /-[a-z\d]{8}(\.\w+)+$/.test(path);

function createVariant(file: BuiltFile, body: Variant["body"], encoding?: Encoding): Variant {
  const type = file.headers["content-type"];
  const etag = `"${file.headers.etag.replaceAll('"', "")}${encoding ? `-${encoding}` : ""}"`;
  const headers = new Headers({
    "content-type": type,
    "cache-control": file.loader !== "html" && isHashed(file.path) ? "public, max-age=31536000, immutable" : "no-cache",
    "x-content-type-options": "nosniff",
    etag,
  });
  if (isCompressible(type)) headers.set("vary", "Accept-Encoding");
  else headers.set("accept-ranges", "bytes");
  if (encoding) headers.set("content-encoding", encoding);
  return { body, etag, headers };
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

/**
 * Loads the variants of a file. A compressible file is kept in memory together with its compressed copies. Any copy
 * that the build did not write is compressed here. Other files are read from disk on each request.
 */
async function readVariants(file: BuiltFile): Promise<Variants> {
  const source = Bun.file(file.path);
  if (!isCompressible(file.headers["content-type"])) return { plain: createVariant(file, source) };
  const bytes = await bytesOf(source);
  const variants: Variants = { plain: createVariant(file, bytes) };
  for (const encoding of ENCODINGS) {
    const copy = Bun.file(file.path + EXTENSIONS[encoding]);
    // Trust a precompressed copy only if the name is hashed. Otherwise the copy may come from different content.
    const body = isHashed(file.path) && (await copy.exists()) ? await bytesOf(copy) : await compress(bytes, encoding);
    if (body.length < bytes.length) variants[encoding] = createVariant(file, body, encoding);
  }
  return variants;
}

function respond(request: Request, variants: Variants): Response {
  const encoding = acceptedEncodings(request.headers.get("accept-encoding") ?? "").find((name) => variants[name]);
  const { body, etag, headers } = encoding ? variants[encoding]! : variants.plain;
  const cached = request.headers.get("if-none-match");
  if (cached !== null && (cached.includes(etag) || cached.trim() === "*"))
    return new Response(null, { status: 304, headers });
  // Bun omits the body for a HEAD request, and handles range requests when the body is a file.
  return new Response(body, { headers });
}

/** Returns a 404 response that must not be cached. */
export const notFound = (): Response =>
  new Response("Not found", {
    status: 404,
    headers: {
      "content-type": "text/plain;charset=utf-8",
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    },
  });

/**
 * Returns a request handler for `file`. Loading starts immediately, because a later build may replace the file while
 * this server is still running.
 */
export function serveFile(file: BuiltFile): FileHandler {
  let variants: Variants | undefined;
  const reading = readVariants(file).then(
    (read) => (variants = read),
    (error) => console.error(`serveShell(): cannot read ${file.path}; copy the whole of the build's folder (${error})`),
  );
  return (request) => {
    if (variants) return respond(request, variants);
    return reading.then(() => (variants ? respond(request, variants) : notFound()));
  };
}

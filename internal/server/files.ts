// Serves one file as a CDN would, with compression, ETags and cache headers.

import {
  acceptedEncodings,
  compress,
  compressQuickly,
  ENCODINGS,
  type Encoding,
  EXTENSIONS,
  isCompressible,
} from "../http/encodings.js";
import { EXECUTABLE_ROOT, host } from "../project/host.js";

/** A file to serve. */
export interface ServedFile {
  path: string;
  /** The MIME type. */
  type: string;
  /** The name contains a hash of the content, so the file never changes. */
  isHashed: boolean;
  /** The build wrote compressed copies beside the file. */
  isPrecompressed?: boolean | undefined;
}

/** One representation of a file: either compressed with one encoding, or uncompressed. */
interface Variant {
  body: Uint8Array<ArrayBuffer> | Blob;
  etag: string;
  headers: Headers;
}

/** `isEmbedded` says that the file is inside an executable. */
type Variants = { plain: Variant; isEmbedded?: boolean } & Partial<Record<Encoding, Variant>>;

/** A larger file is streamed from disk, uncompressed, so that memory use stays bounded. */
const MAX_MEMORY_BYTES = 20_000_000;
/** A larger file that has no precompressed copies is compressed quickly, because a request may be waiting for it. */
const MAX_SLOW_BYTES = 200_000;

/** Whether a file of this type and size is kept in memory with its compressed copies. */
export const isKeptInMemory = (type: string, size: number): boolean => isCompressible(type) && size <= MAX_MEMORY_BYTES;

/** Returns the ETag of the content with this hash, in this encoding. */
export const formatEtag = (hash: bigint, encoding?: Encoding): string =>
  `"${hash.toString(36)}${encoding ? `-${encoding}` : ""}"`;

/** Whether the request says that the client already has the content with this ETag. */
export function isCached(request: Request, etag: string): boolean {
  const cached = request.headers.get("if-none-match");
  return cached !== null && (cached.includes(etag) || cached.trim() === "*");
}

function createVariant(file: ServedFile, hash: bigint, body: Variant["body"], encoding?: Encoding): Variant {
  const etag = formatEtag(hash, encoding);
  const headers = new Headers({
    "content-type": file.type,
    "cache-control": file.isHashed ? "public, max-age=31536000, immutable" : "no-cache",
    "x-content-type-options": "nosniff",
    etag,
  });
  if (body instanceof Blob) headers.set("accept-ranges", "bytes");
  else headers.set("vary", "Accept-Encoding");
  if (encoding) headers.set("content-encoding", encoding);
  return { body, etag, headers };
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

/** Hashes a file in slices of a fixed size, so that a large file is never in memory as a whole. */
async function hashOf(file: Blob): Promise<bigint> {
  let hash = 0n;
  for (let start = 0; start < file.size; start += MAX_MEMORY_BYTES)
    hash = host.Bun.hash(await bytesOf(file.slice(start, start + MAX_MEMORY_BYTES)), hash);
  return hash;
}

async function compressedCopy(file: ServedFile, bytes: Uint8Array<ArrayBuffer>, encoding: Encoding) {
  const copy = host.Bun.file(file.path + EXTENSIONS[encoding]);
  if (file.isPrecompressed && (await copy.exists())) return bytesOf(copy);
  return bytes.length > MAX_SLOW_BYTES && !file.isHashed ? compressQuickly(bytes, encoding) : compress(bytes, encoding);
}

/**
 * Loads the variants of a file. A compressible file is kept in memory together with its compressed copies. Other files
 * are read from disk on each request.
 */
async function readVariants(file: ServedFile): Promise<Variants> {
  const source = host.Bun.file(file.path);
  if (!isKeptInMemory(file.type, source.size)) {
    // A hashed name identifies the content already.
    const hash = file.isHashed ? host.Bun.hash(file.path.replace(/.*\//, "")) : await hashOf(source);
    return { plain: createVariant(file, hash, source), isEmbedded: EXECUTABLE_ROOT.test(file.path) };
  }
  const bytes = await bytesOf(source);
  const hash = host.Bun.hash(bytes);
  const variants: Variants = { plain: createVariant(file, hash, bytes) };
  for (const encoding of ENCODINGS) {
    const body = await compressedCopy(file, bytes, encoding);
    if (body.length < bytes.length) variants[encoding] = createVariant(file, hash, body, encoding);
  }
  return variants;
}

function respond(request: Request, variants: Variants): Response {
  const encoding = acceptedEncodings(request.headers.get("accept-encoding") ?? "").find((name) => variants[name]);
  const { body, etag, headers } = encoding ? variants[encoding]! : variants.plain;
  if (isCached(request, etag)) return new Response(null, { status: 304, headers });
  if (variants.isEmbedded && body instanceof Blob) return respondWithRange(request, body, headers);
  // Bun omits the body for a HEAD request, and handles range requests when the body is a file on disk.
  return new Response(body, { headers });
}

/** Sends the one range that the request asks for, or else the whole body. Safari plays no video without ranges. */
function respondWithRange(request: Request, body: Blob, fileHeaders: Headers): Response {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.get("range") ?? "") ?? [];
  const isSameFile = (request.headers.get("if-range") ?? fileHeaders.get("etag")) === fileHeaders.get("etag");
  if (!(from || to) || !isSameFile) return new Response(body, { headers: fileHeaders });
  // With no start, the number is a count of bytes at the end.
  const start = from ? +from : Math.max(0, body.size - +to!);
  const end = from && to ? Math.min(+to + 1, body.size) : body.size;
  const headers = new Headers(fileHeaders);
  headers.set("content-range", `bytes ${start < end ? `${start}-${end - 1}` : "*"}/${body.size}`);
  return new Response(start < end ? body.slice(start, end) : null, { status: start < end ? 206 : 416, headers });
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

export type FileHandler = (request: Request) => Response | Promise<Response>;

/**
 * Returns a request handler for `file`. Loading starts immediately, because a later build may replace the file while
 * this server is still running.
 */
export function serveFile(file: ServedFile): FileHandler {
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

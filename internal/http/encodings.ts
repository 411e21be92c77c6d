// HTTP content encodings: which files are worth compressing, how to compress them, and what a client accepts.

import { builtin, host } from "../project/host.js";

/** A `Uint8Array` over an `ArrayBuffer`, written so that a TypeScript in which the class is not generic accepts it. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

export type Encoding = "br" | "gzip";

/** The file extension of a precompressed copy in each encoding. */
export const EXTENSIONS: Record<Encoding, string> = { br: ".br", gzip: ".gz" };
/** The supported encodings, best first. */
export const ENCODINGS = ["br", "gzip"] as const;

/** Whether a MIME type is worth compressing. Most images, audio, video and WOFF fonts are already compressed. */
export const isCompressible = (type: string): boolean =>
  /^text\/|[/+](json|xml|javascript|wasm|ttf|otf|x-icon|bmp)\b/.test(type);

/** Compresses a body that is sent only once, so speed matters more than size. */
export function compressQuickly(bytes: Uint8Array, encoding: Encoding): Bytes {
  if (encoding === "gzip") return host.Bun.gzipSync(bytes, { library: "libdeflate" });
  const { brotliCompressSync, constants } = builtin("node:zlib");
  return brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } });
}

/** Compresses a body that is sent many times, so size matters more than speed. */
export async function compress(bytes: Bytes, encoding: Encoding): Promise<Bytes> {
  if (encoding === "gzip") return host.Bun.gzipSync(bytes, { library: "libdeflate", level: 12 });
  const stream = new CompressionStream("brotli" as CompressionFormat);
  return new Uint8Array(await new Response(new Response(bytes).body!.pipeThrough(stream)).arrayBuffer());
}

/**
 * Caches parsed `Accept-Encoding` headers, because browsers send only a few distinct values. Other clients can send any
 * number of values, so the size is limited.
 */
const acceptedByHeader = new Map<string, Encoding[]>();
const MAX_CACHED_HEADERS = 100;

/** Returns the encodings that an `Accept-Encoding` header rates at least as high as `identity`, best first. */
export function acceptedEncodings(header: string): Encoding[] {
  let accepted = acceptedByHeader.get(header);
  if (accepted) return accepted;
  const weights = new Map<string, number>();
  for (const entry of header.toLowerCase().split(",")) {
    const [name = "", ...parameters] = entry.split(";").map((part) => part.trim());
    const weight = parameters.find((part) => /^q\s*=/.test(part))?.split("=")[1];
    weights.set(name.replace(/^x-/, ""), weight === undefined ? 1 : Number(weight) || 0);
  }
  const weightOf = (name: string) => weights.get(name) ?? weights.get("*") ?? 0;
  accepted = ENCODINGS.filter((name) => weightOf(name) > 0 && weightOf(name) >= weightOf("identity"));
  accepted.sort((a, b) => weightOf(b) - weightOf(a));
  if (acceptedByHeader.size === MAX_CACHED_HEADERS) acceptedByHeader.clear();
  acceptedByHeader.set(header, accepted);
  return accepted;
}

// Answering for one built file, as a CDN would.

import { acceptedEncodings, compress, ENCODINGS, ENDINGS, type Encoding, isCompressible } from "./encodings.js";

/** The part of Bun that this uses, so that it compiles where Bun's types are missing. */
declare const Bun: { file(path: string): Blob & { exists(): Promise<boolean> } };

/** An entry in the `files` of a built HTML import. */
export interface BuiltFile {
  path: string;
  loader: string;
  headers: { etag: string; "content-type": string };
}

export type FileHandler = (request: Request) => Response | Promise<Response>;

/** One encoding of a file, or the file as it is. */
interface Version {
  body: Uint8Array<ArrayBuffer> | Blob;
  etag: string;
  headers: Headers;
}

type Versions = { plain: Version } & Partial<Record<Encoding, Version>>;

export const isHashed = (path: string): boolean => /-[a-z\d]{8}(\.\w+)+$/.test(path);

function createVersion(file: BuiltFile, body: Version["body"], encoding?: Encoding): Version {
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

/** Text is kept in memory, with the copies that the build compressed. Any that it did not are made now. */
async function readVersions(file: BuiltFile): Promise<Versions> {
  const source = Bun.file(file.path);
  if (!isCompressible(file.headers["content-type"])) return { plain: createVersion(file, source) };
  const bytes = await bytesOf(source);
  const versions: Versions = { plain: createVersion(file, bytes) };
  for (const encoding of ENCODINGS) {
    const copy = Bun.file(file.path + ENDINGS[encoding]);
    // Only a hashed name says that a copy is of these very bytes.
    const body = isHashed(file.path) && (await copy.exists()) ? await bytesOf(copy) : await compress(bytes, encoding);
    if (body.length < bytes.length) versions[encoding] = createVersion(file, body, encoding);
  }
  return versions;
}

function answer(request: Request, versions: Versions): Response {
  const encoding = acceptedEncodings(request.headers.get("accept-encoding") ?? "").find((name) => versions[name]);
  const { body, etag, headers } = encoding ? versions[encoding]! : versions.plain;
  const cached = request.headers.get("if-none-match");
  if (cached !== null && (cached.includes(etag) || cached.trim() === "*"))
    return new Response(null, { status: 304, headers });
  // Bun leaves the body out for HEAD, and serves a range of one that is a file.
  return new Response(body, { headers });
}

export const notFound = (): Response =>
  new Response("Not found", {
    status: 404,
    headers: {
      "content-type": "text/plain;charset=utf-8",
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    },
  });

/** It reads the file at once: a later build may replace it while this server is still running. */
export function serveFile(file: BuiltFile): FileHandler {
  let versions: Versions | undefined;
  const reading = readVersions(file).then(
    (read) => (versions = read),
    (error) => console.error(`serveShell(): cannot read ${file.path}; copy the whole of the build's folder (${error})`),
  );
  return (request) => {
    if (versions) return answer(request, versions);
    return reading.then(() => (versions ? answer(request, versions) : notFound()));
  };
}

// Serves the project's public folder. Each request looks at the disk, so a file can be added or edited in development.

import { host } from "../../project/host.js";
import { findPublicFile, type PublicFile } from "../../project/public-dir.js";
import { type FileHandler, isKeptInMemory, serveFile } from "../files.js";

/** How many bytes of text files may stay in memory. Their compressed copies add less than as much again. */
const MAX_CACHED_BYTES = 50_000_000;
/** What an entry counts for if its file is read from disk on each request. */
const ENTRY_BYTES = 2000;

/** The handler of each file that was requested, least recently first. `version` is the file's size and time then. */
const handlers = new Map<string, { version: string; bytes: number; handler: FileHandler }>();
let cachedBytes = 0;

function forget(path: string): void {
  cachedBytes -= handlers.get(path)?.bytes ?? 0;
  handlers.delete(path);
}

function handlerFor({ path, stats }: PublicFile): FileHandler {
  const version = `${stats.size} ${stats.mtimeMs}`;
  let entry = handlers.get(path);
  if (entry?.version !== version) {
    const type = host.Bun.file(path).type || "application/octet-stream";
    const bytes = ENTRY_BYTES + (isKeptInMemory(type, stats.size) ? stats.size : 0);
    entry = { version, bytes, handler: serveFile({ path, type, isHashed: false }) };
  }
  forget(path);
  handlers.set(path, entry);
  cachedBytes += entry.bytes;
  while (cachedBytes > MAX_CACHED_BYTES) forget(handlers.keys().next().value!);
  return entry.handler;
}

/**
 * Returns the response for the file in `folder` that the request names, or `undefined` if there is no such file. The
 * request's path may or may not start with `base`, since a proxy may have stripped that prefix.
 */
export function respondWithPublicFile(
  request: Request,
  folder: string,
  base: string,
): Response | Promise<Response> | undefined {
  const { pathname } = new URL(request.url, "http://localhost");
  // The root is the app's own address, so only a folder under it has an index.
  const find = (path: string) => findPublicFile(folder, path.replace(/(?<=.)\/$/, "/index.html"));
  const file = (base !== "/" && pathname.startsWith(base) && find(pathname.slice(base.length - 1))) || find(pathname);
  return file && handlerFor(file)(request);
}

// Serves the project's public folder. Each request looks at the disk, so a file can be added or edited in development.

import { host } from "../../project/host.js";
import { findPublicFile } from "../../project/public-dir.js";
import { type FileHandler, serveFile } from "../files.js";

/** The handler of each file that has been requested, and the size and time that the file had then. */
const handlers = new Map<string, { version: string; handler: FileHandler }>();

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
  const file =
    (base !== "/" && pathname.startsWith(base) && findPublicFile(folder, pathname.slice(base.length - 1))) ||
    findPublicFile(folder, pathname);
  if (!file) return undefined;
  const { path, stats } = file;
  const version = `${stats.size} ${stats.mtimeMs}`;
  if (handlers.get(path)?.version !== version)
    handlers.set(path, {
      version,
      handler: serveFile({ path, type: host.Bun.file(path).type || "application/octet-stream", isHashed: false }),
    });
  return handlers.get(path)!.handler(request);
}

// `serveShell`: creates the `Bun.serve` routes for an app's HTML page (its "shell") and the files built with it.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { HTMLBundle } from "bun";
import { invalidArgument } from "../base/errors.js";
import { type BuiltFile, type FileHandler, isHashed, notFound, serveFile } from "./files.js";

/** The routes that `serveShell` returns. Pass or spread them into the `routes` option of `Bun.serve`. */
export type ShellRoutes = Record<string, HTMLBundle | { GET: FileHandler; HEAD: FileHandler }>;

/** The value of an HTML import in a built server. */
interface Manifest {
  index?: unknown;
  files?: BuiltFile[];
  /** The folder of the files, set by `signalbox build`. If unset, paths are relative to the working directory. */
  folder?: string;
  /** The URL path under which the page requests the files, set by `signalbox build`. */
  base?: string;
}

const ASSET_EXTENSION =
  /\.([cm]?js|css|map|json|wasm|webmanifest|png|jpe?g|gif|svg|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav|vtt)$/i;

/** Caches each file's handler, so that a shell served under two patterns is read and compressed only once. */
const handlers = new WeakMap<BuiltFile, FileHandler>();

function handlerOf(file: BuiltFile, folder: string | undefined): FileHandler {
  if (!handlers.has(file)) handlers.set(file, serveFile(folder ? { ...file, path: `${folder}/${file.path}` } : file));
  return handlers.get(file)!;
}

/**
 * Whether a request that matches no built file is for a page, as opposed to a missing asset. Browsers say which in
 * `Sec-Fetch-Dest`. For other clients, the path's extension decides.
 */
function isPageRequest({ url, headers }: Request): boolean {
  const [path = ""] = url.split("?", 1);
  const destination = headers.get("sec-fetch-dest") ?? "empty";
  if (!/^(empty|document|i?frame)$/.test(destination)) return false;
  // A page's path can look like an asset's, as in /topics/node.js, so also check whether the client accepts HTML.
  return !ASSET_EXTENSION.test(path) || (!isHashed(path) && !!headers.get("accept")?.includes("text/html"));
}

/**
 * Returns `Bun.serve` routes that serve an HTML import at `pattern`. In development, the import is passed to Bun
 * unchanged. In a build, the page and its files are served compressed and with cache headers.
 * @example
 * Bun.serve({ routes: { ...serveShell(shell), "/api/time": () => Response.json(Date.now()) } });
 * Bun.serve({ routes: serveShell(shell, "/*") }); // for real paths
 */
export function serveShell(shell: HTMLBundle, pattern = "/"): ShellRoutes {
  const { index, files, folder, base = "/" } = (shell ?? {}) as Manifest;
  if (typeof index !== "string")
    throw invalidArgument("serveShell", shell, 'an HTML import, as from import shell from "./index.html"');
  if (typeof pattern !== "string" || !pattern.startsWith("/"))
    throw invalidArgument("serveShell", pattern, 'a pattern such as "/" or "/*"');
  if (!files) return { [pattern]: shell };

  const routes: ShellRoutes = {};
  const add = (path: string, handler: FileHandler) => {
    routes[path] = { GET: handler, HEAD: handler };
  };
  for (const file of files) {
    // Strip the leading "./", or the "/$bunfs/root/" that paths have in an executable from `bun build --compile`.
    const urlPath = base + encodeURI(file.path.replace(/^(\.|\/\$bunfs\/root)?\/?/, ""));
    const handler = handlerOf(file, folder);
    if (file.path !== index) add(urlPath, handler);
    else if (!/[*:]/.test(pattern)) add(pattern, handler);
    else add(pattern, (request) => (isPageRequest(request) ? handler(request) : notFound()));
  }
  return routes;
}

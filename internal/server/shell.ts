// `serveShell`: the routes of a page and of the files that it was built with.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { HTMLBundle } from "bun";
import { invalidArgument } from "../base/errors.js";
import { type BuiltFile, type FileHandler, isHashed, notFound, serveFile } from "./files.js";

export type ShellRoutes = Record<string, HTMLBundle | { GET: FileHandler; HEAD: FileHandler }>;

/** What an HTML import is in a build. */
interface Manifest {
  index?: unknown;
  files?: BuiltFile[];
  /** From `signalbox build`: where the files are. Without it, as for Bun, their paths are from the current folder. */
  folder?: string;
  /** From `signalbox build`: the path under which the page asks for them. */
  base?: string;
}

const ASSET_ENDING =
  /\.([cm]?js|css|map|json|wasm|webmanifest|png|jpe?g|gif|svg|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav|vtt)$/i;

/** So that a shell under two patterns is read and compressed once. */
const handlers = new WeakMap<BuiltFile, FileHandler>();

function handlerOf(file: BuiltFile, folder: string | undefined): FileHandler {
  if (!handlers.has(file)) handlers.set(file, serveFile(folder ? { ...file, path: `${folder}/${file.path}` } : file));
  return handlers.get(file)!;
}

/** Whether a request that no file answers is for a page. A browser says so; for any other client the name must. */
function isForPage({ url, headers }: Request): boolean {
  const [path = ""] = url.split("?", 1);
  const use = headers.get("sec-fetch-dest") ?? "empty";
  if (!/^(empty|document|i?frame)$/.test(use)) return false;
  // A page may well be called /topics/node.js.
  return !ASSET_ENDING.test(path) || (!isHashed(path) && !!headers.get("accept")?.includes("text/html"));
}

/**
 * The routes that serve an HTML import. In development, that is the import as it is. In a build, it and its files are
 * sent compressed, with cache headers.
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
    // The second start is that of an executable from `bun build --compile`.
    const address = base + encodeURI(file.path.replace(/^(\.|\/\$bunfs\/root)?\/?/, ""));
    const handler = handlerOf(file, folder);
    if (file.path !== index) add(address, handler);
    else if (!/[*:]/.test(pattern)) add(pattern, handler);
    else add(pattern, (request) => (isForPage(request) ? handler(request) : notFound()));
  }
  return routes;
}

// `serveShell`: creates the `Bun.serve` routes for an app's HTML page (its "shell"), the files built with it, and the
// project's public files.

// biome-ignore lint/suspicious/noTsIgnore: a project with no Bun types must still compile
// @ts-ignore
import type { BunRequest, HTMLBundle, Server } from "bun";
import { expectFunction, expectOptions, invalidArgument } from "../../base/errors.js";
import { notFound } from "../files.js";
import { passToFetch } from "./fetch-fallback.js";
import { looksHashed, type Manifest, settingsOf, urlOf } from "./manifest.js";
import { builtFileHandler, bundlePathOf, createPageHandler, type RenderResult, type ShellHandler } from "./pages.js";
import { respondWithPublicFile } from "./public-files.js";

/** The routes that `serveShell` returns. Pass or spread them into the `routes` option of `Bun.serve`. */
export type ShellRoutes = Record<string, HTMLBundle | { GET: ShellHandler; HEAD: ShellHandler }>;

/** The options of `serveShell`. */
export interface ShellOptions<Pattern extends string = string> {
  /** Returns what to add to the shell for a request, or a `Response` to send instead, or nothing for the plain shell. */
  render?:
    | ((request: BunRequest<Pattern>, server: Server<unknown>) => RenderResult | Promise<RenderResult>)
    | undefined;
  /** The id of the element that receives the rendered body. The default is `"app"`. */
  target?: string | undefined;
}

const ASSET_EXTENSION =
  /\.([cm]?js|css|map|json|wasm|webmanifest|png|jpe?g|gif|svg|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav|vtt)$/i;

/**
 * Means the same as "/*" to Bun, which uses the first of the two in a table. Every call puts the public files at "/*". So
 * a call for that pattern also puts its page here, where a later call in the same table does not replace it.
 */
const WILDCARD_ALIAS = "/**";

/**
 * Whether a request that matches no file is for a page, as opposed to a missing asset. Browsers say which in
 * `Sec-Fetch-Dest`. For other clients, the path's extension decides.
 */
function isPageRequest({ url, headers }: Request): boolean {
  const [path = ""] = url.split("?", 1);
  const destination = headers.get("sec-fetch-dest") ?? "empty";
  if (!/^(empty|document|i?frame)$/.test(destination)) return false;
  // A page's path can look like an asset's, as in /topics/node.js, so also check whether the client accepts HTML.
  return !ASSET_EXTENSION.test(path) || (!looksHashed(path) && !!headers.get("accept")?.includes("text/html"));
}

/** Returns the patterns under which the page is also served, for a proxy that does not strip `publicPath`. */
function prefixedPatterns(pattern: string, publicPath: string): string[] {
  if (!/^\/[^/]/.test(publicPath) || pattern === "/*" || `${pattern}/`.startsWith(publicPath)) return [];
  return pattern === "/" ? [publicPath, publicPath.slice(0, -1)] : [publicPath + pattern.slice(1)];
}

function expectArguments(shell: unknown, pattern: unknown, options: ShellOptions<never>): void {
  if (typeof (shell as Manifest | undefined)?.index !== "string")
    throw invalidArgument("serveShell", shell, 'an HTML import, as from import shell from "./index.html"');
  if (typeof pattern !== "string" || !pattern.startsWith("/"))
    throw invalidArgument("serveShell", pattern, 'a pattern such as "/" or "/*"');
  expectOptions("serveShell", options, ["render", "target"]);
  if (options.render !== undefined) expectFunction("serveShell", options.render);
  const { target = "app" } = options;
  if (typeof target !== "string" || !/^[^#]/.test(target))
    throw invalidArgument("serveShell", target, 'the id of an element, such as "app"');
}

/**
 * Returns `Bun.serve` routes that serve an HTML import at `pattern`, and the project's public files. In a build, the
 * page and its files are served compressed and with cache headers. `render` adds a head and a body for each request.
 * @example
 * Bun.serve({ routes: { ...serveShell(shell), "/api/time": () => Response.json(Date.now()) } });
 * Bun.serve({ routes: serveShell(shell, "/*") }); // for real paths
 * serveShell(shell, "/users/:name", { render: ({ params }) => ({ head: () => <title>{params.name}</title> }) });
 */
export function serveShell<Pattern extends string = string>(
  shell: HTMLBundle,
  pattern: Pattern = "/" as Pattern,
  options: ShellOptions<Pattern> = {},
): ShellRoutes {
  expectArguments(shell, pattern, options as ShellOptions<never>);
  const manifest = shell as unknown as Manifest;
  const { render, target = "app" } = options;
  const { publicPath = "/", publicDir } = settingsOf(manifest);
  const base = new URL(publicPath, "http://localhost").pathname;
  const toRoute = (handler: ShellHandler) => ({ GET: handler, HEAD: handler });
  const afterPublicFiles = (next: ShellHandler): ShellHandler =>
    publicDir ? (request, server) => respondWithPublicFile(request, publicDir, base) ?? next(request, server) : next;
  const routes: ShellRoutes = {};

  // Any other route is more specific than this one, and so wins over a public file.
  if (publicDir && pattern !== "/*") routes["/*"] = toRoute(afterPublicFiles(passToFetch));
  for (const file of manifest.files ?? []) {
    if (file.path === manifest.index) continue;
    for (const prefix of [base, "/"]) routes[prefix + urlOf(file)] = toRoute(builtFileHandler(manifest, file));
  }

  const mayMatchFile = /[*:]/.test(pattern);
  let pageRoute: ShellRoutes[string] = shell;
  if (manifest.files || render || (publicDir && mayMatchFile)) {
    const page = createPageHandler(manifest, render, target);
    const pageOrNotFound: ShellHandler = (request, server) =>
      isPageRequest(request) ? page(request, server) : notFound();
    // Under a pattern with only params, `render` decides what exists, even if a param looks like a file name.
    const handler = (render ? pattern.includes("*") : mayMatchFile) ? pageOrNotFound : page;
    pageRoute = toRoute(mayMatchFile ? afterPublicFiles(handler) : handler);
    if (!manifest.files) routes[bundlePathOf(manifest)] = shell;
  }
  for (const prefixed of prefixedPatterns(pattern, publicPath)) routes[prefixed] = pageRoute;
  if (publicDir && pattern === "/*") routes[WILDCARD_ALIAS] = pageRoute;
  routes[pattern] = pageRoute;
  return routes;
}

// Creates the handler that answers with the app's page, in a build and in development.

import { extendTimeout } from "../../http/timeouts.js";
import { host } from "../../project/host.js";
import { type FileHandler, serveFile } from "../files.js";
import { type BuiltFile, describeFile, type Manifest } from "./manifest.js";
import { type RenderedPage, respondWithPage } from "./rendered.js";
import { parseTemplate } from "./template.js";

/** The members of Bun's server that the handlers use. */
export interface ShellServer {
  url: URL;
  timeout?(request: Request, seconds: number): void;
  fetch(request: Request): Response | Promise<Response>;
}

export type ShellHandler = (request: Request, server: ShellServer) => Response | Promise<Response>;

// biome-ignore lint/suspicious/noConfusingVoidType: a `render` may have no `return` at all
export type RenderResult = RenderedPage | Response | undefined | null | void;
type PageRenderer = (request: never, server: never) => RenderResult | Promise<RenderResult>;

/** Caches each file's handler, so that a shell served under two patterns is read and compressed only once. */
const handlers = new WeakMap<BuiltFile, FileHandler>();

/** Returns the handler for one of the manifest's files. */
export function builtFileHandler(manifest: Manifest, file: BuiltFile): FileHandler {
  if (!handlers.has(file)) handlers.set(file, serveFile(describeFile(manifest, file)));
  return handlers.get(file)!;
}

/**
 * Without a build, a handler cannot call an HTML import. So the import is also served at this path, and the handler
 * fetches the page from its own server.
 */
export const bundlePathOf = ({ index }: Manifest): string => `/_signalbox/${host.Bun.hash(index).toString(36)}`;

async function fetchBundle(manifest: Manifest, server: ShellServer): Promise<Response> {
  const unix = server.url.protocol === "unix:" ? decodeURIComponent(server.url.pathname) : undefined;
  // The peer is this very process, whose certificate need not name the address that it listens on.
  const options = { unix, proxy: false, tls: { rejectUnauthorized: false } } as RequestInit;
  const response = await fetch(new URL(bundlePathOf(manifest), unix ? "http://localhost" : server.url), options);
  const headers = { "content-type": "text/html;charset=utf-8", "cache-control": "no-cache" };
  return new Response(await response.text(), { status: response.status, headers });
}

/** Returns a handler for the page. `target` is the id of the element that receives the body from `render`. */
export function createPageHandler(manifest: Manifest, render: PageRenderer | undefined, target: string): ShellHandler {
  const file = manifest.files?.find(({ path }) => path === manifest.index);
  if (!render) return file ? builtFileHandler(manifest, file) : (_request, server) => fetchBundle(manifest, server);

  // Read the file now, because a later build may replace it while this server is still running.
  const builtTemplate =
    file &&
    host.Bun.file(describeFile(manifest, file).path)
      .text()
      .then((html) => parseTemplate(html, target));
  // Each request reports a failure to read the file.
  builtTemplate?.catch(() => {});
  return async (request, server) => {
    let page: RenderResult;
    extendTimeout(request, server);
    try {
      page = await render(request as never, server as never);
    } catch (thrown) {
      if (!(thrown instanceof Response)) throw thrown;
      page = thrown;
    }
    if (page instanceof Response) return page;
    if (builtTemplate) return respondWithPage(request, page ?? {}, await builtTemplate, target);
    const bundle = await fetchBundle(manifest, server);
    // A failure is Bun's page of build errors.
    return bundle.ok
      ? respondWithPage(request, page ?? {}, parseTemplate(await bundle.text(), target), target)
      : bundle;
  };
}

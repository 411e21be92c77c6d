// The code of the inline script that a preload table becomes. It runs in the page, before any other script has arrived.

import type { Preload, PreloadHost } from "../../base/preload-types.js";
import { pathSegments } from "../../router/url.js";

/**
 * What to start for one pattern. `path` is a regular expression for the encoded path, with a group for each param. In a
 * URL, `<1>` stands for the first group. `chunks` has indexes into the table's list of chunks.
 */
export type PreloadRule = [path: string, chunks: number[], urls?: string[]];

export interface PreloadData {
  chunks: string[];
  /** In each list, only the first rule that matches applies. */
  rules: PreloadRule[][];
  /** Under `pathHistory`, the encoded base, or "" for the root. */
  base?: string | undefined;
}

/** How long a response waits to be taken, in milliseconds. */
const MAX_AGE = 10_000;

/** Returns `path` with one slash before each segment, and each segment encoded as `apiClient` encodes a param. */
export const normalizePath = (path: string): string =>
  pathSegments(path)
    .map((segment) => `/${encodeURIComponent(segment)}`)
    .join("");

/** Returns the normalized path of the route that the address names. */
function readPath(base: string | undefined): string {
  const inHash = /^#!?(\/[^?#]*)/.exec(location.hash)?.[1];
  const path = normalizePath(inHash ?? (base === undefined ? "" : location.pathname));
  return base && !inHash && `${path}/`.startsWith(`${base}/`) ? path.slice(base.length) : path;
}

function startRequest(preloads: Map<string, Preload>, url: string): void {
  const { href } = new URL(url, document.baseURI);
  if (preloads.has(href)) return;
  const controller = new AbortController();
  const response = fetch(href, { headers: { accept: "application/json" }, signal: controller.signal });
  response.catch(() => {});
  preloads.set(href, { response, fetch, controller, deadline: Date.now() + MAX_AGE });
  setTimeout(() => preloads.delete(href) && controller.abort(), MAX_AGE);
}

export function preload({ chunks, rules, base }: PreloadData): void {
  const path = readPath(base);
  const preloads = new Map<string, Preload>();
  (globalThis as PreloadHost).signalboxPreloads = preloads;
  for (const list of rules) {
    const [pattern, indexes = [], urls = []] = list.find(([pattern]) => path.match(pattern)) ?? [];
    for (const index of indexes) {
      const link = document.createElement("link");
      document.head.append(Object.assign(link, { rel: "modulepreload", href: chunks[index] }));
    }
    for (const url of urls) {
      const params = path.match(pattern!)!;
      const filled = url.replace(/<(\d+)>/g, (placeholder, group) => params[group] ?? placeholder);
      // Skip a URL that lacks an optional param, or in which a param of only dots would lead to another path.
      if (!/<|\/\.\.?($|[/?])/.test(filled)) startRequest(preloads, filled);
    }
  }
}

// Maps URLs to files in the project's public folder, for the server and for the bundler.

import { builtin, EXECUTABLE_ROOT, type FileStats } from "./host.js";

/** A file in the public folder. `path` is absolute. */
export interface PublicFile {
  path: string;
  stats: FileStats;
}

/** Whether a path, relative to the public folder, may be served. The only dot name allowed is a leading `.well-known`. */
export const isServable = (segments: string[]): boolean =>
  segments.every((name, index) => /^[^./\\\0][^/\\\0]*$/.test(name) || (!index && name === ".well-known"));

/** Returns the file in `folder` that the URL path `urlPath` names, if there is one and it may be served. */
export function findPublicFile(folder: string, urlPath: string): PublicFile | undefined {
  const { realpathSync, statSync, existsSync } = builtin("node:fs");
  const { relative, resolve, sep } = builtin("node:path");
  try {
    const segments = urlPath.slice(1).split("/").map(decodeURIComponent);
    const path = isServable(segments) && resolve(folder, ...segments);
    if (!path || !existsSync(path)) return undefined;
    // A symbolic link may lead out of the folder, or to a dotfile. An executable has no links, and no real paths.
    const real = EXECUTABLE_ROOT.test(folder) ? resolve : realpathSync;
    const target = relative(real(folder), real(path));
    const stats = statSync(path);
    return stats.isFile() && isServable(target.split(sep)) && !/^\w:/.test(target) ? { path, stats } : undefined;
  } catch {
    // The URL has a malformed escape, or the file has just been removed.
    return undefined;
  }
}

/** Whether `url`, as written in HTML or CSS, is an absolute path that names a file in `folder`. */
export const isPublicUrl = (folder: string | undefined, url: string): boolean =>
  !!folder && /^\/(?!\/)/.test(url) && !!findPublicFile(folder, url.replace(/[?#].*/s, ""));

/** Returns the URLs in the value of a `srcset` attribute. */
export const srcsetUrls = (srcset: string): string[] =>
  [...srcset.matchAll(/(?:^|,)\s*(\S*[^\s,])(?:\s+[^,]*)?/g)].map(([, url]) => url!);

/** The part of Bun's plugin API that `keepPublicUrls` uses. */
interface ResolveHooks {
  onResolve(
    options: { filter: RegExp },
    resolve: (args: { path: string; importer: string }) => { path: string; external: true } | undefined,
  ): unknown;
}

/**
 * Tells a bundler to leave alone the URLs in HTML and CSS that name files in `folder`. The bundler would look for them
 * in the project's root, and fail. In CSS, `prefix` replaces the leading slash.
 */
export function keepPublicUrls(build: ResolveHooks, folder: string, prefix = "/"): void {
  const root = builtin("node:path").resolve(".");
  build.onResolve({ filter: /^(\/|\w:\\)/ }, ({ path, importer }) => {
    const isInHtml = /\.html?$/i.test(importer);
    if (!isInHtml && !importer.endsWith(".css")) return undefined;
    // Bun has already put the project's root in front of an absolute path in HTML. It passes a `srcset` as one path.
    const value = isInHtml && path.startsWith(root) ? path.slice(root.length).replaceAll("\\", "/") : path;
    const isPublic = (url: string) => isPublicUrl(folder, url);
    if (!isPublic(value) && !(isInHtml && srcsetUrls(value).every(isPublic))) return undefined;
    return { path: isInHtml ? value : prefix + value.slice(1), external: true };
  });
}

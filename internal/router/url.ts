// Parses and resolves the router's URLs, which have the form /path?query#anchor under every kind of history. Nothing
// here touches the browser.
//
// The "anchor" is the fragment inside such a URL. The "hash" is the browser's `location.hash`, which under the hash
// history holds the whole URL, as in `#/docs?q=1#faq`.

import type { RouteLocation } from "./types.js";

/** Returns the non-empty segments of `path`, still encoded. */
export const splitPath = (path: string): string[] => path.split("/").filter(Boolean);

/** Replaces each run of percent-escapes. `replacer` receives the run and, if the run is valid, its decoded text. */
function replaceEscapes(text: string, replacer: (run: string, decoded?: string) => string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return replacer(run, decodeURIComponent(run));
    } catch {
      return replacer(run);
    }
  });
}

/** Decodes percent-escapes. An invalid escape is left unchanged. */
export const decode = (text: string): string =>
  text.includes("%") ? replaceEscapes(text, (run, decoded) => decoded ?? run) : text;

/** Returns the non-empty segments of `path`, decoded. */
export const pathSegments = (path: string): string[] => splitPath(path).map(decode);

/** Splits a URL without decoding it. The query keeps its "?", and the anchor keeps its "#". */
export function splitUrl(url: string): [path: string, query: string, anchor: string] {
  const [, path = "", query = "", anchor = ""] = /^#?([^?#]*)([^#]*)(.*)/s.exec(url)!;
  return [path, query, anchor];
}

/** Parses a URL. It splits before it decodes, and decodes only once, so an encoded delimiter stays data. */
export function parseUrl(url: string): RouteLocation {
  const [path, query, anchor] = splitUrl(url);
  // URLSearchParams would turn a broken escape into U+FFFD.
  const escaped = replaceEscapes(query, (run, decoded) => (decoded ? run : encodeURIComponent(run)));
  return {
    path: `/${splitPath(path).join("/")}`,
    query: new URLSearchParams(escaped),
    anchor: decode(anchor.slice(1)),
  };
}

/** Returns the path of `url`, without repeated or trailing slashes. */
export const pathOf = (url: string): string => parseUrl(url).path;

/** Returns the query of `url` in a normalized form, for comparison. */
export const queryOf = (url: string): string => String(parseUrl(url).query);

/**
 * Resolves `target` against the URL `base`. `?q=1`, `#faq`, `./a` and `../a` are relative to `base`. `/a`, `#/a`,
 * `#!/a` and `a` all resolve to `/a`.
 */
export function resolveUrl(target: string, base: string): string {
  const [path, query] = splitUrl(base);
  // A plain anchor such as `#faq`. `#/a`, `#!/a`, `#?q=1` and a lone `#` are hash-history addresses instead.
  if (/^#(?!!?\/|\?|$)/.test(target)) return path + query + target;
  if (target.startsWith("?")) return path + target;
  const [targetPath, ...rest] = splitUrl(target);
  // Anything that does not start with `.` or `..` is a path from the root, after an optional `#` or `#!`.
  if (!/^\.\.?(\/|$)/.test(targetPath)) return `/${target.replace(/^(#!?)?\/?/, "")}`;
  const parts = splitPath(path);
  for (const segment of splitPath(targetPath)) {
    if (segment === "..") parts.pop();
    else if (segment !== ".") parts.push(segment);
  }
  return `/${parts.join("/")}${rest.join("")}`;
}

/** Encodes a hash as the browser would, and removes any text directive: `#a:~:text=word` becomes `#a`. */
export const normalizeHash = (hash: string): string => new URL(hash.split(":~:")[0]!, "http://host").hash;

/** Like `resolveUrl`, but normalizes the result for storage in the hash, and drops an empty anchor. */
export const resolveInHash = (target: string, base: string): string =>
  normalizeHash(`#${resolveUrl(target, base)}`)
    .slice(1)
    .replace(/^([^#]*)#$/, "$1");

// URLs inside the router: always /path?query#anchor, whatever the history. Nothing here touches the browser.

import type { RouteLocation } from "./types.js";

export const splitPath = (path: string): string[] => path.split("/").filter(Boolean);

/** Offers `use` each run of escapes, with its text unless it cannot be decoded. */
function eachEscape(text: string, use: (run: string, decoded?: string) => string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return use(run, decodeURIComponent(run));
    } catch {
      return use(run);
    }
  });
}

/** A broken escape stays as typed. */
export const decode = (text: string): string =>
  text.includes("%") ? eachEscape(text, (run, decoded) => decoded ?? run) : text;

export const pathSegments = (path: string): string[] => splitPath(path).map(decode);

/** The parts of a URL as typed, the query with its "?" and the anchor with its "#". */
export function splitUrl(url: string): [path: string, query: string, anchor: string] {
  const [, path = "", query = "", anchor = ""] = /^#?([^?#]*)([^#]*)(.*)/s.exec(url)!;
  return [path, query, anchor];
}

/** Splits first, and then decodes once. */
export function parseUrl(url: string): RouteLocation {
  const [path, query, anchor] = splitUrl(url);
  // URLSearchParams would turn a broken escape into U+FFFD.
  const mended = eachEscape(query, (run, decoded) => (decoded ? run : encodeURIComponent(run)));
  return { path: `/${splitPath(path).join("/")}`, query: new URLSearchParams(mended), anchor: decode(anchor.slice(1)) };
}

export const pathOf = (url: string): string => parseUrl(url).path;

/** The query in one spelling, to compare. */
export const queryOf = (url: string): string => String(parseUrl(url).query);

/** What `target` means on the page at `base`. `?q=1`, `#faq`, `./a` and `../a` are relative; `/a`, `#/a`, `#!/a` and `a` are not. */
export function resolveUrl(target: string, base: string): string {
  const [path, query] = splitUrl(base);
  if (/^#(?!!?\/|\?|$)/.test(target)) return path + query + target;
  if (target.startsWith("?")) return path + target;
  const [steps, ...rest] = splitUrl(target);
  if (!/^\.\.?(\/|$)/.test(steps)) return `/${target.replace(/^(#!?)?\/?/, "")}`;
  const parts = splitPath(path);
  for (const step of splitPath(steps)) {
    if (step === "..") parts.pop();
    else if (step !== ".") parts.push(step);
  }
  return `/${parts.join("/")}${rest.join("")}`;
}

/** A hash as the browser would spell it, less any text directive: `#a:~:text=word` is `#a`. */
export const normalizeHash = (hash: string): string => new URL(hash.split(":~:")[0]!, "http://host").hash;

/** `resolveUrl`, for a history whose addresses are hashes. */
export const resolveInHash = (target: string, base: string): string =>
  normalizeHash(`#${resolveUrl(target, base)}`)
    .slice(1)
    .replace(/^([^#]*)#$/, "$1");

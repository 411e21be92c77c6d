// The history driver for real paths under a base, such as `/app/users/7`.
//
// The "base" is the argument of `pathHistory`, here `/app`. It is unrelated to the HTML <base> tag. An "address" is
// what the browser sees, and includes the base. A "URL" is the router's own /path?query#anchor, here `/users/7`.

import { invalidArgument } from "../../base/errors.js";
import { normalizeHash, pathSegments, resolveUrl, splitPath, splitUrl } from "../url.js";
import { createBrowserDriver } from "./browser.js";
import type { HistoryDriver } from "./driver.js";

/** One driver per base, so that two routers with the same base share a history. */
const drivers = new Map<string, HistoryDriver>();

/**
 * Normalizes `url` as the browser would, which resolves `.` and `..` segments. It also collapses leading slashes,
 * because `//` would start a host name.
 */
function normalizeUrl(url: string): string {
  // The `URL` constructor needs an origin. "http://host" is a dummy that does not appear in the result.
  const { pathname, search, hash } = new URL(`http://host${url}`);
  return pathname.replace(/^\/+/, "/") + search + normalizeHash(hash);
}

/** Creates a driver for a normalized `base`: "" for the root, or a path with no trailing slash, such as "/app". */
function createPathDriver(base: string): HistoryDriver {
  const baseParts = pathSegments(base);

  /** Removes the base: `/app/users?q=1` becomes `/users?q=1`. Returns `undefined` if not under the base. */
  function stripBase(address: string): string | undefined {
    const [path, ...queryAndAnchor] = splitUrl(address);
    const parts = pathSegments(path);
    if (!address.startsWith("/") || baseParts.some((part, index) => part !== parts[index])) return undefined;
    // Remove the base by its number of segments, not by its text, because the address may encode the base differently.
    return path.replace(new RegExp(`^(/+[^/]+){${baseParts.length}}/?`), "/") + queryAndAnchor.join("");
  }

  /** Returns the address to navigate to when `link` is clicked, or `undefined` to leave the click to the browser. */
  function targetOf(link: Element): string | undefined {
    const href = link.getAttribute("href");
    if (href === null || href === "#" || link.matches("[rel~=external]")) return undefined;
    // Return an `href` such as `#faq` as written. Resolving it against `link.baseURI` would lead to another page if the
    // document has an HTML <base> tag.
    if (href.startsWith("#")) return href;
    try {
      const { protocol, host, pathname, search, hash } = new URL(href, link.baseURI);
      const isSameOrigin = protocol === location.protocol && host === location.host;
      return isSameOrigin && stripBase(pathname) ? pathname + search + hash : undefined;
    } catch {
      // The `href` is not a valid URL.
      return undefined;
    }
  }

  const readAddress = () => location.pathname + location.search + location.hash;
  // The base distinguishes this app from others on the same origin.
  const appId = () => base;
  return createBrowserDriver(
    {
      usesPaths: true,
      href: (url) => base + url,
      // `target` is either an address, which starts with the base, or a path that the app wrote without the base.
      resolve: (target, from) => normalizeUrl(resolveUrl(stripBase(target) ?? target, from)),
      targetOf,
    },
    readAddress,
    appId,
  );
}

/** Validates and normalizes `rawBase`, and returns the shared driver for that base. */
export function getPathDriver(rawBase: string): HistoryDriver {
  // Reject a query or an anchor, a scheme (`https:`), a host (`//example.com`) and a relative path (`./app`).
  if (typeof rawBase !== "string" || /[?#]|^[a-z][\w+.-]*:|^[/\\]{2}|^\./i.test(rawBase)) {
    throw invalidArgument("pathHistory", rawBase, 'a path from the root, such as "/app"');
  }
  const base = splitPath(normalizeUrl(`/${rawBase}`))
    .map((part) => `/${part}`)
    .join("");
  if (!drivers.has(base)) drivers.set(base, createPathDriver(base));
  return drivers.get(base)!;
}

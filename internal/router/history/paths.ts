// The history driver for real paths under a base, such as `/app/users/7`.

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
  const { pathname, search, hash } = new URL(`http://host${url}`);
  return pathname.replace(/^\/+/, "/") + search + normalizeHash(hash);
}

function createPathDriver(base: string): HistoryDriver {
  const baseParts = pathSegments(base);

  /** Returns the part of `address` after the base, or `undefined` if the address is not under the base. */
  function stripBase(address: string): string | undefined {
    const [path, ...rest] = splitUrl(address);
    const parts = pathSegments(path);
    if (!address.startsWith("/") || baseParts.some((part, index) => part !== parts[index])) return undefined;
    return path.replace(new RegExp(`^(/+[^/]+){${baseParts.length}}/?`), "/") + rest.join("");
  }

  function targetOf(link: Element): string | undefined {
    const href = link.getAttribute("href");
    if (href === null || href === "#" || link.matches("[rel~=external]")) return undefined;
    // Return an anchor unresolved, because a <base> tag would resolve it to another page.
    if (href.startsWith("#")) return href;
    try {
      const { protocol, host, pathname, search, hash } = new URL(href, link.baseURI);
      const isSameOrigin = protocol === location.protocol && host === location.host;
      return isSameOrigin && stripBase(pathname) ? pathname + search + hash : undefined;
    } catch {
      return undefined;
    }
  }

  return createBrowserDriver(
    {
      href: (url) => base + url,
      resolve: (target, from) => normalizeUrl(resolveUrl(stripBase(target) ?? target, from)),
      targetOf,
    },
    () => location.pathname + location.search + location.hash,
    () => base,
  );
}

/** Validates and normalizes the base `given`, and returns the shared driver for that base. */
export function getPathDriver(given: string): HistoryDriver {
  if (typeof given !== "string" || /[?#]|^[a-z][\w+.-]*:|^[/\\]{2}|^\./i.test(given)) {
    throw invalidArgument("pathHistory", given, 'a path from the root, such as "/app"');
  }
  const base = splitPath(normalizeUrl(`/${given}`))
    .map((part) => `/${part}`)
    .join("");
  if (!drivers.has(base)) drivers.set(base, createPathDriver(base));
  return drivers.get(base)!;
}

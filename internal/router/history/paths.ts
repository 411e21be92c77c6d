// The history of real paths under a base.

import { invalidArgument } from "../../base/errors.js";
import { normalizeHash, pathSegments, resolveUrl, splitPath, splitUrl } from "../url.js";
import { browserHistory } from "./browser.js";
import type { HistoryDriver } from "./driver.js";

/** One for each base, so that two routers that name the same base agree. */
const histories = new Map<string, HistoryDriver>();

/** As the browser would spell it. Dot segments end here, and so does a second slash in front, which would name a host. */
function spell(url: string): string {
  const { pathname, search, hash } = new URL(`http://host${url}`);
  return pathname.replace(/^\/+/, "/") + search + normalizeHash(hash);
}

function create(base: string): HistoryDriver {
  const baseParts = pathSegments(base);

  /** What follows the base in an address, or nothing if it is not under the base. */
  function inside(address: string): string | undefined {
    const [path, ...rest] = splitUrl(address);
    const parts = pathSegments(path);
    if (!address.startsWith("/") || baseParts.some((part, index) => part !== parts[index])) return undefined;
    return path.replace(new RegExp(`^(/+[^/]+){${baseParts.length}}/?`), "/") + rest.join("");
  }

  function targetOf(link: Element): string | undefined {
    const href = link.getAttribute("href");
    if (href === null || href === "#" || link.matches("[rel~=external]")) return undefined;
    // A <base> tag must not send an anchor to another page.
    if (href.startsWith("#")) return href;
    try {
      const { protocol, host, pathname, search, hash } = new URL(href, link.baseURI);
      const isHere = protocol === location.protocol && host === location.host;
      return isHere && inside(pathname) ? pathname + search + hash : undefined;
    } catch {
      return undefined;
    }
  }

  return browserHistory(
    {
      href: (url) => base + url,
      resolve: (target, from) => spell(resolveUrl(inside(target) ?? target, from)),
      targetOf,
    },
    () => location.pathname + location.search + location.hash,
    () => base,
  );
}

export function paths(given: string): HistoryDriver {
  if (typeof given !== "string" || /[?#]|^[a-z][\w+.-]*:|^[/\\]{2}|^\./i.test(given)) {
    throw invalidArgument("pathHistory", given, 'a path from the root, such as "/app"');
  }
  const base = splitPath(spell(`/${given}`))
    .map((part) => `/${part}`)
    .join("");
  if (!histories.has(base)) histories.set(base, create(base));
  return histories.get(base)!;
}

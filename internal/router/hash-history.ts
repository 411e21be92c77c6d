// The default history: the URL is the hash of the page's address.

import { browserHistory } from "./browser-history.js";
import type { History } from "./history.js";
import { resolveInHash } from "./url.js";

function targetOf(link: Element): string | undefined {
  const [, page, hash] = /^([^#]*)(#.+)/s.exec(link.getAttribute("href") ?? "") ?? [];
  const staysHere = hash && (!page || (link as HTMLAnchorElement).href === new URL(hash, location.href).href);
  return staysHere ? hash : undefined;
}

export const hash: History = /* @__PURE__ */ browserHistory(
  { href: (url) => `#${url}`, resolve: resolveInHash, targetOf },
  () => location.hash,
  () => location.pathname,
);

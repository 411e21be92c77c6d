// `Link`: an anchor that knows whether it is current, and fetches its page early.

import { invalidArgument } from "../../base/errors.js";
import { getDocument, serverDocument } from "../../dom/document.js";
import { createNode } from "../../dom/elements.js";
import type { JSX } from "../../dom/types/jsx.js";
import type { Live } from "../../reactive/types.js";
import { read } from "../../reactive/values.js";
import type { RouterState } from "../state.js";
import { importRoute, matchTable } from "../table/table.js";
import { parseUrl, pathOf, pathSegments } from "../url.js";

export type LinkProps = Omit<JSX.IntrinsicElements["a"], "href"> & {
  href: Live<string>;
  /** Current only on this very path, not on those under it. */
  exact?: Live<boolean | undefined>;
  /** Replaces the history entry in place of adding one. */
  replace?: Live<boolean | undefined>;
  /** Kept with the entry, as `currentRoute.get().state`. */
  state?: unknown;
  /** `false` leaves the scroll where it is. */
  scroll?: Live<boolean | undefined>;
};

/** An address with a scheme or a host of its own. */
const OUTSIDE = /^\s*([a-z][a-z\d+.-]*:|\/\/)/i;

/** Whether a link to `url`, written as `target`, leads to the page at `shown` or to one around it. */
function isCurrent(target: string, url: string, shown: string, exact: boolean | undefined): boolean {
  const [own, current] = [parseUrl(url), parseUrl(shown)];
  // An anchor or an emptied query has nothing else to tell it from the page.
  if (/^(#(?!!?\/)|\?($|.*#))/.test(target) && own.path === current.path) return url === shown;
  const [ownParts, parts] = [pathSegments(own.path), pathSegments(current.path)];
  const valuesOf = ({ query }: typeof own, name: string) => JSON.stringify(query.getAll(name).sort());
  let matches = exact || !ownParts.length ? ownParts.length === parts.length : true;
  own.query.forEach((_, name) => {
    matches &&= valuesOf(own, name) === valuesOf(current, name);
  });
  return matches && ownParts.every((part, index) => part === parts[index]);
}

/** Under a <base> tag, a bare hash opened in a new tab would lead to another page. */
function pinToPage(address: string): string {
  const { URL, baseURI } = getDocument();
  const [page] = URL.split("#");
  return address.startsWith("#") && baseURI.split("#")[0] !== page ? page + address : address;
}

export function createLink(state: RouterState, { href, exact, replace, scroll, ...rest }: LinkProps): Node {
  const { state: entryState, ...props } = rest;
  const target = () => {
    const text = read(href);
    if (typeof text !== "string") throw invalidArgument("Link", text, 'an href such as "/users/7"');
    return text;
  };
  /** Nothing for an outside link. */
  const url = () => (OUTSIDE.test(target()) ? "" : state.history.get().resolve(target(), state.shown.get().url));

  const link = createNode("a", {
    href: () => (url() ? pinToPage(state.history.get().href(url())) : target()),
    "aria-current": () =>
      !serverDocument && url() && isCurrent(target(), url(), state.shown.get().url, read(exact)) ? "page" : null,
    ...props,
  }) as Element;
  state.linkOptions ??= new WeakMap();
  state.linkOptions.set(link, () => ({
    // As in a browser, a link to where the page is adds no entry, whatever its state.
    replace: read(replace) || (entryState !== undefined && url() === state.shown.value.url),
    scroll: read(scroll),
    state: read(entryState),
  }));
  const preload = () => {
    for (const { tree } of url() ? state.routers.value : []) {
      for (const route of matchTable(tree, pathOf(url()))?.chain ?? []) importRoute(route)?.catch(() => {});
    }
  };
  for (const type of ["pointerenter", "mouseenter", "focus"]) link.addEventListener(type, preload);
  return link;
}

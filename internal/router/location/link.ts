// Implements `Link`: an `<a>` that sets `aria-current`, and preloads the lazy routes that it points to.
//
// `state.shown` is the history entry whose page is rendered.

import { invalidArgument } from "../../base/errors.js";
import { getDocument, serverDocument } from "../../dom/document.js";
import { createNode } from "../../dom/elements.js";
import type { JSX } from "../../dom/types/jsx.js";
import type { Live } from "../../reactive/types.js";
import { read } from "../../reactive/values.js";
import type { RouterState } from "../state.js";
import { importRoute, importView, matchTable } from "../table/table.js";
import { parseUrl, pathOf, pathSegments } from "../url.js";
import { savesData } from "./prefetch.js";

/** The props of `Link`: those of an `<a>`, plus the options of the navigation. */
export type LinkProps = Omit<JSX.IntrinsicElements["a"], "href"> & {
  href: Live<string>;
  /** Marks the link as current only on exactly this path, and not on paths below it. */
  exact?: Live<boolean | undefined>;
  /** Replaces the current history entry instead of adding one. */
  replace?: Live<boolean | undefined>;
  /** Plain data to store with the history entry. Read it as `currentRoute.get().state`. */
  state?: unknown;
  /** `false` keeps the current scroll position. `true` scrolls to the top even if only the query changes. */
  scroll?: Live<boolean | undefined>;
  /** `false` starts nothing before the click. */
  prefetch?: Live<boolean | undefined>;
};

/** Matches an address that has its own scheme or host. */
const EXTERNAL_URL = /^\s*([a-z][a-z\d+.-]*:|\/\/)/i;

/**
 * Whether a link points to `shownUrl` or, unless `exact`, to a parent path of it. `target` is the link's `href` as
 * written, and `url` is that `href` resolved.
 */
function isCurrent(target: string, url: string, shownUrl: string, exact: boolean | undefined): boolean {
  const [linked, current] = [parseUrl(url), parseUrl(shownUrl)];
  // A link such as `#faq`, `?q=1#faq` or `?` would always match by path, so compare the whole URL.
  if (/^(#(?!!?\/)|\?($|.*#))/.test(target) && linked.path === current.path) return url === shownUrl;
  const [linkedParts, parts] = [pathSegments(linked.path), pathSegments(current.path)];
  const valuesOf = ({ query }: typeof linked, name: string) => JSON.stringify(query.getAll(name).sort());
  // "/" is a parent of every path, so a link to "/" is always treated as exact.
  let matches = exact || !linkedParts.length ? linkedParts.length === parts.length : true;
  linked.query.forEach((_, name) => {
    matches &&= valuesOf(linked, name) === valuesOf(current, name);
  });
  return matches && linkedParts.every((part, index) => part === parts[index]);
}

/**
 * Prefixes a bare hash with the document's URL if a <base> tag points elsewhere. Otherwise, opening the link in a new
 * tab would load another page.
 */
function qualifyHash(address: string): string {
  const { URL, baseURI } = getDocument();
  const [page] = URL.split("#");
  return address.startsWith("#") && baseURI.split("#")[0] !== page ? page + address : address;
}

/** Creates the `<a>` for `Link`. The shared click listener in `location.ts` does the navigating. */
export function createLink(state: RouterState, { href, exact, replace, scroll, ...rest }: LinkProps): Node {
  const { state: entryState, prefetch, ...props } = rest;
  const target = () => {
    const text = read(href);
    if (typeof text !== "string") throw invalidArgument("Link", text, 'an href such as "/users/7"');
    return text;
  };
  /** Returns the resolved URL, or "" for an external link. */
  const url = () => (EXTERNAL_URL.test(target()) ? "" : state.history.get().resolve(target(), state.shown.get().url));

  const link = createNode("a", {
    href: () => (url() ? qualifyHash(state.history.get().href(url())) : target()),
    "aria-current": () =>
      !serverDocument && url() && isCurrent(target(), url(), state.shown.get().url, read(exact)) ? "page" : null,
    ...props,
  }) as Element;
  state.linkOptions ??= new WeakMap();
  state.linkOptions.set(link, () => ({
    // As in a browser, a link to the current URL adds no history entry, even if the link has `state`.
    replace: read(replace) || (entryState !== undefined && url() === state.shown.value.url),
    scroll: read(scroll),
    state: read(entryState),
    prefetch: read(prefetch),
  }));
  const preload = () => {
    if (!url() || read(prefetch) === false || savesData()) return;
    // A router that prefetches does the imports itself.
    for (const { tree } of state.routers.value.filter(({ options }) => !options.prefetch)) {
      for (const route of matchTable(tree, pathOf(url()))?.chain ?? [])
        (importRoute(route) ?? importView(route))?.catch(() => {});
    }
  };
  for (const type of ["pointerenter", "mouseenter", "focus"]) link.addEventListener(type, preload);
  return link;
}

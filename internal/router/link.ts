// `Link`: an anchor that knows whether it is current, and fetches its page early.

import { invalid } from "../base/errors.js";
import { createNode } from "../dom/elements.js";
import type { JSX } from "../dom/jsx-types.js";
import type { Live } from "../reactive/types.js";
import { read } from "../reactive/values.js";
import { absoluteHash, isRelative, resolveHash } from "./history.js";
import { place, routers, shown } from "./navigation.js";
import { parseHash, pathSegments } from "./patterns.js";
import { importRoute, matchTable } from "./table.js";

export type LinkProps = Omit<JSX.IntrinsicElements["a"], "href"> & {
  href: Live<string>;
  /** Current only on this very path, not on those under it. */
  exact?: Live<boolean | undefined>;
};

/** An `<a>` with `aria-current="page"` while it matches. It starts lazy imports on hover or focus. */
export function Link({ href: target, exact, ...props }: LinkProps): Node {
  const hash = () => {
    const text = read(target);
    if (typeof text !== "string") throw invalid("Link", text, 'an href such as "/users/7"');
    if (!isRelative(text)) return absoluteHash(text);
    place.get();
    return resolveHash(text, shown.hash);
  };
  const path = () => parseHash(hash()).path;
  const isCurrent = () => {
    const current = pathSegments(place.get().path);
    if (isRelative(read(target))) return hash() === shown.hash;
    const own = pathSegments(path());
    const whole = read(exact) || !own.length;
    return (!whole || own.length === current.length) && own.every((part, index) => part === current[index]);
  };
  const link = createNode("a", {
    href() {
      const [page] = location.href.split("#");
      // Under a <base> tag, a bare hash opened in a new tab would lead to another page.
      return document.baseURI.split("#")[0] === page ? hash() : page + hash();
    },
    "aria-current": () => (isCurrent() ? "page" : null),
    ...props,
  });
  const preload = () => {
    for (const { tree } of routers) {
      for (const route of matchTable(tree, path())?.chain ?? []) importRoute(route)?.catch(() => {});
    }
  };
  for (const type of ["pointerenter", "mouseenter", "focus"]) link.addEventListener(type, preload);
  return link;
}

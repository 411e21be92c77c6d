// `Link`: an anchor that knows whether it is current, and fetches its page early.

import { invalid } from "./errors.js";
import type { JSX } from "./jsx-types.js";
import { createNode } from "./namespaces.js";
import { place, routers } from "./navigation.js";
import { parseHash, pathSegments } from "./patterns.js";
import { importRoute, matchTable } from "./route-table.js";
import type { Live } from "./signals.js";
import { read } from "./values.js";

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
    return `#/${text.replace(/^#?\/?/, "")}`;
  };
  const path = () => parseHash(hash()).path;
  const link = createNode("a", {
    // Under a <base> tag, a bare hash opened in a new tab would lead to another page.
    href: () => (document.querySelector("base") ? location.href.split("#")[0] : "") + hash(),
    "aria-current": () => {
      const own = pathSegments(path());
      const current = pathSegments(place.get().path);
      const whole = read(exact) || !own.length;
      return (!whole || own.length === current.length) && own.every((part, index) => part === current[index])
        ? "page"
        : null;
    },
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

// An in-memory history, for tests and embedded widgets. It does not touch the browser's history, scroll or focus.

import { invalidArgument } from "../../base/errors.js";
import { resolveInHash } from "../url.js";
import type { Entry, HistoryDriver } from "./driver.js";

/**
 * Returns the link's `href` if the router should handle a click on it. Any link of the form `#/a` qualifies, which is
 * what `href()` returns. Inside the element that a router is mounted in, so do the links of an app written for another
 * history, such as `/a`, `./a` and `?q=1`.
 */
function targetOf(link: Element, isInRouter: boolean): string | undefined {
  const href = link.getAttribute("href") ?? "";
  const isRoute = /^#!?\//.test(href) || (isInRouter && /^([#?.]|\/(?![/\\]))/.test(href));
  return isRoute && !link.matches("[rel~=external]") ? href : undefined;
}

/** Creates an in-memory history whose only entry is `start`. */
export function createMemoryDriver(start: string): HistoryDriver {
  if (typeof start !== "string") throw invalidArgument("memoryHistory", start, 'a path such as "/users/7"');
  const entries: Entry[] = [{ url: resolveInHash(start, "/"), index: 0 }];
  let index = 0;
  let moved = false;
  let onMove: (() => void) | undefined;
  return {
    href: (url) => `#${url}`,
    resolve: resolveInHash,
    targetOf,
    current: () => entries[index]!,
    poll() {
      const moveKind = moved ? "traversed" : undefined;
      moved = false;
      return moveKind;
    },
    push(url, state) {
      entries.length = ++index;
      entries.push({ url, index, state });
    },
    replace(url, state) {
      entries[index] = { url, index, state };
    },
    go(delta) {
      if (!Number.isInteger(delta)) throw invalidArgument("go", delta, "a whole number of entries, such as -1");
      if (!delta || !entries[index + delta]) return;
      index += delta;
      moved = true;
      onMove?.();
    },
    listen(listener) {
      onMove = listener;
      return () => {
        onMove = undefined;
      };
    },
  };
}

// A history of its own, for tests and embedded widgets. It touches nothing of the page.

import { invalidArgument } from "../../base/errors.js";
import { resolveInHash } from "../url.js";
import type { Entry, HistoryDriver } from "./driver.js";

/** Any `#/a` link, as `href` gives. In a view, also the links that an app made for another history would have. */
function targetOf(link: Element, inView: boolean): string | undefined {
  const href = link.getAttribute("href") ?? "";
  const isRoute = /^#!?\//.test(href) || (inView && /^([#?.]|\/(?![/\\]))/.test(href));
  return isRoute && !link.matches("[rel~=external]") ? href : undefined;
}

export function memory(start: string): HistoryDriver {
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
      const news = moved ? "traversed" : undefined;
      moved = false;
      return news;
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

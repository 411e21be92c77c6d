// The `prefetch` option: starts a link's imports, guards and loaders while the user is about to follow it.
//
// `navigation/prefetches.ts` runs them. This file decides when.

import { unshadowed } from "../../base/unshadowed.js";
import { combineDisposers, listenTo } from "../history/driver.js";
import { dropPrefetches, startPrefetch } from "../navigation/prefetches.js";
import type { Router, RouterState } from "../state.js";
import { clickedLink, linkOf } from "./clicks.js";
import { targetOfLink } from "./location.js";

/** How long the pointer or the focus must stay on a link, in milliseconds. */
const DELAY = 20;
/** The same, once `MANY` prefetches are unused, as when the user sweeps over a list. */
const LONG_DELAY = 150;
const MANY = 3;

/** Whether the user has asked the browser to use less data. */
export const savesData = (): boolean =>
  !!(globalThis.navigator as { connection?: { saveData?: boolean } } | undefined)?.connection?.saveData;

/** Prefetches for `router` until the returned function is called. */
export function listenToIntent(state: RouterState, router: Router): () => void {
  let current: Element | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** Returns the URL to prefetch for `link`, if the router handles the link. `path` is the composed path of its event. */
  function urlOf(link: Element | undefined, path: EventTarget[]): string | undefined {
    const target = link && state.linkOptions?.get(link)?.().prefetch !== false && targetOfLink(state, link, path);
    return target ? state.history.value.resolve(target, state.shown.value.url) : undefined;
  }

  function forgetLink(): void {
    current = undefined;
    clearTimeout(timer);
  }

  function noteLink(event: Event): void {
    const path = event.composedPath();
    const link = linkOf(path);
    if (link === current) return;
    forgetLink();
    current = link;
    const prefetch = () => {
      const url = !savesData() && urlOf(link, path);
      // The pointer's next move tries again.
      if (state.navigations.size) forgetLink();
      else if (url) startPrefetch(state, router, url);
    };
    if (link) timer = setTimeout(prefetch, router.prefetches.size < MANY ? DELAY : LONG_DELAY);
  }

  /** Anything else that the user does may change the data, in a way that the router cannot see. */
  function dropOthers(event: Event): void {
    const followed = event.type === "click" ? clickedLink(event as MouseEvent) : undefined;
    forgetLink();
    dropPrefetches(router, urlOf(followed, event.composedPath()));
  }

  // An event that passes from one element of a shadow root to another never leaves that root, but `pointermove` does.
  const listeners = {
    pointerover: noteLink,
    pointermove: noteLink,
    mouseover: noteLink,
    touchstart: noteLink,
    focusin: noteLink,
    pointerout: forgetLink,
    focusout: forgetLink,
    click: dropOthers,
    change: dropOthers,
    submit: dropOthers,
  };
  const roots = new Set([document, unshadowed(router.target).ownerDocument!]);
  return combineDisposers([
    ...[...roots].map((root) => listenTo(root, listeners, /* capture */ true)),
    forgetLink,
    () => dropPrefetches(router),
  ]);
}

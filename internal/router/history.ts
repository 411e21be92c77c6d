// The browser's history: the only file of the router that reads or writes it.
//
// Each entry is stamped with its position, so a refused Back or Forward can be undone with `go`.

import { splitHash } from "./patterns.js";

export interface Entry {
  hash: string;
  index: number;
}

/** Safari allows 100 history calls in 30 seconds. */
const WRITE_INTERVAL = 350;
/** How long to wait for a `go` that the browser may have dropped. */
const GO_TIMEOUT = 2000;
/** How long to let moves in flight land before another `go`. */
const GO_AGAIN = 100;

/** The browser's entry, as last seen. */
export let entry: Entry = { hash: "", index: -1 };
/** The page was loaded on an entry that it had stamped before: by a reload, or by Back from another site. */
export let revisited = false;
/** The Navigation API's key for it, which `location.replace` keeps and a new entry does not. */
let key: unknown;
/** A hash that `writeSoon` has yet to write. */
let owed: string | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** Set while `returnTo` is under way. */
export let returning: Promise<void> | undefined;
let onReturnMove: ((givingUp?: boolean) => void) | undefined;

export const isOwed = (): boolean => !!owed;
const readStamp = (): number | undefined => history.state?.signalbox;
const readKey = () => (globalThis as { navigation?: { currentEntry?: { key: string } } }).navigation?.currentEntry?.key;

/** `?page=2` and `#faq` keep the current path. */
export const isRelative = (target: string): boolean => /^(\?|#[^/?])/.test(target);

/** `/a`, `#/a` and `a` are all `#/a`. */
export const absoluteHash = (target: string): string => `#/${target.replace(/^#?\/?/, "")}`;

/** What a link's `href` or `navigate`'s argument means on the page at `base`, as the browser would spell it. */
export function resolveHash(target: string, base: string): string {
  const [path, query] = splitHash(base);
  const keptQuery = query && target.startsWith("#") ? `?${query}` : "";
  const hash = isRelative(target) ? `#${path || "/"}${keptQuery}${target}` : absoluteHash(target);
  return new URL(hash, location.href).hash;
}

/** Pushes or replaces an entry. The URL is absolute, because a `<base>` tag would redirect a relative one. */
export function writeEntry(hash: string, push?: boolean): void {
  if (push && owed) writeEntry(owed);
  owed = undefined;
  const state = { ...(push ? {} : history.state), signalbox: entry.index + (push ? 1 : 0) };
  try {
    history[push ? "pushState" : "replaceState"](state, "", location.href.split("#")[0] + hash);
  } catch (error) {
    console.warn("navigate(): the browser refused to change the URL", error);
  }
  entry = { hash: location.hash, index: readStamp() ?? entry.index };
  key = readKey();
}

/** Replaces the entry now, or at the end of the interval if there was a write in it. */
export function writeSoon(hash: string): void {
  owed = hash;
  if (timer) return;
  writeEntry(hash);
  timer = setTimeout(() => {
    timer = undefined;
    if (owed) writeSoon(owed);
  }, WRITE_INTERVAL);
}

/** Takes the browser back to `target`, leaving the entries as they are. */
export function returnTo(target: Entry): void {
  if (target.index === entry.index) {
    if (target.hash !== entry.hash) writeEntry(target.hash);
    return;
  }
  const go = () => history.go(target.index - entry.index);
  returning = new Promise((resolve) => {
    const timeout = setTimeout(() => onReturnMove?.(true), GO_TIMEOUT);
    let again: typeof timer;
    onReturnMove = (givingUp) => {
      clearTimeout(again);
      if (target.index !== entry.index && !givingUp) {
        // The user pressed Back again meanwhile. Let the moves in flight land, then try from there.
        again = setTimeout(go, GO_AGAIN);
        return;
      }
      clearTimeout(timeout);
      returning = onReturnMove = undefined;
      // Wherever the browser is, the view decides the URL.
      if (target.hash !== entry.hash) writeEntry(target.hash);
      resolve();
    };
  });
  go();
}

/** Catches up with the browser. Says whether it has moved to a "new" entry or a "known" one, unless we moved it. */
export function look(): "new" | "known" | undefined {
  const stamp = readStamp();
  if (location.hash === entry.hash && stamp === entry.index) return;
  const known = stamp !== undefined && stamp !== entry.index;
  const replaced = !!key && key === readKey();
  revisited = known && entry.index < 0;
  owed = undefined;
  entry = { hash: location.hash, index: known ? stamp : entry.index + (replaced ? 0 : 1) };
  key = readKey();
  if (!known) writeEntry(entry.hash);
  if (!onReturnMove) return known ? "known" : "new";
  onReturnMove();
  return;
}

/** Calls `onMove` when the browser may have moved, and `onLink` in place of following a link within the page. */
export function listen(onMove: () => void, onLink: (hash: string) => void): () => void {
  const onClick = (event: MouseEvent) => {
    const link = (event.composedPath() as Element[]).find((node) => /^a(rea)?$/.test(node.localName));
    const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
    if (!link || modified || event.defaultPrevented || link.matches("[download], [target]:not([target=_self])")) return;
    const [, page, hash] = /^([^#]*)(#.+)/s.exec(link.getAttribute("href") ?? "") ?? [];
    if (!hash || (page && (link as HTMLAnchorElement).href !== new URL(hash, location.href).href)) return;
    event.preventDefault();
    onLink(hash);
  };
  const handlers = { popstate: onMove, hashchange: onMove, click: onClick };
  const listeners = Object.entries(handlers) as [string, EventListener][];
  for (const [type, listener] of listeners) addEventListener(type, listener);
  return () => {
    for (const [type, listener] of listeners) removeEventListener(type, listener);
    if (owed) writeEntry(owed);
    clearTimeout(timer);
    timer = undefined;
    onReturnMove?.(true);
  };
}

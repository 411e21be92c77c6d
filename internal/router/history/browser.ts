// The history driver for `window.history`. The hash history is defined here, and `paths.ts` builds on the same driver.
//
// The driver stores each entry's index in `history.state`. That record is the entry's "stamp".
//
// Browsers rate-limit history calls, either by throwing or by silently ignoring them. So each write stays in a queue
// until the driver has confirmed that the browser applied it.
//
// A "URL" is the router's own /path?query#anchor, and an "address" is that URL as the browser sees it.

import { invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { resolveInHash } from "../url.js";
import { type AddressFormat, type Entry, type HistoryDriver, listenTo, type MoveKind } from "./driver.js";

/**
 * The delay between throttled writes, in ms. WebKit allows 100 writes in 10 seconds, and Chromium also counts
 * `history.back()` against its limit.
 */
const WRITE_INTERVAL = 350;
/** How many times one entry may be replaced before its writes are throttled. */
const MAX_BURST = 50;
/** Browsers keep about this many entries, so older queued pushes are dropped. */
const MAX_QUEUED = 50;
/** The maximum `history.length`: 50 in Chromium and Firefox, and 100 in WebKit. */
const FULL_LENGTHS = [50, 100];

/** The router's part of `history.state`: the entry's index, and the app's `state`. */
interface Stamp {
  signalbox?: number;
  signalboxState?: unknown;
}

interface QueuedWrite extends Omit<Entry, "index"> {
  push?: boolean;
  /** The exact address to write. Set to stamp an entry without changing its address. */
  address?: string | undefined;
}

const navigationApi = () =>
  (globalThis as { navigation?: EventTarget & { currentEntry?: { key: string } } }).navigation;

/** Returns the Navigation API's key for the current entry. A replace keeps the key, and a push changes it. */
const readKey = () => navigationApi()?.currentEntry?.key;

/** Whether `history.state` can hold a stamp. It cannot if the app has stored, say, a string or an array there. */
const canStampState = () => history.state == null || constructorOf(history.state) === Object;

/** Creates a driver. `readAddress` returns the browser's current address, and `appId` identifies the app. */
export function createBrowserDriver(
  format: AddressFormat,
  readAddress: () => string,
  appId: () => string,
): HistoryDriver {
  /** The stamps of entries whose `history.state` cannot hold one, by entry key or address. */
  const fallbackStamps = new Map<string, Stamp>();
  /**
   * The entry that the browser is known to be at, without the queued writes. The index starts at -1, because the first
   * `poll` treats an entry that has no stamp as a push, which then gets index 0.
   */
  let applied: Entry = { url: "/", index: -1 };
  let queue: QueuedWrite[] = [];
  /** An entry that the user left before the browser had applied its last write. */
  let unsaved: Entry | undefined;
  /** The browser's state when `applied` was set. `poll` compares against this to detect a move. */
  let snapshot: { fingerprint?: string; key?: string | undefined; length?: number; address?: string } = {};
  /** The index of the newest entry. After the page loads, it is unknown until the next push. */
  let newestIndex: number | undefined;
  let isScrollManual = false;
  /** How many times the current entry has been replaced. See `MAX_BURST`. */
  let replaceCount = 0;
  let isWriting = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const readStamp = (): Stamp =>
    (canStampState() ? history.state : fallbackStamps.get(readKey() ?? location.href)) ?? {};
  /** Returns a string that changes when the browser's entry or address does. */
  const fingerprint = () => [readKey(), readStamp().signalbox, location.href].join();
  const setApplied = (entry: Entry) => {
    applied = entry;
    snapshot = { fingerprint: fingerprint(), key: readKey(), length: history.length, address: location.href };
  };

  /** Writes one entry, and returns whether the browser applied the write. */
  function write({ url, state, push, address }: QueuedWrite): boolean {
    // Use an absolute address, because a relative one would resolve against a <base> tag.
    address ??= new URL(format.href(url), location.href).href;
    const index = applied.index + (push ? 1 : 0);
    const stamp: Stamp = { signalbox: index, ...(state !== undefined && { signalboxState: state }) };
    const before = history.state;
    const canStamp = push || canStampState();
    const { signalboxState: _, ...others } = push ? {} : Object(before);
    isWriting = true;
    try {
      history[push ? "pushState" : "replaceState"](canStamp ? { ...others, ...stamp } : before, "", address);
    } catch {
      return false;
    } finally {
      isWriting = false;
    }
    // Detect a write that the browser silently ignored. An applied write makes `history.state` a new object.
    if (canStamp ? history.state === before : location.href !== address) return false;
    if (!canStamp) fallbackStamps.set(readKey() ?? address, stamp);
    if (push) newestIndex = index;
    setApplied({ url, index, state });
    return true;
  }

  /** Applies the queued writes in order. If the browser rejects a write, tries again later. */
  function drain(): void {
    while (queue[0] && write(queue[0])) queue.shift();
    if (queue[0]) scheduleFlush();
  }

  function scheduleFlush(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      // If the browser has moved since, the queued writes are for an entry that is no longer current.
      if (queue[0] && snapshot.fingerprint === fingerprint()) flush();
    }, WRITE_INTERVAL);
  }

  /** Drains the queue, at most once per `WRITE_INTERVAL`. */
  function flush(): void {
    if (timer) return;
    drain();
    scheduleFlush();
  }

  /** Works out how the browser reached its current entry. `index` comes from the entry's stamp, if it has one. */
  function classifyMove(index: number | undefined): MoveKind {
    if (index !== undefined && index !== applied.index) return "traversed";
    if (snapshot.key) return snapshot.key === readKey() ? "replaced" : "pushed";
    // Without the Navigation API there are two clues: `history.length`, and that WebKit keeps the stamp after
    // `location.replace`.
    if (snapshot.length !== history.length) return "pushed";
    if (index !== undefined || snapshot.address === location.href) return "replaced";
    // A push leaves the length unchanged if it drops exactly one entry: the only Forward entry, or the oldest entry of
    // a full history.
    const entriesAhead = newestIndex === undefined ? 1 : newestIndex - applied.index;
    return entriesAhead === 1 || (!entriesAhead && FULL_LENGTHS.includes(history.length)) ? "pushed" : "replaced";
  }

  /**
   * Drops the queued writes for the entry that the user has left. A queued replace is kept in `unsaved`, and is queued
   * again if the user returns to that entry.
   */
  function leaveEntry(moveKind: MoveKind, index: number): void {
    const resumed = moveKind === "traversed" && unsaved?.index === index ? unsaved : undefined;
    if (moveKind !== "traversed" || resumed) unsaved = undefined;
    if (moveKind !== "replaced" && queue[0] && !queue[0].push) unsaved = { ...queue[0], index: applied.index };
    queue = resumed ? [{ url: resumed.url, state: resumed.state }] : [];
    replaceCount = 0;
  }

  function poll(base: string): MoveKind | undefined {
    if (typeof history === "undefined" || snapshot.fingerprint === fingerprint()) return undefined;
    const { signalbox: stampedIndex, signalboxState: state } = readStamp();
    const moveKind = classifyMove(stampedIndex);
    // The page may have loaded with Forward entries already present, unless the history has only one entry.
    const isNewest = moveKind === "pushed" && (snapshot.fingerprint !== undefined || history.length === 1);
    const index = moveKind === "traversed" ? stampedIndex! : applied.index + (moveKind === "pushed" ? 1 : 0);
    const absoluteUrl = format.resolve(readAddress(), "/");
    const url = moveKind === "traversed" ? absoluteUrl : format.resolve(readAddress(), base);
    // True if other code has only written its own state to the current entry.
    const isSameEntry = moveKind === "replaced" && url === applied.url;
    if (!isSameEntry) leaveEntry(moveKind, index);
    setApplied(isSameEntry ? applied : { url, index, state });
    if (isNewest) newestIndex = index;
    // WebKit resets `scrollRestoration` to the default on an entry that a hash change created.
    if (moveKind === "pushed" && isScrollManual) history.scrollRestoration = "manual";
    // Stamp the entry that other code wrote. Its address stays as it is, unless it was relative and had to be resolved.
    if (moveKind !== "traversed")
      queue.unshift({ ...applied, address: url === absoluteUrl ? location.href : undefined });
    drain();
    return isSameEntry ? undefined : moveKind;
  }

  return {
    ...format,
    poll,
    flush,
    current: () => ({ ...(queue.at(-1) ?? applied), index: applied.index + queue.filter(({ push }) => push).length }),
    push(url, state) {
      replaceCount = 0;
      unsaved = undefined;
      // On overflow, drop the second write and keep the first, which may be a replace of the browser's current entry.
      if (queue.push({ url, state, push: true }) > MAX_QUEUED) queue.splice(1, 1);
      drain();
    },
    replace(url, state, staged) {
      // This write supersedes the last queued write. If that was a push, this write must push in its place.
      queue.push({ url, state, push: !!queue.pop()?.push });
      if (staged) return;
      if (++replaceCount > MAX_BURST) flush();
      else drain();
    },
    go(delta) {
      drain();
      history.go(delta);
    },
    reload() {
      drain();
      location.reload();
    },
    listen(onMove) {
      const disposers = [
        listenTo(globalThis, {
          popstate: (event: { hasUAVisualTransition?: boolean }) => onMove(event.hasUAVisualTransition),
          hashchange: () => onMove(),
        }),
        // This event is the only way to detect a write by other code. A push is handled synchronously, because its
        // entry must be stamped before that code can push another.
        listenTo(navigationApi(), {
          currententrychange({ navigationType }: { navigationType: string }) {
            if (navigationType === "push" && !isWriting) onMove();
            else if (navigationType !== "traverse") queueMicrotask(onMove);
          },
        }),
      ];
      return () => {
        for (const dispose of disposers) dispose();
        clearTimeout(timer);
        timer = unsaved = undefined;
        replaceCount = 0;
        if (queue[0] && snapshot.fingerprint === fingerprint()) drain();
      };
    },
    viewport: {
      appId,
      takeScroll() {
        const before = history.scrollRestoration;
        history.scrollRestoration = "manual";
        isScrollManual = true;
        return () => {
          isScrollManual = false;
          history.scrollRestoration = before;
        };
      },
    },
  };
}

/**
 * Returns a function that leaves the app for `address`. Throws unless the scheme is http or https, because another
 * scheme could run code or open another program.
 */
export function createExternalRedirect(address: string): (replace: boolean) => void {
  const base = globalThis.location?.href;
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalidArgument("redirect", address, "an http: or https: URL");
  return (replace) => location[replace ? "replace" : "assign"](url.href);
}

/** Returns the hash of `link`, if the link points to a hash of the current document. */
function hashTarget(link: Element): string | undefined {
  const [, address, hash] = /^([^#]*)(#.+)/s.exec(link.getAttribute("href") ?? "") ?? [];
  const isSamePage = hash && (!address || (link as HTMLAnchorElement).href === new URL(hash, location.href).href);
  return isSamePage ? hash : undefined;
}

/** The default history, which stores the URL in the hash of the page's address. */
export const hashDriver: HistoryDriver = /* @__PURE__ */ createBrowserDriver(
  { href: (url) => `#${url}`, resolve: resolveInHash, targetOf: hashTarget },
  () => location.hash,
  () => location.pathname,
);

// The browser's history, with the URL in the hash, and as the ground for real paths.
//
// Each entry is stamped with its position. Browsers limit history calls, by throwing or by dropping them in
// silence, so writes wait in a queue until they are seen to have landed.

import { invalidArgument } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { resolveInHash } from "../url.js";
import { type Addresses, type Entry, type HistoryDriver, listenTo, type MoveKind } from "./driver.js";

/** WebKit allows 100 writes in 10 seconds, and Chromium counts `history.back()` against its limit too. */
const WRITE_INTERVAL = 350;
/** One entry may be replaced this often before its writes are paced. */
const MAX_BURST = 50;
/** Browsers keep about this many entries, so pushes older than these are not worth the wait. */
const MAX_QUEUED = 50;
/** The lengths at which a history is full: in Chromium and Firefox, and in WebKit. */
const FULL_LENGTHS = [50, 100];

/** Our part of `history.state`. */
interface Stamp {
  signalbox?: number;
  signalboxState?: unknown;
}

interface QueuedWrite extends Omit<Entry, "index"> {
  push?: boolean;
  /** To stamp an entry and leave its address as it is. */
  address?: string | undefined;
}

const navigationApi = () =>
  (globalThis as { navigation?: EventTarget & { currentEntry?: { key: string } } }).navigation;

/** The same after a replace, and different after a push. */
const readKey = () => navigationApi()?.currentEntry?.key;

/** A string or an array that the app has put in `history.state` has no room for a stamp. */
const hasRoom = () => history.state == null || constructorOf(history.state) === Object;

/** `read` gives the address that the browser is at, and `id` that of the app. */
export function browserHistory(addresses: Addresses, read: () => string, id: () => string): HistoryDriver {
  /** The stamps of entries that have no room for them. */
  const sideStamps = new Map<string, Stamp>();
  let landed: Entry = { url: "/", index: -1 };
  let queue: QueuedWrite[] = [];
  /** An entry that the user left before its last write had landed. */
  let missed: Entry | undefined;
  let seen: { mark?: string; key?: string | undefined; length?: number; address?: string } = {};
  /** The index of the newest entry. It is not known when the page opens, until the next push. */
  let newest: number | undefined;
  let hasScroll = false;
  let burst = 0;
  let isWriting = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const readStamp = (): Stamp => (hasRoom() ? history.state : sideStamps.get(readKey() ?? location.href)) ?? {};
  const mark = () => [readKey(), readStamp().signalbox, location.href].join();
  const see = (entry: Entry) => {
    landed = entry;
    seen = { mark: mark(), key: readKey(), length: history.length, address: location.href };
  };

  /** Gives whether the browser took it. */
  function write({ url, state, push, address }: QueuedWrite): boolean {
    // Absolute, because a <base> tag would redirect a relative one.
    address ??= new URL(addresses.href(url), location.href).href;
    const index = landed.index + (push ? 1 : 0);
    const stamp: Stamp = { signalbox: index, ...(state !== undefined && { signalboxState: state }) };
    const before = history.state;
    const stamped = push || hasRoom();
    const { signalboxState: _, ...others } = push ? {} : Object(before);
    isWriting = true;
    try {
      history[push ? "pushState" : "replaceState"](stamped ? { ...others, ...stamp } : before, "", address);
    } catch {
      return false;
    } finally {
      isWriting = false;
    }
    if (stamped ? history.state === before : location.href !== address) return false;
    if (!stamped) sideStamps.set(readKey() ?? address, stamp);
    if (push) newest = index;
    see({ url, index, state });
    return true;
  }

  function drain(): void {
    while (queue[0] && write(queue[0])) queue.shift();
    if (queue[0]) wait();
  }

  function wait(): void {
    timer ??= setTimeout(() => {
      timer = undefined;
      // If the browser has moved, the queue is for an entry that it has left.
      if (queue[0] && seen.mark === mark()) flush();
    }, WRITE_INTERVAL);
  }

  function flush(): void {
    if (timer) return;
    drain();
    wait();
  }

  /** `index` is that of the entry's stamp, if it has one. */
  function arrival(index: number | undefined): MoveKind {
    if (index !== undefined && index !== landed.index) return "traversed";
    if (seen.key) return seen.key === readKey() ? "replaced" : "pushed";
    // Without the Navigation API, the signs are the length and, in WebKit, that `location.replace` keeps the stamp.
    if (seen.length !== history.length) return "pushed";
    if (index !== undefined || seen.address === location.href) return "replaced";
    // A push leaves the length as it is if it drops just one entry: the next one, or the oldest.
    const ahead = newest === undefined ? 1 : newest - landed.index;
    return ahead === 1 || (!ahead && FULL_LENGTHS.includes(history.length)) ? "pushed" : "replaced";
  }

  /** Drops the writes for an entry that the user has left. Its last one is kept, in case they come back. */
  function leaveEntry(how: MoveKind, index: number): void {
    const resumed = how === "traversed" && missed?.index === index ? missed : undefined;
    if (how !== "traversed" || resumed) missed = undefined;
    if (how !== "replaced" && queue[0] && !queue[0].push) missed = { ...queue[0], index: landed.index };
    queue = resumed ? [{ url: resumed.url, state: resumed.state }] : [];
    burst = 0;
  }

  function poll(base: string): MoveKind | undefined {
    if (typeof history === "undefined" || seen.mark === mark()) return undefined;
    const { signalbox: stamped, signalboxState: state } = readStamp();
    const how = arrival(stamped);
    // The page may have been opened with Forward entries already there, unless the history has just one entry.
    const isNewest = how === "pushed" && (seen.mark !== undefined || history.length === 1);
    const index = how === "traversed" ? stamped! : landed.index + (how === "pushed" ? 1 : 0);
    const own = addresses.resolve(read(), "/");
    const url = how === "traversed" ? own : addresses.resolve(read(), base);
    // Other code has written its own state to the entry.
    const hasStayed = how === "replaced" && url === landed.url;
    if (!hasStayed) leaveEntry(how, index);
    see(hasStayed ? landed : { url, index, state });
    if (isNewest) newest = index;
    // WebKit gives an entry that a new hash has made the default.
    if (how === "pushed" && hasScroll) history.scrollRestoration = "manual";
    if (how !== "traversed") queue.unshift({ ...landed, address: url === own ? location.href : undefined });
    drain();
    return hasStayed ? undefined : how;
  }

  return {
    ...addresses,
    poll,
    flush,
    current: () => ({ ...(queue.at(-1) ?? landed), index: landed.index + queue.filter(({ push }) => push).length }),
    push(url, state) {
      burst = 0;
      missed = undefined;
      if (queue.push({ url, state, push: true }) > MAX_QUEUED) queue.splice(1, 1);
      drain();
    },
    replace(url, state, staged) {
      queue.push({ url, state, push: !!queue.pop()?.push });
      if (staged) return;
      if (++burst > MAX_BURST) flush();
      else drain();
    },
    go(delta) {
      drain();
      history.go(delta);
    },
    listen(onMove) {
      const stops = [
        listenTo(globalThis, {
          popstate: (event: { hasUAVisualTransition?: boolean }) => onMove(event.hasUAVisualTransition),
          hashchange: () => onMove(),
        }),
        // The one sign of a write by other code. A pushed entry must be stamped before that code can push another.
        listenTo(navigationApi(), {
          currententrychange({ navigationType }: { navigationType: string }) {
            if (navigationType === "push" && !isWriting) onMove();
            else if (navigationType !== "traverse") queueMicrotask(onMove);
          },
        }),
      ];
      return () => {
        for (const stop of stops) stop();
        clearTimeout(timer);
        timer = missed = undefined;
        burst = 0;
        if (queue[0] && seen.mark === mark()) drain();
      };
    },
    viewport: {
      id,
      takeScroll() {
        const before = history.scrollRestoration;
        history.scrollRestoration = "manual";
        hasScroll = true;
        return () => {
          hasScroll = false;
          history.scrollRestoration = before;
        };
      },
    },
  };
}

/** Gives the function that leaves the app for `address`. Any other scheme could run code, or open another program. */
export function exitTo(address: string): (replace: boolean) => void {
  const base = globalThis.location?.href;
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalidArgument("redirect", address, "an http: or https: URL");
  return (replace) => location[replace ? "replace" : "assign"](url.href);
}

function hashTarget(link: Element): string | undefined {
  const [, page, hash] = /^([^#]*)(#.+)/s.exec(link.getAttribute("href") ?? "") ?? [];
  const staysHere = hash && (!page || (link as HTMLAnchorElement).href === new URL(hash, location.href).href);
  return staysHere ? hash : undefined;
}

/** The default history: the URL is the hash of the page's address. */
export const hash: HistoryDriver = /* @__PURE__ */ browserHistory(
  { href: (url) => `#${url}`, resolve: resolveInHash, targetOf: hashTarget },
  () => location.hash,
  () => location.pathname,
);

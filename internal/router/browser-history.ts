// The browser's history, under both the hash and real paths.
//
// Each entry is stamped with its position. Browsers limit history calls, by throwing or by dropping them in
// silence, so writes wait in a queue until they are seen to have landed.

import { kindOf } from "../base/plain.js";
import { type Addresses, type Entry, type History, listenTo } from "./history.js";

/** WebKit allows 100 writes in 10 seconds, and Chromium counts `history.back()` against its limit too. */
const WRITE_INTERVAL = 350;
/** One entry may be replaced this often before its writes are paced. */
const MAX_BURST = 50;
/** Browsers keep about this many entries, so pushes older than these are not worth the wait. */
const MAX_QUEUED = 50;

/** Our part of `history.state`. */
interface Stamp {
  signalbox?: number;
  signalboxState?: unknown;
}

interface Write extends Omit<Entry, "index"> {
  push?: boolean;
  /** To stamp an entry and leave its address as it is. */
  address?: string | undefined;
}

const navigationApi = () =>
  (globalThis as { navigation?: EventTarget & { currentEntry?: { key: string } } }).navigation;

/** The same after a replace, and different after a push. */
const readKey = () => navigationApi()?.currentEntry?.key;

/** A string or an array that the app has put in `history.state` has no room for a stamp. */
const hasRoom = () => history.state == null || kindOf(history.state) === Object;

/** `read` gives the address that the browser is at, and `id` that of the app. */
export function browserHistory(addresses: Addresses, read: () => string, id: () => string): History {
  /** The stamps of entries that have no room for them. */
  const sideStamps = new Map<string, Stamp>();
  let landed: Entry = { url: "/", index: -1 };
  let queue: Write[] = [];
  /** An entry that the user left before its last write had landed. */
  let missed: Entry | undefined;
  let seen: { mark?: string; key?: string | undefined; length?: number } = {};
  let burst = 0;
  let isWriting = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const readStamp = (): Stamp => (hasRoom() ? history.state : sideStamps.get(readKey() ?? location.href)) ?? {};
  const mark = () => [readKey(), readStamp().signalbox, location.href].join();
  const see = (entry: Entry) => {
    landed = entry;
    seen = { mark: mark(), key: readKey(), length: history.length };
  };

  /** Gives whether the browser took it. */
  function write({ url, state, push, address }: Write): boolean {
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

  function poll(base: string): "new" | "known" | undefined {
    if (typeof history === "undefined" || seen.mark === mark()) return undefined;
    const { signalbox: index = landed.index, signalboxState: state } = readStamp();
    const known = index !== landed.index;
    // Without the Navigation API, the length is the only sign of a push.
    const replaced = !known && (seen.key ? seen.key === readKey() : seen.length === history.length);
    const own = addresses.resolve(read(), "/");
    const url = known ? own : addresses.resolve(read(), base);
    const stayed = replaced && url === landed.url;
    const back = known && missed?.index === index && missed;
    if (!stayed) {
      if (!known || back) missed = undefined;
      if (!replaced && queue[0] && !queue[0].push) missed = { ...queue[0], index: landed.index };
      queue = back ? [{ url: back.url, state: back.state }] : [];
      burst = 0;
    }
    see(stayed ? landed : { url, index: known || replaced ? index : index + 1, state });
    if (!known) queue.unshift({ ...landed, address: url === own ? location.href : undefined });
    drain();
    return stayed ? undefined : known ? "known" : "new";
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
        listenTo(globalThis, { popstate: onMove, hashchange: onMove }),
        // The one sign of a write by other code. A pushed entry must be stamped before that code can push another.
        listenTo(navigationApi(), {
          currententrychange: ({ navigationType }: { navigationType: string }) =>
            navigationType === "push" && !isWriting ? onMove() : queueMicrotask(onMove),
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
    page: {
      id,
      takeScroll() {
        const before = history.scrollRestoration;
        history.scrollRestoration = "manual";
        return () => {
          history.scrollRestoration = before;
        };
      },
    },
  };
}

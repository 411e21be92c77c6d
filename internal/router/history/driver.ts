// The interface between the router and the place where history entries are stored: the hash, real paths, or memory.
//
// A "URL" is the router's own /path?query#anchor. An "address" is that URL as the browser sees it, such as `#/users/7`
// or `/app/users/7`.

/** One history entry. */
export interface Entry {
  url: string;
  /** The entry's position in the history, so that a refused Back or Forward can be undone with `go`. */
  index: number;
  /** The `state` that the app passed to `navigate`. */
  state?: unknown;
}

/** How the history reached an entry. `"traversed"` means Back, Forward or `go`. */
export type MoveKind = "traversed" | "pushed" | "replaced";

/** Converts between the router's URLs and the addresses that appear in links. */
export interface AddressFormat {
  /** An address is a real path, which the server may answer with something other than the app. */
  usesPaths?: boolean;
  /** Returns the address of `url`, for a link's `href`. */
  href(url: string): string;
  /** Resolves a path or an address against the URL `base`. The result is always a URL inside the app. */
  resolve(target: string, base: string): string;
  /**
   * Returns the target to navigate to when `link` is clicked, or `undefined` to leave the click to the browser.
   * `isInRouter` says whether the link is inside an element that a router is mounted in.
   */
  targetOf(link: Element, isInRouter: boolean): string | undefined;
}

/** A history that the router can read, write and listen to. */
export interface HistoryDriver extends AddressFormat {
  /** Returns the current entry as of the last `poll`, including queued writes that the browser has not applied. */
  current(): Entry;
  /** Detects a move that the router did not make, and returns its kind. A new address is resolved against `base`. */
  poll(base: string): MoveKind | undefined;
  push(url: string, state: unknown): void;
  /** Replaces the current entry. With `staged`, the write is only queued, and `flush` sends it to the browser. */
  replace(url: string, state: unknown, staged?: boolean): void;
  /** Sends staged writes to the browser: immediately, or after a short delay if the last flush was recent. */
  flush?(): void;
  go(delta: number): void;
  /** Loads the current entry as a full page. Absent if the entries are not the browser's. */
  reload?(): void;
  /**
   * Calls `onMove` whenever `poll` may find a move. `isAnimated` says whether the browser has animated that move.
   * Returns a function that stops listening.
   */
  listen(onMove: (isAnimated?: boolean) => void): () => void;
  /** Absent if the history must not affect the page's scroll position and focus. */
  viewport?: {
    /** Returns an id that distinguishes this app from others on the same origin. */
    appId(): string;
    /** Turns off the browser's scroll restoration. Returns a function that restores the previous setting. */
    takeScroll(): () => void;
  };
}

/** Adds event listeners, and returns a function that removes them. Does nothing if `target` is not an event target. */
export function listenTo(
  target: Partial<EventTarget> | undefined,
  listeners: Record<string, (event: never) => void>,
  capture?: boolean,
): () => void {
  const pairs = Object.entries(listeners) as [string, EventListener][];
  for (const pair of pairs) target?.addEventListener?.(...pair, capture);
  return () => {
    for (const pair of pairs) target?.removeEventListener?.(...pair, capture);
  };
}

/** Returns one function that calls each of `disposers`. */
export const combineDisposers = (disposers: (() => void)[]) => (): void => {
  for (const dispose of disposers) dispose();
};

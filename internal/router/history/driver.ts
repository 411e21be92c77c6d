// The seam between the router and wherever its entries are kept: the hash, real paths, or memory.

export interface Entry {
  url: string;
  /** Its position in the history, so that a refused Back or Forward can be undone with `go`. */
  index: number;
  /** What the app gave to `navigate`. */
  state?: unknown;
}

/** How the history came to an entry. */
export type MoveKind = "traversed" | "pushed" | "replaced";

/** How a history spells URLs on the page. */
export interface Addresses {
  /** The address of `url`, for a link. */
  href(url: string): string;
  /** The URL that a path or an address means on the page at `base`. It never leads out of the app. */
  resolve(target: string, base: string): string;
  /** What to navigate to if `link` is clicked, or nothing if it is not the router's. `inView`: a router shows it. */
  targetOf(link: Element, inView: boolean): string | undefined;
}

export interface HistoryDriver extends Addresses {
  /** The entry that it is on, as of the last `poll`, counting writes that the browser has yet to take. */
  current(): Entry;
  /** Catches up with moves that the router did not make: an address that is new to it is resolved on `base`. */
  poll(base: string): MoveKind | undefined;
  push(url: string, state: unknown): void;
  /** With `staged`, the browser is not told before `flush`. */
  replace(url: string, state: unknown, staged?: boolean): void;
  /** Writes what is staged: now, or shortly if it has just done so. */
  flush?(): void;
  go(delta: number): void;
  /** Calls `onMove` whenever `poll` may have news, saying if the browser has animated it. Gives the function that stops it. */
  listen(onMove: (isAnimated?: boolean) => void): () => void;
  /** Absent if the history leaves the page's scroll and focus alone. */
  viewport?: {
    /** Tells this app from others on the same origin. */
    id(): string;
    /** Takes scroll restoration from the browser. Gives the function that hands it back. */
    takeScroll(): () => void;
  };
}

/** Adds listeners, and gives the function that removes them. Where there is no such target, it does nothing. */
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

/** One function that calls each of `stops`. */
export const combineDisposers = (stops: (() => void)[]) => (): void => {
  for (const stop of stops) stop();
};

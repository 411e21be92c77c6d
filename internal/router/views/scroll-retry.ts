// Retries a scroll while the page's content is still loading.

import { listenTo } from "../history/driver.js";
import type { RouterState, ScrollPosition } from "../state.js";
import { readPosition, scrollingElements } from "./scroll.js";

const POLL_INTERVAL = 25;
const MAX_POLLS = 200;
/** A smooth scroll to an anchor counts as finished once nothing has moved for this many polls. */
const SMOOTH_SCROLL_IDLE_POLLS = 6;

interface ScrollTarget {
  /** The saved position to restore. Absent if the target is the element that the URL's #anchor names. */
  position?: ScrollPosition;
  /** Scrolls to the target if necessary. Returns true if no more attempts are needed. */
  attempt(hasGrown: boolean): boolean;
  /** Whether the target has been reached. Later content may still move it. */
  isReached(): boolean;
}

/**
 * Calls `attempt` on an interval until it returns true, the user takes over, another navigation scrolls, or five
 * seconds have passed.
 */
export function retryScroll(state: RouterState, { position, attempt, isReached }: ScrollTarget): void {
  let last = readPosition(state);
  let polls = 0;
  let idlePolls = 0;
  const timer = setInterval(() => {
    const elements = scrollingElements(state);
    const changes = readPosition(state).map(([, top, height], index) => {
      const [, lastTop = top, lastHeight = 0] = last[index] ?? [];
      // The browser scrolls by itself when the page gets too short, or grows above the viewport. Such a scroll has the
      // same sign as the change of height, and is no larger, give or take 2 pixels of rounding.
      const [moved, grown] = [top - lastTop, height! - lastHeight];
      const isBrowserScroll = lastTop > 0 && moved * grown > 0 && Math.abs(moved) < Math.abs(grown) + 2;
      const mayBeSmooth = !position && idlePolls < SMOOTH_SCROLL_IDLE_POLLS && isReached();
      const isSmoothScroll = mayBeSmooth && getComputedStyle(elements[index]!).scrollBehavior === "smooth";
      return { byUser: moved && !isBrowserScroll && !isSmoothScroll, hasGrown: !!grown, isStill: !moved && !grown };
    });
    idlePolls = isReached() && changes.every(({ isStill }) => isStill) ? idlePolls + 1 : 0;
    const isOver = ++polls > MAX_POLLS || changes.some(({ byUser }) => byUser);
    if (isOver || attempt(changes.some(({ hasGrown }) => hasGrown))) stop();
    last = readPosition(state);
  }, POLL_INTERVAL);
  const stop = () => {
    clearInterval(timer);
    unlisten();
    state.scrollRetry = undefined;
  };
  // Once the target is reached, growth after a click or a key press is caused by the user, so stop retrying.
  const stopIfReached = () => isReached() && stop();
  const listeners = { wheel: stop, touchmove: stop, pointerdown: stopIfReached, keydown: stopIfReached };
  const unlisten = listenTo(globalThis, listeners, /* capture */ true);
  state.scrollRetry = { position, stop };
}

// Scrolling to a place on a page whose content may yet come.

import { listenTo } from "../history/driver.js";
import type { RouterState, ScrollPosition } from "../state.js";
import { readPosition, scrollingElements } from "./scroll.js";

const STEP = 25;
const STEPS = 200;
/** A smooth scroll to an anchor is over once nothing has moved for this many steps. */
const GLIDE_PAUSE = 6;

interface ScrollTarget {
  position?: ScrollPosition;
  /** Scrolls there if need be. Gives true if there is nothing more to wait for. */
  again(hasGrown: boolean): boolean;
  /** It has been scrolled to, though later content may move it. */
  isThere(): boolean;
}

/** Calls `again` every so often, until the user takes over, another landing begins, or five seconds have passed. */
export function retryScroll(state: RouterState, { position, again, isThere }: ScrollTarget): void {
  let last = readPosition(state);
  let steps = 0;
  let stillFor = 0;
  const timer = setInterval(() => {
    const elements = scrollingElements(state);
    const changes = readPosition(state).map(([, top, height], index) => {
      const [, lastTop = top, lastHeight = 0] = last[index] ?? [];
      // The browser itself scrolls a page that has got too short, or has grown above what is in view.
      const [moved, grown] = [top - lastTop, height! - lastHeight];
      const isBrowsers = lastTop > 0 && moved * grown > 0 && Math.abs(moved) < Math.abs(grown) + 2;
      const mayGlide = !position && stillFor < GLIDE_PAUSE && isThere();
      const isGliding = mayGlide && getComputedStyle(elements[index]!).scrollBehavior === "smooth";
      return { isUsers: moved && !isBrowsers && !isGliding, hasGrown: !!grown, isStill: !moved && !grown };
    });
    stillFor = isThere() && changes.every(({ isStill }) => isStill) ? stillFor + 1 : 0;
    const isOver = ++steps > STEPS || changes.some(({ isUsers }) => isUsers);
    if (isOver || again(changes.some(({ hasGrown }) => hasGrown))) stop();
    last = readPosition(state);
  }, STEP);
  const stop = () => {
    clearInterval(timer);
    unlisten();
    state.scrollRetry = undefined;
  };
  // What grows after a click or a key is the user's own doing.
  const stopIfThere = () => isThere() && stop();
  const listeners = { wheel: stop, touchmove: stop, pointerdown: stopIfThere, keydown: stopIfThere };
  const unlisten = listenTo(globalThis, listeners, true);
  state.scrollRetry = { position, stop };
}

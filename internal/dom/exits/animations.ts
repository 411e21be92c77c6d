// Finds the CSS animations and transitions that an exit starts, and waits for them. An exit is the time for which
// `animateExit` keeps a removed element on the page. `top` is the outermost element that stays (see `exits.ts`).
//
// `getAnimations()` is exact, but in Chromium each call sorts all the animations of the page, even when it is called on
// one element. So while many elements are leaving, further exits are timed by their computed styles instead.

import { unshadowed } from "../../base/unshadowed.js";

/** For each element that has animations to wait for, a promise that resolves when they are over. */
export type Endings = Map<Element, Promise<unknown>>;

/** With more elements than this leaving, `getAnimations()` is avoided. */
const MAX_EXACT = 100;
/** How often to look for animations that have been paused, in milliseconds. A pause fires no event. */
const PAUSE_CHECK_INTERVAL = 200;

/** The animations of each exit that is waiting, with the function that ends its wait. */
const waits = new Map<Animation[], () => void>();
let pauseCheck: ReturnType<typeof setInterval> | undefined;

/**
 * Calls `start`, which changes the styles under `tops`. Returns the endings of the animations that this starts. Under
 * the dialogs in `closing`, which the app's CSS is already animating out, the running animations count too.
 */
export function startAnimations(tops: Element[], start: () => void, closing: Element[]): Endings {
  return waits.size > MAX_EXACT ? startAndEstimate(tops, start) : startAndObserve(tops, start, closing);
}

/** False for an animation that is endless, paused or driven by scrolling. */
function willEnd({ effect, playState, playbackRate, timeline }: Animation): boolean {
  const isTimed = typeof timeline?.currentTime === "number";
  return isTimed && playState === "running" && !!playbackRate && effect?.getComputedTiming().endTime !== Infinity;
}

const targetOf = ({ effect }: Animation) => (effect as KeyframeEffect | null)?.target ?? null;

function startAndObserve(tops: Element[], start: () => void, closing: Element[]): Endings {
  const roots = new Set(tops.map((top) => unshadowed(top).getRootNode() as Document));
  const animations = () => [...roots].flatMap((root) => root.getAnimations?.() ?? []);
  const isClosing = (animation: Animation) => closing.some((element) => element.contains(targetOf(animation)));
  const before = new Set(animations().filter((animation) => !isClosing(animation)));
  start();
  const started = new Map<Element, Animation[]>(tops.map((top) => [top, []]));
  for (const animation of animations()) {
    if (before.has(animation) || !willEnd(animation)) continue;
    for (let node = targetOf(animation); node; node = unshadowed(node).parentElement)
      started.get(node)?.push(animation);
  }
  return new Map([...started].filter(([, own]) => own.length).map(([top, own]) => [top, waitFor(own)]));
}

function waitFor(animations: Animation[]): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      waits.delete(animations);
      resolve();
    };
    waits.set(animations, finish);
    // A cancelled animation also counts as finished. Hiding the element cancels its animations, for example.
    Promise.allSettled(animations.map(({ finished }) => finished)).then(finish);
    pauseCheck ??= setInterval(finishPaused, PAUSE_CHECK_INTERVAL);
  });
}

function finishPaused(): void {
  for (const [animations, finish] of waits) if (!animations.some(willEnd)) finish();
  if (waits.size) return;
  clearInterval(pauseCheck);
  pauseCheck = undefined;
}

/** The computed styles of `top`, of everything in it, and of their pseudo-elements. They are live objects. */
const stylesUnder = (top: Element) =>
  [top, ...unshadowed(top).querySelectorAll("*")].flatMap((element) =>
    [null, "::before", "::after"].map((pseudo) => getComputedStyle(element, pseudo)),
  );

/** The seconds until the last of a style's transitions ends, and the last of its animations that `oldNames` lacks. */
function longestTime(style: CSSStyleDeclaration, oldNames: string[]): number {
  const at = (property: string, index: number) => {
    const values = style.getPropertyValue(property).split(", ");
    return values[index % values.length]!;
  };
  const number = (property: string, index: number) => Number.parseFloat(at(property, index));
  const transitions = style.transitionProperty
    .split(", ")
    .map((_, index) => number("transition-delay", index) + number("transition-duration", index));
  const animations = style.animationName.split(", ").map((name, index) => {
    const isTimed =
      at("animation-play-state", index) === "running" && /^(auto)?$/.test(at("animation-timeline", index));
    if (name === "none" || oldNames.includes(name) || !isTimed) return 0;
    // An infinite count parses as NaN, and so is left out below.
    const duration = number("animation-duration", index) * number("animation-iteration-count", index);
    return number("animation-delay", index) + duration;
  });
  return Math.max(0, ...[...transitions, ...animations].filter(Number.isFinite));
}

function startAndEstimate(tops: Element[], start: () => void): Endings {
  const styles = tops.map((top) =>
    stylesUnder(top).map((style) => ({ style, oldNames: style.animationName.split(", ") })),
  );
  // Listen first: Chromium fires `transitionrun` only if the page has a listener when the transition is created.
  const watches = tops.map(watchAnimationEvents);
  start();
  const endings: Endings = new Map();
  for (const [index, top] of tops.entries()) {
    const { ended, stop } = watches[index]!;
    const seconds = styles[index]!.reduce(
      (most, { style, oldNames }) => Math.max(most, longestTime(style, oldNames)),
      0,
    );
    if (seconds) {
      const timer = setTimeout(stop, seconds * 1000);
      ended.then(() => clearTimeout(timer));
      endings.set(top, ended);
    } else stop();
  }
  return endings;
}

/** `ended` resolves when every animation and transition that starts under `top` is over, or when `stop` is called. */
function watchAnimationEvents(top: Element): { ended: Promise<void>; stop(): void } {
  const listening = new AbortController();
  const stop = () => listening.abort();
  /** The names of the running animations and transitions, by target. */
  const running = new Map<unknown, Set<string>>();
  const onEvent = (event: Event) => {
    const { type, target, pseudoElement, propertyName, animationName } = event as TransitionEvent & AnimationEvent;
    const name = pseudoElement + (propertyName ?? animationName);
    const names = running.get(target) ?? new Set<string>();
    if (/(run|start)$/.test(type)) running.set(target, names.add(name));
    else if (names.delete(name) && !names.size) {
      running.delete(target);
      if (!running.size) stop();
    }
  };
  for (const type of ANIMATION_EVENTS) top.addEventListener(type, onEvent, { signal: listening.signal });
  const ended = new Promise<void>((resolve) => listening.signal.addEventListener("abort", () => resolve()));
  return { ended, stop };
}

const ANIMATION_EVENTS = [
  "transitionrun",
  "transitionend",
  "transitioncancel",
  "animationstart",
  "animationend",
  "animationcancel",
];

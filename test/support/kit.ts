// Assertions and waits for the browser cases. This file runs in the page.

import { assert, config } from "chai";
import { mount } from "signalbox";

config.truncateThreshold = 0;

export const equal = assert.deepEqual;

/** Use `pause(0)` for the next task, or a longer pause to simulate slowness. To wait for a result, use the waits below. */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Mounts `child` in a new `<div>` on the page, and returns the `<div>`. */
export function show(child) {
  const holder = document.body.appendChild(document.createElement("div"));
  mount(holder, () => child);
  return holder;
}

/** Adds a blank iframe to the page, and returns it once loaded. Firefox may replace the frame's document until then. */
export async function showFrame() {
  const frame = document.createElement("iframe");
  await new Promise((resolve) => {
    frame.addEventListener("load", resolve);
    show(frame);
  });
  return frame;
}

/** Polls until `read` returns `expected`, and fails if it never does. */
export async function eventually(read, expected) {
  for (let tries = 0; tries < 500 && JSON.stringify(read()) !== JSON.stringify(expected); tries++) await pause(10);
  equal(read(), expected);
}

/** Waits until the browser has rendered a frame, and so has done any pending layout and scrolling. */
export const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** Calls `move`, and waits for `count` popstate events. A blocked Back fires two: the move, and the router's undo. */
export async function afterPopstates(count, move) {
  let seen = 0;
  const listener = () => seen++;
  addEventListener("popstate", listener);
  move();
  await eventually(() => seen, count);
  removeEventListener("popstate", listener);
}

/**
 * Spies on `setInterval`, which the router uses only to retry a scroll while content loads. Call it before navigating.
 * Returns a function that waits until the router has retried `count` more times or has stopped, and then for a frame.
 */
export function watchScrollRetry() {
  const { setInterval, clearInterval } = globalThis;
  const running = new Set();
  let ticks = 0;
  globalThis.setInterval = (callback, ms) => {
    const timer = setInterval(() => {
      ticks++;
      callback();
    }, ms);
    running.add(timer);
    return timer;
  };
  globalThis.clearInterval = (timer) => {
    running.delete(timer);
    clearInterval(timer);
  };
  return async (count) => {
    const target = ticks + count;
    await eventually(() => ticks >= target || running.size === 0, true);
    await nextFrame();
  };
}

/** Returns an array that collects every later `console.warn` message. */
export function warnings() {
  const lines = [];
  console.warn = (line) => lines.push(line);
  return lines;
}

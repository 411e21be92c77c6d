import { assert, config } from "chai";
import { mount } from "signalbox";

config.truncateThreshold = 0;

export const equal = assert.deepEqual;
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Puts a child on the page, and gives the element around it. */
export function show(child) {
  const holder = document.body.appendChild(document.createElement("div"));
  mount(holder, () => child);
  return holder;
}

/** Waits for `read` to give `expected`. */
export async function eventually(read, expected) {
  for (let tries = 0; tries < 500 && JSON.stringify(read()) !== JSON.stringify(expected); tries++) await pause(10);
  equal(read(), expected);
}

/** Collects warnings from now on. */
export function warnings() {
  const lines = [];
  console.warn = (line) => lines.push(line);
  return lines;
}

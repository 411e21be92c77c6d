import { spyOn } from "bun:test";
import fc from "fast-check";

/** Checks a fast-check property with a fixed seed. */
export const holds = (property, numRuns = 200) => fc.assert(property, { seed: 20261220, numRuns });

/** Lets promises and zero-delay timers run. */
export const tick = () => new Promise((resolve) => setTimeout(resolve, 0));

/** Use with `using`: collects what is written to one console method, and keeps it off the screen. */
export function captured(method) {
  const lines = [];
  const spy = spyOn(console, method).mockImplementation((...values) => lines.push(values.join(" ")));
  return { lines, [Symbol.dispose]: () => spy.mockRestore() };
}

/** How many of `references` survive collection. The collector scans the stack conservatively, so a few may. */
export async function survivors(references) {
  for (let pass = 0; pass < 3; pass++) {
    await tick();
    Bun.gc(true);
  }
  return references.filter((reference) => reference.deref()).length;
}

/** Polls until `condition` is truthy. `what` describes the condition in the timeout error. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 20_000; !(await condition()); await Bun.sleep(10)) {
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${what}`);
  }
}

// Argument validation. Every error names the function that was called, the offending value, and what was expected.

import { ADVICE } from "./advice.js";
import { dev } from "./dev.js";
import type { OptionTaker } from "./diagnostics.js";
import { constructorOf } from "./plain.js";

declare const process: { env: { NODE_ENV?: string } };

/** Formats a value for a message: a string in quotes, an object as its class name, and anything else with `String`. */
export function describe(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : (constructorOf(value)?.name ?? String(value));
}

/**
 * Creates the TypeError for an argument that the function named `caller` cannot use. In development, `expected` is
 * replaced by its longer wording from `ADVICE`, if there is one.
 */
export function invalidArgument(caller: string, value: unknown, expected: string): Error {
  try {
    if (process.env.NODE_ENV !== "production")
      expected = ADVICE[`${caller}: ${expected}`] ?? ADVICE[expected] ?? expected;
  } catch {}
  return new TypeError(`${caller}(): got ${describe(value)}; expected ${expected}`);
}

/** Throws a RangeError unless `value` is a number from `min` to `max`, inclusive. */
export function expectRange(caller: string, name: string, value: unknown, min: number, max = Infinity): void {
  if (typeof value === "number" && value >= min && value <= max) return;
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new RangeError(`${caller}(): got ${describe(value)} for ${name}; expected a number ${range}`);
}

/** For a function that runs in a page. Throws unless `options` is a plain object, and warns of an unknown option. */
export function checkOptions(caller: OptionTaker, options: unknown): void {
  if (constructorOf(options) !== Object) throw invalidArgument(caller, options, "an object of options");
  dev?.checkOptionNames(caller, options);
}

/** For a server's function. Throws a TypeError unless `options` is a plain object whose keys are all in `names`. */
export function expectOptions(caller: string, options: unknown, names: string[]): void {
  const wrong =
    constructorOf(options) === Object
      ? Object.keys(options as object).filter((key) => !names.includes(key))
      : [options];
  if (wrong.length) throw invalidArgument(caller, wrong[0], `options among { ${names.join(", ")} }`);
}

/** Throws a TypeError unless `value` is a function. */
export function expectFunction(caller: string, value: unknown): void {
  if (typeof value !== "function") throw invalidArgument(caller, value, "a function");
}

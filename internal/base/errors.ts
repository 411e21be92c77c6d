// The one shape of our errors: which function, the offending value, what to do.

import { ADVICE } from "./advice.js";
import { constructorOf } from "./plain.js";

declare const process: { env: { NODE_ENV?: string } };

/** Names a value in a message: text in quotes, an object by its class. */
export function describe(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : (constructorOf(value)?.name ?? String(value));
}

/** The error for an argument that `caller` cannot use. In development, a short `wanted` is spelled out. */
export function invalidArgument(caller: string, value: unknown, wanted: string): Error {
  try {
    if (process.env.NODE_ENV !== "production") wanted = ADVICE[`${caller}: ${wanted}`] ?? ADVICE[wanted] ?? wanted;
  } catch {}
  return new TypeError(`${caller}(): got ${describe(value)}; expected ${wanted}`);
}

/** Throws a RangeError unless `value` is a number from `least` to `most`. */
export function expectRange(caller: string, name: string, value: unknown, least: number, most = Infinity): void {
  if (typeof value === "number" && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new RangeError(`${caller}(): got ${describe(value)} for ${name}; expected a number ${range}`);
}

/** Throws unless `options` is a plain object with no keys but `names`. */
export function expectOptions(caller: string, options: unknown, names: string[]): void {
  const wrong =
    constructorOf(options) === Object
      ? Object.keys(options as object).filter((key) => !names.includes(key))
      : [options];
  if (wrong.length) throw invalidArgument(caller, wrong[0], `options among { ${names.join(", ")} }`);
}

export function expectFunction(caller: string, value: unknown): void {
  if (typeof value !== "function") throw invalidArgument(caller, value, "a function");
}

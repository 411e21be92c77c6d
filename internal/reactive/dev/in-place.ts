// Detects whether a callback has mutated a value in place, by comparing fingerprints taken before and after the call.

import { constructorOf } from "../../base/plain.js";
import { isSameValue } from "../graph.js";

/** A fingerprint stops growing once it exceeds this length. */
const MAX_PARTS = 100_000;
/**
 * How many calls of each callback are checked. A callback that mutates usually does so in its first few calls, and the
 * limit keeps a loop of updates fast.
 */
const MAX_CHECKS = 10;

/** The number of calls so far, by the callback's source text. */
const checkCounts = new Map<string, number>();

/** Whether to check this call of `fn` for mutation of `value`. Closures with the same source text share one count. */
export function shouldCheckForMutation(fn: unknown, value: unknown): boolean {
  if (!constructorOf(value) || ArrayBuffer.isView(value)) return false;
  const code = String(fn);
  const count = checkCounts.get(code) ?? 0;
  checkCounts.set(code, count + 1);
  return count < MAX_CHECKS;
}

/** Yields the direct contents of `value`: a collection's size and values, a Date's time, or property values. */
function* partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    yield Array.isArray(value) ? value.length : value.size;
    yield* value.values();
  } else if (value instanceof Date) yield value.getTime();
  else for (const key of Object.keys(value)) yield Object.getOwnPropertyDescriptor(value, key)!.value;
}

/**
 * Returns a flat, breadth-first list of everything that `root` contains. Getters are not called. Class instances are
 * not inspected, except for `root` itself.
 */
export function fingerprint(root: unknown): unknown[] {
  const parts: unknown[] = [];
  const containers = new Set([root as object]);
  for (const container of containers) {
    for (const part of partsOf(container)) {
      if (parts.push(part) > MAX_PARTS) return parts;
      if ([Object, Array, Map, Set, Date].includes(constructorOf(part) as never)) containers.add(part as object);
    }
  }
  return parts;
}

/** Whether two results of `fingerprint` differ, which means that the value was mutated between them. */
export const fingerprintsDiffer = (before: unknown[], after: unknown[]): boolean =>
  before.length !== after.length || before.some((part, index) => !isSameValue(part, after[index]));

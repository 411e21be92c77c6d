// Telling whether a function has changed a value in place.

import { constructorOf } from "../../base/plain.js";
import { isSameValue } from "../graph.js";

const MAX_PARTS = 100_000;
/** A function that does this does it at once or soon, so a loop of updates is not slowed for long. */
const MAX_CHECKS = 10;

const checks = new Map<string, number>();

/** Whether to watch this call of `fn`. Closures of one function count together. */
export function isWorthChecking(fn: unknown, value: unknown): boolean {
  if (!constructorOf(value) || ArrayBuffer.isView(value)) return false;
  const code = String(fn);
  const count = checks.get(code) ?? 0;
  checks.set(code, count + 1);
  return count < MAX_CHECKS;
}

function* partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    yield Array.isArray(value) ? value.length : value.size;
    yield* value.values();
  } else if (value instanceof Date) yield value.getTime();
  else for (const key of Object.keys(value)) yield Object.getOwnPropertyDescriptor(value, key)!.value;
}

/** What `root` holds, nearest first. It calls no getter, and looks inside no class instance but the root. */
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

export const fingerprintsDiffer = (before: unknown[], after: unknown[]): boolean =>
  before.length !== after.length || before.some((part, index) => !isSameValue(part, after[index]));

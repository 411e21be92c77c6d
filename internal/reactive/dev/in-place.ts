// Telling whether a function has changed a value in place.

import { kindOf } from "../../base/plain.js";
import { same } from "../graph.js";

/** Enough for any likely edit, and little enough to do on every `update`. */
const MAX_PARTS = 2000;

function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set) return value;
  if (value instanceof Map) return value.values();
  if (value instanceof Date) return [value.getTime()];
  return Object.values(Object.getOwnPropertyDescriptors(value)).map((descriptor) => descriptor.value);
}

/** What `root` holds, nearest first. It calls no getter, and looks inside no class instance but the root. */
export function fingerprint(root: unknown): unknown[] {
  const parts = [root];
  for (const value of parts) {
    if (parts.length > MAX_PARTS) break;
    const isData = [Object, Array, Map, Set, Date].includes(kindOf(value) as never);
    if (!kindOf(value) || !(isData || parts.length === 1)) continue;
    if (Array.isArray(value)) parts.push(value.length);
    if (value instanceof Map || value instanceof Set) parts.push(value.size);
    for (const part of partsOf(value as object)) if (parts.push(part) > MAX_PARTS) break;
  }
  return parts;
}

export const differ = (before: unknown[], after: unknown[]): boolean =>
  before.length !== after.length || before.some((part, index) => !same(part, after[index]));

// Read-only inspection of the graph for diagnostics: naming a source, and finding the signals that it derives from.

import { describe } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import type { ComputedNode, Source } from "../nodes.js";
import { runWithOwner } from "../scope.js";

/** The `name` option of each signal or computed that has one. */
export const names = new WeakMap<object, string>();

export function noteName(source: Source, name: string | undefined): void {
  if (name !== undefined) names.set(source, name);
}

export const isComputed = (source: Source): source is ComputedNode => "fn" in source;
/** Whether `source` represents a key of a store or selector. See `triggers.ts`. */
export const isTrigger = (source: Source): boolean => "triggers" in source;

/** Describes `source` for a message, as in `the signal "count"` or `a computed`. */
export function nameOf(source: Source): string {
  if (isTrigger(source)) {
    // A trigger's `value` is its key. Stores use symbol keys for reads of a whole object, such as `Object.keys`.
    return typeof source.value === "symbol"
      ? "the contents of a store"
      : `the store property ${describe(source.value)}`;
  }
  const kind = isComputed(source) ? "computed" : "signal";
  return names.has(source) ? `the ${kind} ${describe(names.get(source))}` : `a ${kind}`;
}

const MAX_PREVIEW = 80;

/** Formats `value` for a log message, truncated to `MAX_PREVIEW` characters. */
export function preview(value: unknown): string {
  let text = describe(value);
  try {
    if (constructorOf(value) === Object || constructorOf(value) === Array)
      text = runWithOwner(undefined, JSON.stringify, value);
  } catch {
    // The value contains a cycle or a BigInt, so fall back to its class name.
  }
  return text.length > MAX_PREVIEW ? `${text.slice(0, MAX_PREVIEW)}…` : text;
}

/**
 * Returns the signals and triggers that a computed depended on in its last run, directly or through other computeds.
 * For any other source, returns just that source. Nothing is recomputed.
 */
export function leavesOf(source: Source): Source[] {
  const found = new Set([source]);
  for (const node of found) {
    if (isComputed(node)) for (let edge = node.sources; edge; edge = edge.next) found.add(edge.source);
  }
  return [...found].filter((node) => !isComputed(node));
}

// Looking at the graph without disturbing it: what a source is called, and which signals lie behind it.

import { describe } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import type { Derived, Source } from "../graph.js";
import { runWithOwner } from "../scope.js";

export const names = new WeakMap<object, string>();

export function noteName(source: Source, name: string | undefined): void {
  if (name !== undefined) names.set(source, name);
}

export const isComputed = (source: Source): source is Derived => "fn" in source;
export const isKey = (source: Source): boolean => "triggers" in source;

export function nameOf(source: Source): string {
  if (isKey(source)) {
    return typeof source.value === "symbol"
      ? "the contents of a store"
      : `the store property ${describe(source.value)}`;
  }
  const kind = isComputed(source) ? "computed" : "signal";
  return names.has(source) ? `the ${kind} ${describe(names.get(source))}` : `a ${kind}`;
}

const MAX_PREVIEW = 80;

/** A value in a line or less. */
export function preview(value: unknown): string {
  let text = describe(value);
  try {
    if (constructorOf(value) === Object || constructorOf(value) === Array)
      text = runWithOwner(undefined, JSON.stringify, value);
  } catch {
    // It has a cycle or a BigInt, so its class must do.
  }
  return text.length > MAX_PREVIEW ? `${text.slice(0, MAX_PREVIEW)}…` : text;
}

/** The signals and store keys that `source` came from when it last ran. It runs nothing. */
export function leavesOf(source: Source): Source[] {
  const found = new Set([source]);
  for (const node of found) {
    if (isComputed(node)) for (let edge = node.sources; edge; edge = edge.next) found.add(edge.source);
  }
  return [...found].filter((node) => !isComputed(node));
}

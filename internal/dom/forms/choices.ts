// A "choice" is an option, a radio or a checkbox. This module finds the value that a choice represents, and whether a
// bound value selects that choice.

import { globalVersion } from "../../reactive/graph.js";
import { runWithOwner } from "../../reactive/scope.js";
import { Computed, Readable } from "../../reactive/values.js";
import { dev } from "../dev.js";

type Choice = Node & { value: string };

/** The original `value` prop of each choice. The DOM stores only strings, so this map preserves other types. */
export const givenValues = new WeakMap<Node, unknown>();

/** A selection is an array of values that checkboxes or a multiple select wrote. Maps each to a copy of its items. */
const selections = new WeakMap<unknown[], unknown[]>();

/**
 * Records that the order of `values` comes from the user's clicks or from the order of the options. `form()` then
 * ignores that order when it checks whether the field has changed.
 */
export function markUnordered(values: unknown[]): unknown[] {
  selections.set(values, [...values]);
  return values;
}

/** Undoes `markUnordered`, for an array that is about to get other contents. */
export const unmarkUnordered = (array: unknown[]): boolean => selections.delete(array);

/** Whether `array` was passed to `markUnordered`, and has not been changed since. */
export function isUnordered(array: unknown[]): boolean {
  const items = selections.get(array);
  return items?.length === array.length && items.every((item, index) => item === array[index]);
}

/** Returns the original `value` prop of `choice`, or its DOM value if it had no such prop. */
export function choiceValue(choice: Choice): unknown {
  const value = givenValues.has(choice) ? givenValues.get(choice) : choice.value;
  dev?.checkChoice(choice, value);
  return value;
}

/** A snapshot of an array of selected values. */
interface Members {
  /** A copy of the array. The copy is never mutated. */
  values: unknown[];
  /** Each value of the array, both as it is and converted to a string. */
  chosen: Set<unknown>;
}

interface CachedMembers {
  members: Computed<Members>;
  /** The `globalVersion` (a count of all signal writes) at which `members` was last known to be up to date. */
  checkedAt: number;
  /** The signal whose value was the array, if any. */
  signal?: unknown;
  /** The version of `signal` when the entry was last checked against it. */
  version?: unknown;
}

const membersCache = new WeakMap<unknown[], CachedMembers>();

/**
 * Returns a snapshot of `array`. The snapshot is cached, so that all the choices bound to one array share the work. If
 * the array belongs to a store, the caller subscribes to its contents. `signal` is where the array was read from.
 */
export function membersOf(array: unknown[], signal?: unknown): Members {
  let entry = membersCache.get(array);
  const isSignalValue = signal instanceof Readable && signal.value === array;
  // A plain array may have been mutated in place. Trust the cache only if no signal has been written since the last
  // check, or if the signal that holds the array has not been written.
  const isFresh =
    entry?.checkedAt === globalVersion ||
    (isSignalValue && entry?.signal === signal && entry.version === signal.version);
  // A store's array notifies the computed when it changes, so an entry whose computed has sources stays valid.
  if (!entry || !(isFresh || entry.members.sources)) {
    const compute = () => ({ values: [...array], chosen: new Set([...array, ...array.map(String)]) });
    entry = { members: runWithOwner(undefined, () => new Computed(compute)), checkedAt: globalVersion };
    membersCache.set(array, entry);
  }
  entry.checkedAt = globalVersion;
  if (isSignalValue) Object.assign(entry, { signal, version: signal.version });
  return entry.members.get();
}

/** Whether `value`, or a member of `value` if it is an array, equals the choice's original value or matches as text. */
export function isChosen(choice: Choice, value: unknown): boolean {
  if (!Array.isArray(value)) return value === choiceValue(choice) || String(value ?? "") === choice.value;
  const { chosen } = membersOf(value);
  return chosen.has(choiceValue(choice)) || chosen.has(choice.value);
}

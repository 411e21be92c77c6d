// Options, radios and checkboxes: what each stands for, and whether a value has chosen it.

import { globalVersion } from "../../reactive/graph.js";
import { runWithOwner } from "../../reactive/scope.js";
import { Computed, Readable } from "../../reactive/values.js";
import { dev } from "../dev.js";

type Choice = Node & { value: string };

/** What each was given as its `value`, so that a number comes back a number. */
export const givenValues = new WeakMap<Node, unknown>();

export function choiceValue(choice: Choice): unknown {
  const value = givenValues.has(choice) ? givenValues.get(choice) : choice.value;
  dev?.checkChoice(choice, value);
  return value;
}

interface Members {
  /** A copy, which nothing changes. */
  values: unknown[];
  /** Each value, and its text. */
  chosen: Set<unknown>;
}

interface Known {
  members: Computed<Members>;
  /** When it was last known to be right: the `clock`, and the version of the signal that held the array. */
  at: number;
  holder?: unknown;
  version?: unknown;
}

const known = new WeakMap<unknown[], Known>();

/** The members of an array, worked out once for all the choices that look in it. Tracks, if it belongs to a store. */
export function membersOf(array: unknown[], holder?: unknown): Members {
  let entry = known.get(array);
  const isHeld = holder instanceof Readable && holder.value === array;
  // A plain array may have been changed in place before any write, unless its own signal has had none.
  const isSame =
    entry?.at === globalVersion || (isHeld && entry?.holder === holder && entry.version === holder.version);
  // One in a store tells its computed.
  if (!entry || !(isSame || entry.members.sources)) {
    const make = () => ({ values: [...array], chosen: new Set([...array, ...array.map(String)]) });
    entry = { members: runWithOwner(undefined, () => new Computed(make)), at: globalVersion };
    known.set(array, entry);
  }
  entry.at = globalVersion;
  if (isHeld) Object.assign(entry, { holder, version: holder.version });
  return entry.members.get();
}

export function isChosen(choice: Choice, value: unknown): boolean {
  if (!Array.isArray(value)) return value === choiceValue(choice) || String(value ?? "") === choice.value;
  const { chosen } = membersOf(value);
  return chosen.has(choiceValue(choice)) || chosen.has(choice.value);
}

// Updates a store in place to match new data, so that only the readers of changed properties rerun.

import { constructorOf } from "../../base/plain.js";
import { equal, type Fields, ownProperty } from "../equal.js";
import { byContents, byIds, idKeyOf, matchIndexes } from "../identity.js";
import { trackedKinds } from "./kinds.js";
import { isStore } from "./proxy.js";

/** Decides which of the store's objects are updated in place, and which are replaced. */
export interface Matching {
  /** Whether the object `current` may be updated to equal `next`. */
  canUpdate(current: unknown, next: unknown): boolean;
  /** For each item of `next`, returns the item of `current` to update, if there is one. */
  matchItems(current: unknown[], next: unknown[]): unknown[];
}

interface Reconciler {
  /** Returns the value to store in place of `current`: `current` itself if it can be made to equal `next`, or `next`. */
  (current: unknown, next: unknown): unknown;
  matching: Matching;
}

/** Matches items by ID, or else by contents. Indexes are not used, because items can move. */
const BY_ID_OR_CONTENTS: Matching = {
  // Code that references one record must not see it turn into another.
  canUpdate: (current, next) => idKeyOf(current) === idKeyOf(next),
  matchItems: (current, next) => matchIndexes(current, next, [...byIds(), byContents]).map((index) => current[index!]),
};

/** Updates the store `state` to equal `data`. The store may keep parts of `data`. Call it untracked, in a batch. */
export function reconcile(state: object, data: object, matching = BY_ID_OR_CONTENTS): void {
  /** An object that appears twice in the store is reused only once, because the two places may need different data. */
  const reused = new Set<unknown>([state]);
  const reconcileValue: Reconciler = (current, next) => {
    const kind = constructorOf(current);
    if (!kind || kind !== constructorOf(next) || reused.has(current)) return next;
    // Only a store, a `SignalMap` or a `SignalSet` notifies readers of changes, so nothing else is updated in place.
    if (!isStore(current) && !trackedKinds.has(kind)) return equal(current, next) ? current : next;
    if (!matching.canUpdate(current, next)) return next;
    reused.add(current);
    update(current as object, next as object, reconcileValue);
    return current;
  };
  reconcileValue.matching = matching;
  update(state, data, reconcileValue);
}

function update(current: object, next: object, reconcileValue: Reconciler): void {
  if (Array.isArray(current)) updateArray(current, next as unknown[], reconcileValue);
  else if (current instanceof Set) {
    const members = [...(next as typeof current)];
    for (const member of keysToDelete(current, members)) current.delete(member);
    for (const member of members) current.add(member);
  } else if (current instanceof Map) {
    const entries = new Map(
      [...(next as typeof current)].map(([key, value]) => [key, reconcileValue(current.get(key), value)]),
    );
    for (const key of keysToDelete(current.keys(), [...entries.keys()])) current.delete(key);
    for (const [key, value] of entries) current.set(key, value);
  } else updateObject(current as Fields, next as Fields, reconcileValue);
}

/** Returns the keys to delete from `present`, so that adding all of `wanted` leaves exactly `wanted`, in order. */
function keysToDelete<K>(present: Iterable<K>, wanted: K[]): K[] {
  let matched = 0;
  return [...present].filter((key) => {
    const stays = matched < wanted.length && Object.is(key, wanted[matched]);
    if (stays) matched++;
    return !stays;
  });
}

function updateObject(current: Fields, next: Fields, reconcileValue: Reconciler): void {
  // Leave getters and methods alone, because they are code and are not stored.
  const isData = (key: string) => {
    const descriptor = Object.getOwnPropertyDescriptor(current, key);
    return !descriptor?.get && typeof descriptor?.value !== "function";
  };
  const keys = Object.keys(next).filter(isData);
  const values = keys.map((key) => reconcileValue(ownProperty(current, key), next[key]));
  const assign = () => {
    for (const [index, key] of keys.entries()) current[key] = values[index];
  };
  // The keys must end up in the order of `next`, and the only way to move a key is to delete it and assign it again.
  // Assign before checking the order: a new integer key sorts itself among the others, which then need not move.
  assign();
  const moved = keysToDelete(Object.keys(current).filter(isData), keys);
  for (const key of moved) delete current[key];
  if (moved.length) assign();
}

function updateArray(current: unknown[], next: unknown[], reconcileValue: Reconciler): void {
  const matches = reconcileValue.matching.matchItems([...current], [...next]);
  for (const [index, item] of next.entries()) current[index] = reconcileValue(matches[index], item);
  current.length = next.length;
}

/**
 * A three-way merge: returns `base` with the changes of both `mine` and `theirs`, property by property. Where both
 * changed the same property, `mine` wins.
 */
export function merge(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (equal(base, mine)) return theirs;
  const versions = [base, mine, theirs] as [Fields, Fields, Fields];
  if (versions.some((value) => constructorOf(value) !== Object)) return mine;
  const entries = Object.keys({ ...versions[1], ...versions[2] }).map((key) => [
    key,
    merge(ownProperty(versions[0], key), ownProperty(versions[1], key), ownProperty(versions[2], key)),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

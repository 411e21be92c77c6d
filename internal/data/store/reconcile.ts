// Updates a store in place to match new data, so that only the readers of changed properties rerun.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";
import { trackedKinds } from "./kinds.js";
import { isStore } from "./proxy.js";

/** Returns the value to store in place of `current`: `current` itself if it can be made to equal `next`, or `next`. */
type ReconcileValue = (current: unknown, next: unknown) => unknown;

const idOf = (value: unknown) => (constructorOf(value) === Object ? (value as Fields)["id"] : undefined);

/** Updates the store `state` to equal `data`. The store may keep parts of `data`. Call it untracked, in a batch. */
export function reconcile(state: object, data: object): void {
  /** An object that appears twice in the store is reused only once, because the two places may need different data. */
  const reused = new Set<unknown>([state]);
  const reconcileValue: ReconcileValue = (current, next) => {
    const kind = constructorOf(current);
    if (!kind || kind !== constructorOf(next) || reused.has(current)) return next;
    if (!isStore(current) && !trackedKinds.has(kind)) return equal(current, next) ? current : next;
    // Replace an object whose `id` differs. Code that references one record must not see it turn into another.
    if (!equal(idOf(current), idOf(next))) return next;
    reused.add(current);
    update(current as object, next as object, reconcileValue);
    return current;
  };
  update(state, data, reconcileValue);
}

function update(current: object, next: object, reconcileValue: ReconcileValue): void {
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

function updateObject(current: Fields, next: Fields, reconcileValue: ReconcileValue): void {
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
  // Assign before checking the order. A new integer key sorts itself among the others, which then need not move.
  assign();
  const moved = keysToDelete(Object.keys(current).filter(isData), keys);
  for (const key of moved) delete current[key];
  if (moved.length) assign();
}

/** Matches items by `id`, or by contents if they have no `id`. Indexes are not used, because items can move. */
function updateArray(current: unknown[], next: unknown[], reconcileValue: ReconcileValue): void {
  const itemKeyOf = (item: unknown) => cacheKeyOf(idOf(item) === undefined ? [item] : ["id", idOf(item)]);
  const itemsByKey = new Map<unknown, unknown[]>();
  for (const item of [...current].reverse()) {
    const itemKey = itemKeyOf(item);
    if (!itemsByKey.has(itemKey)) itemsByKey.set(itemKey, []);
    itemsByKey.get(itemKey)!.push(item);
  }
  for (const [index, item] of next.entries())
    current[index] = reconcileValue(itemsByKey.get(itemKeyOf(item))?.pop(), item);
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

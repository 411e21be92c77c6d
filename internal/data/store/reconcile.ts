// Bringing a store up to date with data from outside, in place, so that only the readers of what differs wake.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";
import { trackedKinds } from "./kinds.js";
import { isStore } from "./proxy.js";

/** Gives what a place that holds `current` must hold to equal `next`: if it can, `current` itself, updated. */
type Adopt = (current: unknown, next: unknown) => unknown;

const idOf = (value: unknown) => (constructorOf(value) === Object ? (value as Fields)["id"] : undefined);

/** Makes the store `state` equal `data`, whose parts it may take over. Call it untracked, in a batch. */
export function reconcile(state: object, data: object): void {
  /** An object that the store has in two places can stay in only one, since the two may now differ. */
  const taken = new Set<unknown>([state]);
  const adopt: Adopt = (current, next) => {
    const kind = constructorOf(current);
    if (!kind || kind !== constructorOf(next) || taken.has(current)) return next;
    if (!isStore(current) && !trackedKinds.has(kind)) return equal(current, next) ? current : next;
    // Whoever holds one record must not find that it has become another.
    if (!equal(idOf(current), idOf(next))) return next;
    taken.add(current);
    update(current as object, next as object, adopt);
    return current;
  };
  update(state, data, adopt);
}

function update(current: object, next: object, adopt: Adopt): void {
  if (Array.isArray(current)) updateArray(current, next as unknown[], adopt);
  else if (current instanceof Set) {
    const members = [...(next as typeof current)];
    for (const member of misplaced(current, members)) current.delete(member);
    for (const member of members) current.add(member);
  } else if (current instanceof Map) {
    const entries = new Map([...(next as typeof current)].map(([key, value]) => [key, adopt(current.get(key), value)]));
    for (const key of misplaced(current.keys(), [...entries.keys()])) current.delete(key);
    for (const [key, value] of entries) current.set(key, value);
  } else updateObject(current as Fields, next as Fields, adopt);
}

/** The keys to delete so that adding all of `wanted` leaves just those, in their order. */
function misplaced<K>(present: Iterable<K>, wanted: K[]): K[] {
  let matched = 0;
  return [...present].filter((key) => {
    const stays = matched < wanted.length && Object.is(key, wanted[matched]);
    if (stays) matched++;
    return !stays;
  });
}

function updateObject(current: Fields, next: Fields, adopt: Adopt): void {
  // Getters and methods are code, which is not stored.
  const isData = (key: string) => {
    const descriptor = Object.getOwnPropertyDescriptor(current, key);
    return !descriptor?.get && typeof descriptor?.value !== "function";
  };
  const keys = Object.keys(next).filter(isData);
  const values = keys.map((key) => adopt(ownProperty(current, key), next[key]));
  const assign = () => {
    for (const [index, key] of keys.entries()) current[key] = values[index];
  };
  // A new key that is a number takes its place among the others, which then need not move.
  assign();
  const moved = misplaced(Object.keys(current).filter(isData), keys);
  for (const key of moved) delete current[key];
  if (moved.length) assign();
}

/** An item is known by its `id`, or else by its contents. Its place says nothing, since items move. */
function updateArray(current: unknown[], next: unknown[], adopt: Adopt): void {
  const identify = (item: unknown) => cacheKeyOf(idOf(item) === undefined ? [item] : ["id", idOf(item)]);
  const known = new Map<unknown, unknown[]>();
  for (const item of [...current].reverse()) {
    const identity = identify(item);
    if (!known.has(identity)) known.set(identity, []);
    known.get(identity)!.push(item);
  }
  for (const [index, item] of next.entries()) current[index] = adopt(known.get(identify(item))?.pop(), item);
  current.length = next.length;
}

/** Both sets of changes to `base`, property by property. Where both changed the same one, `mine` wins. */
export function merge(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (equal(base, mine)) return theirs;
  const all = [base, mine, theirs] as [Fields, Fields, Fields];
  if (all.some((value) => constructorOf(value) !== Object)) return mine;
  const entries = Object.keys({ ...all[1], ...all[2] }).map((key) => [
    key,
    merge(ownProperty(all[0], key), ownProperty(all[1], key), ownProperty(all[2], key)),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

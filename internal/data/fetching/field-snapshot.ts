// Snapshots of a store field's value, for `optimistic`. Other code can mutate such a value in place, so noticing and
// replaying its writes takes a copy. Most saves see no such write, so a snapshot starts as shallow copies, which are
// quick to make and to compare.

import { constructorOf, defineValue } from "../../base/plain.js";
import type { Fields } from "../equal.js";
import { dataKindOf } from "../store/kinds.js";
import { isStore, unwrap, wrap } from "../store/proxy.js";

/** A record of a signal's value at one moment. */
export interface ValueSnapshot {
  /** Whether `value` is the recorded value, and has not been mutated since. */
  matches(value: unknown): boolean;
  /** Returns the recorded value, in a form that later writes cannot mutate. */
  read(): unknown;
}

/** Returns the parts of an array, a plain object, a Map, a Set or a Date. An object's or a Map's keys are included. */
function partsOf(container: object): unknown[] {
  const kind = dataKindOf(container);
  if (kind === Array) return container as unknown[];
  if (kind === Date) return [+container];
  if (kind === Set) return [...(container as Set<unknown>)];
  return (kind === Map ? [...(container as Map<unknown, unknown>)] : Object.entries(container)).flat();
}

const CONTAINER_KINDS: unknown[] = [Object, Array, Map, Set, Date];

/** Deep-copies `root` from the `parts` that each of its containers had. */
function rebuild(root: unknown, parts: Map<object, unknown[]>): unknown {
  const copies = new Map<unknown, object>();
  for (const [container, own] of parts) {
    const kind = constructorOf(container)!;
    copies.set(container, kind === Date ? new Date(own[0] as number) : new kind());
  }
  // The app's `change` compares items with the store's proxies, so pass on a proxy for each object that is not copied.
  const copyOf = (part: unknown) => copies.get(unwrap(part)) ?? wrap(part);
  for (const [container, own] of parts) {
    const [copy, kind] = [copies.get(container)!, dataKindOf(container)];
    for (let index = 0; index < own.length; index++) {
      if (kind === Array) (copy as unknown[]).push(copyOf(own[index]));
      else if (kind === Set) (copy as Set<unknown>).add(copies.get(own[index]) ?? own[index]);
      else if (kind === Map) (copy as Map<unknown, unknown>).set(own[index], copies.get(own[++index]) ?? own[index]);
      else if (kind === Object) defineValue(copy, own[index] as string, copyOf(own[++index]));
    }
  }
  return copyOf(root);
}

/** Returns all the objects in `base`, behind their proxies. */
function objectsIn(base: unknown): Set<unknown> {
  const objects = new Set([unwrap(base)]);
  const add = (part: unknown) => typeof part === "object" && objects.add(unwrap(part));
  for (const object of objects) {
    const kind = constructorOf(object);
    if (kind === Array) (object as unknown[]).forEach(add);
    else if (kind === Object) for (const key in object as Fields) add((object as Fields)[key]);
  }
  return objects;
}

/**
 * Returns the function that takes snapshots of a field whose value was `base` when its saves began. The objects that a
 * value shares with `base` need no copy, because a write to a shared object updates the base too.
 */
export function createFieldSnapshotter(base: unknown): (value: unknown) => ValueSnapshot {
  /** The objects to keep by reference. It also gains their proxies, which saves a lookup for each item. */
  const shared = objectsIn(base);
  return (root) => {
    const parts = new Map<object, unknown[]>();
    const visit = (part: unknown) => {
      if (typeof part !== "object" || shared.has(part)) return;
      const object = unwrap(part) as object;
      if (shared.has(object)) shared.add(part);
      else if (!parts.has(object) && CONTAINER_KINDS.includes(dataKindOf(object)))
        parts.set(object, partsOf(object).slice());
    };
    visit(root);
    // The loop also visits the containers that are added during it.
    for (const own of parts.values()) for (const part of own) visit(part);
    const isUnchanged = ([container, own]: [object, unknown[]]) => {
      const now = partsOf(container);
      return now.length === own.length && own.every((part, index) => Object.is(part, now[index]));
    };
    let copy: { value: unknown } | undefined;
    return {
      matches: (value) => Object.is(unwrap(value), unwrap(root)) && [...parts].every(isUnchanged),
      read() {
        copy ??= { value: rebuild(root, parts) };
        return copy.value;
      },
    };
  };
}

/**
 * Calls `change` with a field's value. A list is passed as an ordinary array of the store's items, because going through
 * the list's own proxy takes several traps for each item.
 */
export function applyToField(change: (value: unknown) => unknown, value: unknown): unknown {
  if (!isStore(value) || !Array.isArray(value)) return change(value);
  const items = unwrap(value).map((item) => (isStore(item) ? item : wrap(item)));
  const result = change(items);
  const raw = unwrap(value);
  const isUnchanged =
    result === items &&
    items.length === raw.length &&
    items.every((item, index) => unwrap(item) === unwrap(raw[index]));
  return isUnchanged ? value : result;
}

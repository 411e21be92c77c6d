// `SignalMap` and `SignalSet`: subclasses of Map and Set whose reads are tracked by key.
//
// `trackKey` subscribes the running effect to one key of a `Triggers` map. `triggerKey` notifies that key's readers.

import { batch } from "../../reactive/graph.js";
import { type Triggers, trackKey, triggerKey } from "../../reactive/triggers.js";
import { trackedKinds } from "./kinds.js";

/** The key that is tracked by reads of the whole collection, such as `size` or iteration. */
const ALL = Symbol("contents");

/** Notifies the readers of `key`, and the readers of the whole collection. */
function triggerKeyAndAll(triggers: Triggers, key: unknown): void {
  batch(() => {
    triggerKey(triggers, key);
    triggerKey(triggers, ALL);
  });
}

/** Empties a collection key by key, in one batch. */
function deleteAll<K>(collection: { delete(key: K): boolean }, keys: Iterable<K>): void {
  batch(() => {
    for (const key of keys) collection.delete(key);
  });
}

/**
 * Overrides each of `methods` that this JavaScript engine supports. These methods cannot be declared in the class: they
 * would then exist in engines that lack them, and `override` would compile under only some TypeScript versions.
 */
function overrideIfSupported(prototype: object, methods: object): void {
  for (const [name, value] of Object.entries(methods)) {
    if (name in prototype) Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
}

/**
 * A reactive Map whose reads are tracked by key. Values are stored as they are, and are not made reactive.
 *
 * @example
 * const stock = new SignalMap([["oil", 2]]);
 * effect(() => console.log(stock.get("oil"))); // reruns only when "oil" changes
 */
export class SignalMap<K, V> extends Map<K, V> {
  /** Tracks reads of values: `get`, and iteration over values or entries. */
  readonly #values: Triggers = new Map();
  /** Tracks reads of which keys exist: `has`, `size` and `keys`. */
  readonly #keys: Triggers = new Map();

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    if (!trackedKinds.has(SignalMap)) setUpSignalMap();
    for (const [key, value] of new Map(entries)) super.set(key, value);
  }

  override get size(): number {
    trackKey(this.#keys, ALL);
    return super.size;
  }

  override has(key: K): boolean {
    trackKey(this.#keys, key);
    return super.has(key);
  }

  override get(key: K): V | undefined {
    trackKey(this.#values, key);
    return super.get(key);
  }

  override set(key: K, value: V): this {
    const isNew = !super.has(key);
    if (!isNew && Object.is(super.get(key), value)) return this;
    super.set(key, value);
    this.#notify(key, isNew);
    return this;
  }

  override delete(key: K): boolean {
    const had = super.delete(key);
    if (had) this.#notify(key, true);
    return had;
  }

  override clear(): void {
    deleteAll(this, super.keys());
  }

  override keys(): ReturnType<Map<K, V>["keys"]> {
    trackKey(this.#keys, ALL);
    return super.keys();
  }

  override values(): ReturnType<Map<K, V>["values"]> {
    trackKey(this.#values, ALL);
    return super.values();
  }

  override entries(): ReturnType<Map<K, V>["entries"]> {
    trackKey(this.#values, ALL);
    return super.entries();
  }

  override forEach(fn: (value: V, key: K, map: Map<K, V>) => void, self?: unknown): void {
    trackKey(this.#values, ALL);
    super.forEach(fn, self);
  }

  override [Symbol.iterator](): ReturnType<Map<K, V>["entries"]> {
    return this.entries();
  }

  #notify(key: K, wasAddedOrDeleted: boolean): void {
    batch(() => {
      triggerKeyAndAll(this.#values, key);
      if (wasAddedOrDeleted) triggerKeyAndAll(this.#keys, key);
    });
  }
}

/**
 * Registers `SignalMap` in `trackedKinds`, so that it is copied and compared as a Map (see `kinds.ts`). Also overrides
 * the native `getOrInsert` methods, which would bypass `get` and `set`. The first constructor call runs this, so that
 * importing the module has no side effect.
 */
function setUpSignalMap(): void {
  type AnyMap = Map<unknown, unknown>;
  function getOrInsertComputed(this: AnyMap, key: unknown, create: (key: unknown) => unknown): unknown {
    return batch(() => {
      if (!Map.prototype.has.call(this, key)) this.set(key, create(key));
      return this.get(key);
    });
  }
  function getOrInsert(this: AnyMap, key: unknown, value: unknown): unknown {
    return getOrInsertComputed.call(this, key, () => value);
  }
  overrideIfSupported(SignalMap.prototype, { getOrInsert, getOrInsertComputed });
  trackedKinds.set(SignalMap, Map);
}

/**
 * A reactive Set whose reads are tracked by member.
 *
 * @example
 * const picked = new SignalSet<number>();
 * <li class={{ picked: () => picked.has(id) }} onclick={() => picked.add(id)} />;
 */
export class SignalSet<T> extends Set<T> {
  readonly #members: Triggers = new Map();

  constructor(values?: Iterable<T> | null) {
    super();
    if (!trackedKinds.has(SignalSet)) setUpSignalSet();
    for (const value of values ?? []) super.add(value);
  }

  override get size(): number {
    trackKey(this.#members, ALL);
    return super.size;
  }

  override has(value: T): boolean {
    trackKey(this.#members, value);
    return super.has(value);
  }

  override add(value: T): this {
    if (super.has(value)) return this;
    super.add(value);
    triggerKeyAndAll(this.#members, value);
    return this;
  }

  override delete(value: T): boolean {
    const had = super.delete(value);
    if (had) triggerKeyAndAll(this.#members, value);
    return had;
  }

  override clear(): void {
    deleteAll(this, super.values());
  }

  override keys(): ReturnType<Set<T>["keys"]> {
    return this.values();
  }

  override values(): ReturnType<Set<T>["values"]> {
    trackKey(this.#members, ALL);
    return super.values();
  }

  override entries(): ReturnType<Set<T>["entries"]> {
    trackKey(this.#members, ALL);
    return super.entries();
  }

  override forEach(fn: (value: T, key: T, set: Set<T>) => void, self?: unknown): void {
    trackKey(this.#members, ALL);
    super.forEach(fn, self);
  }

  override [Symbol.iterator](): ReturnType<Set<T>["values"]> {
    return this.values();
  }
}

/**
 * Registers `SignalSet` in `trackedKinds`, and overrides the native `union`, `isSubsetOf` and similar methods, which
 * would read the members untracked. The first constructor call runs this.
 */
function setUpSignalSet(): void {
  const combining = ["union", "intersection", "difference", "symmetricDifference"];
  for (const name of [...combining, "isSubsetOf", "isSupersetOf", "isDisjointFrom"]) {
    overrideIfSupported(SignalSet.prototype, {
      [name](this: Set<unknown>, other: unknown): unknown {
        // Calling `values()` tracks the whole set.
        this.values();
        return Reflect.get(Set.prototype, name).call(this, other);
      },
    });
  }
  trackedKinds.set(SignalSet, Set);
}

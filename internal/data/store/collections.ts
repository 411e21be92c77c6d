// `SignalMap` and `SignalSet`: the platform's collections, tracked by key.

import { batch } from "../../reactive/graph.js";
import { type Triggers, trackKey, triggerKey } from "../../reactive/triggers.js";
import { trackedKinds } from "./kinds.js";

/** Stands for every key at once. */
const ALL = Symbol("contents");

/** Wakes the readers of `key`, and of the whole collection. */
function wake(triggers: Triggers, key: unknown): void {
  batch(() => {
    triggerKey(triggers, key);
    triggerKey(triggers, ALL);
  });
}

/** Empties a collection key by key, as one update. */
function deleteAll<K>(collection: { delete(key: K): boolean }, keys: Iterable<K>): void {
  batch(() => {
    for (const key of keys) collection.delete(key);
  });
}

/**
 * Overrides those of `methods` that this engine has. They cannot be written in the class: they would then exist
 * where the engine lacks them, and `override` would compile under only some versions of TypeScript.
 */
function overrideNewer(prototype: object, methods: object): void {
  for (const [name, value] of Object.entries(methods)) {
    if (name in prototype) Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
}

/**
 * A Map whose readers are tracked by key. Its values are held as they are.
 *
 * @example
 * const stock = new SignalMap([["oil", 2]]);
 * effect(() => console.log(stock.get("oil"))); // no other key wakes it
 */
export class SignalMap<K, V> extends Map<K, V> {
  readonly #values: Triggers = new Map();
  /** Readers of whether a key is there. */
  readonly #keys: Triggers = new Map();

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    super();
    if (!trackedKinds.has(SignalMap)) completeMap();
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
    this.#changed(key, isNew);
    return this;
  }

  override delete(key: K): boolean {
    const had = super.delete(key);
    if (had) this.#changed(key, true);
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

  #changed(key: K, cameOrWent: boolean): void {
    batch(() => {
      wake(this.#values, key);
      if (cameOrWent) wake(this.#keys, key);
    });
  }
}

/** The engine's own `getOrInsert` would go round `get` and `set`. */
function completeMap(): void {
  type AnyMap = Map<unknown, unknown>;
  function getOrInsertComputed(this: AnyMap, key: unknown, make: (key: unknown) => unknown): unknown {
    return batch(() => {
      if (!Map.prototype.has.call(this, key)) this.set(key, make(key));
      return this.get(key);
    });
  }
  function getOrInsert(this: AnyMap, key: unknown, value: unknown): unknown {
    return getOrInsertComputed.call(this, key, () => value);
  }
  overrideNewer(SignalMap.prototype, { getOrInsert, getOrInsertComputed });
  trackedKinds.set(SignalMap, Map);
}

/**
 * A Set whose readers are tracked by member.
 *
 * @example
 * const picked = new SignalSet<number>();
 * <li class={{ picked: () => picked.has(id) }} onclick={() => picked.add(id)} />;
 */
export class SignalSet<T> extends Set<T> {
  readonly #members: Triggers = new Map();

  constructor(values?: Iterable<T> | null) {
    super();
    if (!trackedKinds.has(SignalSet)) completeSet();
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
    wake(this.#members, value);
    return this;
  }

  override delete(value: T): boolean {
    const had = super.delete(value);
    if (had) wake(this.#members, value);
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

/** The engine's own `union`, `isSubsetOf` and the like read the members unseen. */
function completeSet(): void {
  const combining = ["union", "intersection", "difference", "symmetricDifference"];
  for (const name of [...combining, "isSubsetOf", "isSupersetOf", "isDisjointFrom"]) {
    overrideNewer(SignalSet.prototype, {
      [name](this: Set<unknown>, other: unknown): unknown {
        // Asking for the members is what makes the caller depend on them.
        this.values();
        return Reflect.get(Set.prototype, name).call(this, other);
      },
    });
  }
  trackedKinds.set(SignalSet, Set);
}

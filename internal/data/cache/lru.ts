// The least-recently-used cache behind `LruCache`, `memoize` and `fetchCache`.

import { checkOptions, expectRange } from "../../base/errors.js";

/** The options of `LruCache`. */
export interface LruOptions {
  /** The maximum number of entries. The default is 1,000. */
  max?: number | undefined;
  /** Milliseconds from `set` until an entry expires. */
  ttl?: number | undefined;
}

const DEFAULT_MAX = 1000;

/** Validates `max` and `ttl`. */
export function expectLimits(caller: "LruCache" | "memoize", options: LruOptions): void {
  checkOptions(caller, options);
  const { max, ttl } = options;
  if (max !== undefined) expectRange(caller, "max", max, 1);
  if (ttl !== undefined) expectRange(caller, "ttl", ttl, 0);
}

interface LruNode<K, V> {
  key: K;
  value: V;
  expires: number;
  older: LruNode<K, V>;
  newer: LruNode<K, V>;
}

/** A Map-like cache that evicts its least recently used entry when it has more than `max` entries. */
export class Lru<K, V> implements Iterable<[K, V]> {
  readonly #entries = new Map<K, LruNode<K, V>>();
  /** The sentinel of a circular doubly linked list. Its `older` is the newest entry, and its `newer` is the oldest. */
  readonly #sentinel: LruNode<K, V>;
  readonly #max: number;
  readonly #ttl: number | undefined;
  readonly #onDelete: ((key: K) => void) | undefined;

  /** `onDelete` is called after an entry has been deleted, evicted or replaced. It is not called by `clear`. */
  constructor(options: LruOptions = {}, onDelete?: (key: K) => void) {
    this.#onDelete = onDelete;
    expectLimits("LruCache", options);
    this.#max = options.max ?? DEFAULT_MAX;
    this.#ttl = options.ttl;
    this.#sentinel = { key: undefined, value: undefined, expires: 0, older: undefined, newer: undefined } as never;
    this.clear();
  }

  /** The number of entries. An expired entry counts until it is looked up or evicted. */
  get size(): number {
    return this.#entries.size;
  }

  /** Returns the value for `key`, and marks the entry as the most recently used. */
  get(key: K): V | undefined {
    const entry = this.#find(key);
    if (entry === undefined) return undefined;
    unlink(entry);
    linkNewest(this.#sentinel, entry);
    return entry.value;
  }

  /** Returns whether `key` has an unexpired entry. Unlike `get`, it does not mark the entry as used. */
  has(key: K): boolean {
    return this.#find(key) !== undefined;
  }

  set(key: K, value: V): this {
    this.delete(key);
    const sentinel = this.#sentinel;
    const expires = this.#ttl === undefined ? 0 : Date.now() + this.#ttl;
    const entry = { key, value, expires, older: sentinel, newer: sentinel };
    linkNewest(sentinel, entry);
    this.#entries.set(key, entry);
    if (this.#entries.size > this.#max) this.delete(sentinel.newer.key);
    return this;
  }

  delete(key: K): boolean {
    const entry = this.#entries.get(key);
    if (!entry) return false;
    unlink(entry);
    this.#entries.delete(key);
    this.#onDelete?.(key);
    return true;
  }

  clear(): void {
    this.#entries.clear();
    this.#sentinel.older = this.#sentinel.newer = this.#sentinel;
  }

  /** Returns a snapshot of the unexpired entries, least recently used first. */
  entries(): IterableIterator<[K, V]> {
    const entries: [K, V][] = [];
    for (let entry = this.#sentinel.newer; entry !== this.#sentinel; entry = entry.newer) {
      if (this.has(entry.key)) entries.push([entry.key, entry.value]);
    }
    return entries.values();
  }

  keys(): IterableIterator<K> {
    return Array.from(this, ([key]) => key).values();
  }

  values(): IterableIterator<V> {
    return Array.from(this, ([, value]) => value).values();
  }

  forEach(fn: (value: V, key: K, cache: this) => unknown): void {
    for (const [key, value] of this) fn(value, key, this);
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  #find(key: K): LruNode<K, V> | undefined {
    const entry = this.#entries.get(key);
    if (entry === undefined || this.#ttl === undefined || Date.now() < entry.expires) return entry;
    this.delete(key);
    return undefined;
  }
}

function linkNewest<K, V>(sentinel: LruNode<K, V>, entry: LruNode<K, V>): void {
  entry.older = sentinel.older;
  entry.newer = sentinel;
  sentinel.older.newer = entry;
  sentinel.older = entry;
}

function unlink<K, V>({ older, newer }: LruNode<K, V>): void {
  older.newer = newer;
  newer.older = older;
}

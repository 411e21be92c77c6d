// A bounded Map that forgets what was used longest ago.

import { expectOptions, expectRange } from "../../base/errors.js";

export interface LruOptions {
  /** The most entries it keeps. The default is 1,000. */
  max?: number | undefined;
  /** Milliseconds from `set` until an entry expires. */
  ttl?: number | undefined;
}

const DEFAULT_MAX = 1000;

export function expectLimits(caller: string, options: LruOptions, ...others: string[]): void {
  expectOptions(caller, options, [...others, "max", "ttl"]);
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

export class Lru<K, V> implements Iterable<[K, V]> {
  readonly #entries = new Map<K, LruNode<K, V>>();
  /** Closes the ring of entries: its `older` is the newest, and its `newer` the oldest. */
  readonly #ring: LruNode<K, V>;
  readonly #max: number;
  readonly #ttl: number | undefined;

  constructor(options: LruOptions = {}) {
    expectLimits("LruCache", options);
    this.#max = options.max ?? DEFAULT_MAX;
    this.#ttl = options.ttl;
    this.#ring = { key: undefined, value: undefined, expires: 0, older: undefined, newer: undefined } as never;
    this.clear();
  }

  /** How many entries it holds. An expired one counts until it is looked up or pushed out. */
  get size(): number {
    return this.#entries.size;
  }

  get(key: K): V | undefined {
    const entry = this.#find(key);
    if (entry === undefined) return undefined;
    unlink(entry);
    linkNewest(this.#ring, entry);
    return entry.value;
  }

  /** Unlike `get`, it does not count as a use. */
  has(key: K): boolean {
    return this.#find(key) !== undefined;
  }

  set(key: K, value: V): this {
    this.delete(key);
    const ring = this.#ring;
    const expires = this.#ttl === undefined ? 0 : Date.now() + this.#ttl;
    const entry = { key, value, expires, older: ring, newer: ring };
    linkNewest(ring, entry);
    this.#entries.set(key, entry);
    if (this.#entries.size > this.#max) this.delete(ring.newer.key);
    return this;
  }

  delete(key: K): boolean {
    const entry = this.#entries.get(key);
    if (entry) unlink(entry);
    return this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
    this.#ring.older = this.#ring.newer = this.#ring;
  }

  /** The entries as they are now, least recently used first. */
  entries(): IterableIterator<[K, V]> {
    const entries: [K, V][] = [];
    for (let entry = this.#ring.newer; entry !== this.#ring; entry = entry.newer) {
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

function linkNewest<K, V>(ring: LruNode<K, V>, entry: LruNode<K, V>): void {
  entry.older = ring.older;
  entry.newer = ring;
  ring.older.newer = entry;
  ring.older = entry;
}

function unlink<K, V>({ older, newer }: LruNode<K, V>): void {
  older.newer = newer;
  newer.older = older;
}

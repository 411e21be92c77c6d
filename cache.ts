// Caching: `memoize`, `LruCache` and `fetchCache`. This module also exports `fetchJson`.

import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { isThenable } from "./internal/base/plain.js";
import { cacheKeyOf, isDirectKey } from "./internal/data/cache/key.js";
import { expectLimits, Lru, type LruOptions } from "./internal/data/cache/lru.js";
import { ReceiverKeys, readsThis } from "./internal/data/cache/receivers.js";
import { ResultScopes } from "./internal/data/cache/result-scopes.js";
import { onCleanup } from "./internal/reactive/primitives.js";
import { owner } from "./internal/reactive/scope.js";

export { fetchJson, HttpError, type JsonInit } from "./internal/data/fetching/fetch.js";
export { fetchCache } from "./internal/data/fetching/fetch-cache.js";
export type { LruOptions };

/** A Map-like cache that evicts its least recently used entry when it is full. */
export type LruCache<K = unknown, V = unknown> = Lru<K, V>;

/**
 * A Map-like cache that keeps at most `max` entries, each for at most `ttl` milliseconds. When it is full, it evicts
 * the least recently used entry. Call it with or without `new`.
 */
export const LruCache = /* @__PURE__ */ new Proxy(Lru, {
  apply: (_, __, [options]) => new Lru(options),
}) as (new <K, V>(options?: LruOptions) => Lru<K, V>) & (<K, V>(options?: LruOptions) => Lru<K, V>);

/** The methods that `memoize` needs from a cache. A Map has them all. */
export interface CacheLike {
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  has(key: unknown): boolean;
  delete(key: unknown): unknown;
  clear(): unknown;
}

/** The options of `memoize`. */
export interface MemoizeOptions<A extends unknown[], C extends CacheLike = LruCache> extends LruOptions {
  /** Returns the value to cache a call under. By default, all the arguments form the key. */
  key?: ((...args: A) => unknown) | undefined;
  /** The cache to use instead of a new `LruCache`. `max` then has no effect. */
  cache?: C | undefined;
}

type AnyFunction = (...args: never[]) => unknown;

/** A function wrapped by `memoize`, with methods to manage its cache. */
export type Memoized<F extends AnyFunction, C extends CacheLike = LruCache> = F & {
  /** Removes all results, including those of calls in flight. */
  clear(): void;
  /** Removes the result for these arguments, for every `this`. Returns whether a result was cached or in flight. */
  delete(...args: Parameters<F>): boolean;
  readonly cache: C;
};

/** Wraps a cached result that cannot be cached bare. `storageCache` stores envelopes, so this shape must not change. */
interface Envelope {
  $memo: 1;
  value: unknown;
  /** When the result expires, in milliseconds since 1970. */
  expires?: number | undefined;
  /** Set if the function returned a promise, so that a cache hit returns a promise too. */
  promised?: true | undefined;
}

const isEnvelope = (value: unknown): value is Envelope =>
  typeof value === "object" && value !== null && (value as Envelope).$memo === 1;

/**
 * Caches the results of `fn` by its arguments. Concurrent calls with the same arguments share one promise, and a
 * rejection is not cached. The scope that calls `memoize()` owns the results, and any effects and resources that `fn`
 * creates.
 */
export function memoize<F extends AnyFunction, C extends CacheLike = LruCache>(
  fn: F,
  keyOrOptions?: ((...args: Parameters<F>) => unknown) | MemoizeOptions<Parameters<F>, C>,
): Memoized<F, C>;
export function memoize<A extends unknown[]>(
  fn: (...args: A) => unknown,
  keyOrOptions: ((...args: A) => unknown) | MemoizeOptions<A, CacheLike> = {},
): unknown {
  expectFunction("memoize", fn);
  const options: MemoizeOptions<A, CacheLike> =
    typeof keyOrOptions === "function" ? { key: keyOrOptions } : keyOrOptions;
  expectLimits("memoize", options);
  const { key: customKey, max, ttl = Infinity } = options;
  if (customKey !== undefined) expectFunction("memoize", customKey);
  const onDelete = (key: unknown): void => scopes.releaseIfDropped(key);
  const cache = options.cache ?? new Lru({ max }, onDelete);
  if ((["get", "set", "has", "delete", "clear"] as const).some((name) => typeof cache[name] !== "function")) {
    throw invalidArgument("memoize", cache, "a cache with get, set, has, delete and clear");
  }
  // Pending promises are kept separately, because a custom cache may be unable to hold a promise.
  const inFlight = new Lru<unknown, Promise<unknown>>({ max: options.cache ? Infinity : max }, onDelete);
  const has = (key: unknown) => inFlight.has(key) || cache.has(key);
  const scopes = new ResultScopes({ has, delete: remove });
  // Only the default cache is cleared on disposal, because a custom cache may be shared or persistent. From a custom
  // cache, `ResultScopes` removes just the results that own effects or resources.
  if (owner && !options.cache) onCleanup(() => [inFlight.clear(), cache.clear()]);

  const toKey = (self: unknown, args: A) => cacheKeyOf(customKey ? [customKey.apply(self, args)] : args);
  // A `key` function that reads `this` already says which objects share a result.
  const receivers = readsThis(fn) && !readsThis(customKey) ? new ReceiverKeys(max, remove) : undefined;

  function remove(key: unknown): boolean {
    const wasCached = cache.has(key);
    cache.delete(key);
    const wasInFlight = inFlight.delete(key);
    scopes.release(key);
    return wasInFlight || wasCached;
  }

  function store(key: unknown, value: unknown, promised?: true): void {
    const expires = ttl === Infinity ? undefined : Date.now() + ttl;
    const isBare = isDirectKey(key) && !promised && expires === undefined && value != null && !isEnvelope(value);
    cache.set(key, isBare ? value : ({ $memo: 1, value, expires, promised } satisfies Envelope));
  }

  function sharePromise(key: unknown, result: PromiseLike<unknown>): Promise<unknown> {
    // `clear`, `delete` or eviction may have removed the promise by the time it settles. The result is then not cached.
    const isCurrent = () => inFlight.get(key) === promise;
    const promise: Promise<unknown> = Promise.resolve(result).then(
      (value) => {
        if (!isCurrent()) return value;
        try {
          store(key, value, true);
          scopes.expireAfter(key, ttl);
        } finally {
          inFlight.delete(key);
        }
        return value;
      },
      (error) => {
        if (isCurrent()) inFlight.delete(key);
        throw error;
      },
    );
    inFlight.set(key, promise);
    return promise;
  }

  function handleMiss(self: unknown, args: A, key: unknown): unknown {
    const pending = inFlight.get(key);
    if (pending) {
      scopes.hold(key);
      return pending;
    }
    const { result, scope } = scopes.run(() => fn.apply(self, args));
    // Any earlier result at this key has expired, or has been dropped.
    scopes.release(key);
    const promise = isThenable(result) ? sharePromise(key, result) : undefined;
    if (!promise) store(key, result);
    scopes.add(key, scope);
    if (!promise) scopes.expireAfter(key, ttl);
    return promise ?? result;
  }

  function lookUp(this: unknown, ...args: A): unknown {
    const key = receivers ? receivers.keyFor(this, toKey(this, args)) : toKey(this, args);
    const cached = cache.get(key);
    const hasExpired = isEnvelope(cached) && cached.expires !== undefined && Date.now() >= cached.expires;
    if (cached == null || hasExpired) return handleMiss(this, args, key);
    scopes.hold(key);
    if (!isEnvelope(cached)) return cached;
    return cached.promised ? Promise.resolve(cached.value) : cached.value;
  }

  /**
   * The fast path: looks up a single string or number argument directly, without building a key. Results under
   * serialized keys are always in envelopes, so a bare result cannot belong to a call with other arguments.
   */
  function memoized(this: unknown, ...args: A): unknown {
    const first = args[0];
    if (args.length === 1 && (typeof first === "string" || (typeof first === "number" && first !== 0))) {
      const cached = cache.get(first);
      if (cached != null && !isEnvelope(cached) && !scopes.byKey.size) return cached;
    }
    // Spreading `args`, instead of passing the array, lets the engine skip allocating the array on a cache hit.
    return lookUp.call(this, ...args);
  }

  return Object.assign(customKey || receivers || ttl < Infinity ? lookUp : memoized, {
    cache,
    clear() {
      inFlight.clear();
      cache.clear();
      scopes.sweep();
    },
    delete(...args: A) {
      const key = toKey(undefined, args);
      return [key, ...(receivers?.keysFor(key) ?? [])].map(remove).includes(true);
    },
  });
}

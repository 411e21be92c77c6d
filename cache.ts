// Remembering results: `memoize`, `LruCache`, and cached fetching.

import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { isThenable } from "./internal/base/plain.js";
import { cacheKeyOf, isOwnKey } from "./internal/data/cache/key.js";
import { expectLimits, Lru, type LruOptions } from "./internal/data/cache/lru.js";
import { ResultScopes } from "./internal/data/cache/result-scopes.js";
import { onCleanup } from "./internal/reactive/primitives.js";
import { owner } from "./internal/reactive/scope.js";

export { fetchJson, HttpError, type JsonInit } from "./internal/data/fetching/fetch.js";
export { fetchCache } from "./internal/data/fetching/fetch-cache.js";
export type { LruOptions };

export type LruCache<K = unknown, V = unknown> = Lru<K, V>;

/** A Map that keeps at most `max` entries, each for at most `ttl` milliseconds. It works with or without `new`. */
export const LruCache = /* @__PURE__ */ new Proxy(Lru, {
  apply: (_, __, [options]) => new Lru(options),
}) as typeof Lru & (<K, V>(options?: LruOptions) => Lru<K, V>);

/** What `memoize` needs of a cache. A Map will do. */
export interface CacheLike {
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  has(key: unknown): boolean;
  delete(key: unknown): unknown;
  clear(): unknown;
}

export interface MemoizeOptions<A extends unknown[], C extends CacheLike = LruCache> extends LruOptions {
  /** Gives the value that stands for the arguments. */
  key?: ((...args: A) => unknown) | undefined;
  /** Takes the place of the `LruCache`, and so of `max`. */
  cache?: C | undefined;
}

type AnyFunction = (...args: never[]) => unknown;

export type Memoized<F extends AnyFunction, C extends CacheLike = LruCache> = F & {
  clear(): void;
  /** Forgets the result for these arguments, and says whether there was one. */
  delete(...args: Parameters<F>): boolean;
  readonly cache: C;
};

/** How a result is cached when it needs more than its value. `storageCache` saves these, so the shape is fixed. */
interface Envelope {
  $memo: 1;
  value: unknown;
  /** Milliseconds since 1970. */
  expires?: number | undefined;
  /** The function gave a promise of the value. */
  promised?: true | undefined;
}

const isEnvelope = (value: unknown): value is Envelope =>
  typeof value === "object" && value !== null && (value as Envelope).$memo === 1;

/**
 * Remembers the results of `fn` by its arguments. Calls in flight share a promise, and a rejection is forgotten.
 * The results, with the effects and resources that `fn` creates, belong to the scope that called `memoize()`.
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
  expectLimits("memoize", options, "key", "cache");
  const { key: customKey, max, ttl = Infinity } = options;
  if (customKey !== undefined) expectFunction("memoize", customKey);
  const cache = options.cache ?? new Lru({ max });
  if ((["get", "set", "has", "delete", "clear"] as const).some((name) => typeof cache[name] !== "function")) {
    throw invalidArgument("memoize", cache, "a cache with get, set, has, delete and clear");
  }
  // Apart from the cache, which may be one that cannot hold a promise.
  const inFlight = new Lru<unknown, Promise<unknown>>({ max: options.cache ? Infinity : max });
  const has = (key: unknown) => inFlight.has(key) || cache.has(key);
  const leases = new ResultScopes({ has, delete: (key) => [inFlight.delete(key), cache.delete(key)] });
  // A cache that the app supplied may be shared or stored, so only the results that own something leave it.
  if (owner && !options.cache) onCleanup(() => [inFlight.clear(), cache.clear()]);

  const toKey = (self: unknown, args: A) => cacheKeyOf(customKey ? [customKey.apply(self, args)] : args);

  function store(key: unknown, value: unknown, promised?: true): void {
    const expires = ttl === Infinity ? undefined : Date.now() + ttl;
    const bare = isOwnKey(key) && !promised && expires === undefined && value != null && !isEnvelope(value);
    cache.set(key, bare ? value : ({ $memo: 1, value, expires, promised } satisfies Envelope));
    leases.noteStored(key, ttl);
  }

  function share(key: unknown, result: PromiseLike<unknown>): Promise<unknown> {
    // False if it was cleared or deleted meanwhile, in which case its result is not kept.
    const land = () => inFlight.get(key) === promise && inFlight.delete(key);
    const promise: Promise<unknown> = Promise.resolve(result).then(
      (value) => {
        if (land()) store(key, value, true);
        return value;
      },
      (error) => {
        land();
        throw error;
      },
    );
    inFlight.set(key, promise);
    return promise;
  }

  function miss(self: unknown, args: A, key: unknown): unknown {
    const flying = inFlight.get(key);
    if (flying) {
      leases.use(key);
      return flying;
    }
    const { result, scope } = leases.run(() => fn.apply(self, args));
    const promise = isThenable(result) ? share(key, result) : undefined;
    leases.register(key, scope);
    if (!promise) store(key, result);
    return promise ?? result;
  }

  function lookUp(this: unknown, ...args: A): unknown {
    const key = toKey(this, args);
    const found = cache.get(key);
    const hasExpired = isEnvelope(found) && found.expires !== undefined && Date.now() >= found.expires;
    if (found == null || hasExpired) return miss(this, args, key);
    leases.use(key);
    if (!isEnvelope(found)) return found;
    return found.promised ? Promise.resolve(found.value) : found.value;
  }

  /** One primitive is tried as it is. Only such keys hold bare results, so a bare result cannot be another call's. */
  function memoized(this: unknown, ...args: A): unknown {
    const first = args[0];
    if (args.length === 1 && (typeof first === "string" || (typeof first === "number" && first !== 0))) {
      const found = cache.get(first);
      if (found != null && !isEnvelope(found) && !leases.open.size) return found;
    }
    // Spread again, so that the array never has to be made for a hit.
    return lookUp.call(this, ...args);
  }

  return Object.assign(customKey || ttl < Infinity ? lookUp : memoized, {
    cache,
    clear() {
      inFlight.clear();
      cache.clear();
      leases.sweep(false);
    },
    delete(...args: A) {
      const key = toKey(undefined, args);
      const had = cache.has(key);
      cache.delete(key);
      const wasInFlight = inFlight.delete(key);
      leases.forget(key, false);
      return wasInFlight || had;
    },
  });
}

// The lifetime of the effects and resources that a memoized function creates.
//
// Each result has a scope. That scope is disposed once the result has left the cache and every scope that received the
// result has been disposed. A caller with no scope, such as an event handler, never reports that it has finished with a
// result, so that result's scope cannot be disposed. Its resources pause instead: see `pause.ts`.

import { provideIn } from "../../reactive/context.js";
import { batch } from "../../reactive/graph.js";
import { keepAppContextOnly, reparent } from "../../reactive/roots.js";
import {
  addCleanup,
  createScope,
  currentRun,
  dispose,
  INDEPENDENT,
  type Owner,
  owner,
  ownsSomething,
  runWithOwner,
} from "../../reactive/scope.js";
import { MAX_DELAY } from "../timers.js";
import { createTryPause, TRY_PAUSE } from "./pause.js";

/** The scope of one memoized result, and the state that decides when to dispose it. */
export interface RefCountedScope {
  scope: Owner;
  /** The scopes that received the result and have not been disposed. */
  users: Set<Owner>;
  /** Set if a caller with no scope received the result. */
  hasUnscopedUser?: boolean;
  /** Set when the result leaves the cache. */
  isReleased?: boolean;
  /** Set if the result left the cache because of `ttl` or `max`, and not by `delete` or `clear`. */
  isEvicted?: boolean;
  expiryTimer?: ReturnType<typeof setTimeout>;
}

interface ResultCache {
  has(key: unknown): boolean;
  delete(key: unknown): void;
}

/** Manages the scopes of one memoized function's results. */
export class ResultScopes {
  /** The scopes of the cached results that own something, least recently used first. Most results own nothing. */
  readonly byKey = new Map<unknown, RefCountedScope>();
  readonly #cache: ResultCache;
  /** Owns the results' scopes, if `memoize()` was called in a scope. After its disposal, new results have no owner. */
  #parentScope: Owner | undefined;
  /** The size of `byKey` above which `register` calls `sweep`. */
  #sweepThreshold = 0;

  constructor(cache: ResultCache) {
    this.#cache = cache;
    if (!owner) return;
    this.#parentScope = createScope(owner);
    // A clean-up runs after the children of its scope, so the results' scopes are disposed by then.
    batch(() => addCleanup(this.#parentScope!, () => this.#releaseAll()));
  }

  /**
   * Calls `fn` in a new scope that outlives the caller. If `fn` throws, the caller owns the scope instead. The caller
   * tracks the signals that `fn` reads.
   */
  run<T>(fn: () => T): { result: T; scope: RefCountedScope } {
    const caller = owner;
    const scope = createScope(caller, INDEPENDENT);
    const entry: RefCountedScope = { scope, users: new Set() };
    keepAppContextOnly(scope);
    provideIn(
      scope,
      TRY_PAUSE,
      createTryPause(() => !!entry.isEvicted && !entry.users.size),
    );
    // `parent` stays the caller only if `fn` throws.
    let parent = caller;
    try {
      const result = runWithOwner(scope, fn, undefined, currentRun);
      parent = this.#parentScope;
      return { result, scope: entry };
    } finally {
      reparent(scope, parent);
    }
  }

  /** Registers the scope of the new result at `key`. */
  register(key: unknown, entry: RefCountedScope): void {
    // Any earlier result at this key was dropped by the cache, so it counts as evicted.
    this.release(key, /* isEvicted */ true);
    // A custom cache may drop entries in any order without notice, so check for dropped entries periodically.
    if (this.byKey.size > this.#sweepThreshold) this.sweep(/* isEvicted */ true);
    if (ownsSomething(entry.scope)) {
      this.byKey.set(key, entry);
      this.use(key);
    }
  }

  /** Records that the current scope has received the result at `key`. */
  use(key: unknown): void {
    const [entry, user] = [this.byKey.get(key), owner];
    if (!entry) return;
    this.#moveToEnd(key, entry);
    if (!user) entry.hasUnscopedUser = true;
    else if (!entry.users.has(user)) {
      entry.users.add(user);
      addCleanup(user, () => entry.users.delete(user) && this.#disposeIfUnused(entry));
    }
  }

  /**
   * Starts the expiry timer of the result at `key`, and releases the oldest results if the cache has evicted them. Call
   * it after caching the result for `ttl` milliseconds.
   */
  markStored(key: unknown, ttl: number): void {
    const entry = this.byKey.get(key);
    if (entry) this.#moveToEnd(key, entry);
    if (entry && ttl <= MAX_DELAY) {
      entry.expiryTimer = setTimeout(() => {
        this.#cache.delete(key);
        this.release(key, /* isEvicted */ true);
      }, ttl);
      // On a server, the timer must not keep the process alive.
      (entry.expiryTimer as { unref?(): void }).unref?.();
    }
    for (const oldest of this.byKey.keys()) {
      if (this.#cache.has(oldest)) break;
      this.release(oldest, true);
    }
  }

  /** Releases each result that the cache no longer has. See `RefCountedScope` for `isEvicted`. */
  sweep(isEvicted: boolean): void {
    for (const key of this.byKey.keys()) if (!this.#cache.has(key)) this.release(key, isEvicted);
    this.#sweepThreshold = this.byKey.size * 2;
  }

  /** Records that the result at `key` has left the cache, and disposes its scope if nothing uses the result. */
  release(key: unknown, isEvicted: boolean): void {
    const entry = this.byKey.get(key);
    if (!entry) return;
    this.byKey.delete(key);
    clearTimeout(entry.expiryTimer);
    entry.isReleased = true;
    entry.isEvicted = isEvicted;
    this.#disposeIfUnused(entry);
  }

  #releaseAll(): void {
    this.#parentScope = undefined;
    for (const key of this.byKey.keys()) this.#cache.delete(key);
    this.sweep(/* isEvicted */ false);
  }

  #moveToEnd(key: unknown, entry: RefCountedScope): void {
    this.byKey.delete(key);
    this.byKey.set(key, entry);
  }

  #disposeIfUnused({ scope, users, hasUnscopedUser, isReleased }: RefCountedScope): void {
    if (isReleased && !users.size && !hasUnscopedUser) batch(() => dispose(scope));
  }
}

// The lifetime of the effects and resources that a memoized function creates.
//
// Each result has a scope. That scope is disposed once the result has left the cache and every scope that received the
// result has been disposed. A caller with no scope, such as an event handler, never says that it has finished with a
// result, so that result's scope cannot be disposed. Its resources pause instead: see `pause.ts`.

import { batch } from "../../reactive/graph.js";
import { addCleanup, dispose, type Owner, owner } from "../../reactive/scope.js";
import { MAX_DELAY } from "../timers.js";

export interface RefCountedScope {
  scope: Owner;
  /** The scopes that received the result and have not been disposed. */
  users: Set<Owner>;
  /** A caller with no scope received the result. */
  hasUnscopedUser?: boolean;
  /** The result has left the cache. */
  isForgotten?: boolean;
  /** The result left the cache because of `ttl` or `max`, and not by `delete` or `clear`. */
  isEvicted?: boolean;
  expiry?: ReturnType<typeof setTimeout>;
}

interface LeasedCache {
  has(key: unknown): boolean;
  delete(key: unknown): void;
}

export class ResultScopes {
  /** The cached results that own something, which few do. The least recently used comes first. */
  readonly open = new Map<unknown, RefCountedScope>();
  readonly #cache: LeasedCache;
  /** Every scope that has not been disposed, while the scope that called `memoize()` is there to dispose them. */
  #owned: Set<Owner> | undefined;
  #sweepAt = 0;

  constructor(cache: LeasedCache, hasOwner: boolean) {
    this.#cache = cache;
    if (hasOwner) this.#owned = new Set();
  }

  /** Registers the new result at `key`. */
  renew(key: unknown, lease: RefCountedScope): void {
    this.forget(key, true);
    // A cache that the app supplied may drop its entries in any order, and does not say so.
    if (this.open.size > this.#sweepAt) this.sweep(true);
    if (lease.scope.lastChild || lease.scope.cleanups) {
      this.open.set(key, lease);
      this.#owned?.add(lease.scope);
      this.use(key);
    }
  }

  /** Records that the current scope has received the result at `key`. */
  use(key: unknown): void {
    const [lease, user] = [this.open.get(key), owner];
    if (!lease) return;
    this.#moveToEnd(key, lease);
    if (!user) lease.hasUnscopedUser = true;
    else if (!lease.users.has(user)) {
      lease.users.add(user);
      addCleanup(user, () => lease.users.delete(user) && this.#disposeIfUnused(lease));
    }
  }

  /** Call it after the result at `key` has been put in the cache for `ttl` milliseconds. */
  noteStored(key: unknown, ttl: number): void {
    const lease = this.open.get(key);
    if (lease) this.#moveToEnd(key, lease);
    if (lease && ttl <= MAX_DELAY) {
      lease.expiry = setTimeout(() => {
        this.#cache.delete(key);
        this.forget(key, true);
      }, ttl);
      // On a server, the timer must not keep the process alive.
      (lease.expiry as { unref?(): void }).unref?.();
    }
    for (const oldest of this.open.keys()) {
      if (this.#cache.has(oldest)) break;
      this.forget(oldest, true);
    }
  }

  /** Forgets each result that the cache no longer has. */
  sweep(isEvicted: boolean): void {
    for (const key of this.open.keys()) if (!this.#cache.has(key)) this.forget(key, isEvicted);
    this.#sweepAt = this.open.size * 2;
  }

  forget(key: unknown, isEvicted: boolean): void {
    const lease = this.open.get(key);
    if (!lease) return;
    this.open.delete(key);
    clearTimeout(lease.expiry);
    lease.isForgotten = true;
    lease.isEvicted = isEvicted;
    this.#disposeIfUnused(lease);
  }

  /** Call it when the scope that called `memoize()` is disposed. Disposes every result's scope, whoever still has it. */
  disposeAll(): void {
    for (const key of this.open.keys()) this.#cache.delete(key);
    const scopes = [...this.#owned!].reverse();
    this.#owned = undefined;
    for (const scope of scopes) dispose(scope);
    this.sweep(false);
  }

  #moveToEnd(key: unknown, lease: RefCountedScope): void {
    this.open.delete(key);
    this.open.set(key, lease);
  }

  #disposeIfUnused({ scope, users, hasUnscopedUser, isForgotten }: RefCountedScope): void {
    if (!isForgotten || users.size || hasUnscopedUser) return;
    this.#owned?.delete(scope);
    batch(() => dispose(scope));
  }
}

// The lifetime of the effects and resources that a memoized function creates.
//
// Each result has a scope. That scope is disposed once the result has left the cache and every scope that received the
// result has been disposed. A caller with no scope, such as an event handler, never says that it has finished with a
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
  /** Owns the results, if `memoize()` was called in a scope. Once that scope is disposed, later results have no owner. */
  #home: Owner | undefined;
  #sweepAt = 0;

  constructor(cache: LeasedCache) {
    this.#cache = cache;
    if (!owner) return;
    this.#home = createScope(owner);
    // A clean-up runs after the children of its scope, so the results' scopes are disposed by then.
    batch(() => addCleanup(this.#home!, () => this.#forgetAll()));
  }

  /** Calls `fn` in a scope that outlives the caller, unless `fn` throws. Its reads are tracked as the caller's. */
  run<T>(fn: () => T): { result: T; scope: RefCountedScope } {
    const caller = owner;
    const scope = createScope(caller, INDEPENDENT);
    const counted: RefCountedScope = { scope, users: new Set() };
    keepAppContextOnly(scope);
    provideIn(
      scope,
      TRY_PAUSE,
      createTryPause(() => !!counted.isEvicted && !counted.users.size),
    );
    let parent = caller;
    try {
      const result = runWithOwner(scope, fn, undefined, currentRun);
      parent = this.#home;
      return { result, scope: counted };
    } finally {
      reparent(scope, parent);
    }
  }

  /** Registers the scope of the new result at `key`. */
  register(key: unknown, lease: RefCountedScope): void {
    this.forget(key, true);
    // A cache that the app supplied may drop its entries in any order, and does not say so.
    if (this.open.size > this.#sweepAt) this.sweep(true);
    if (ownsSomething(lease.scope)) {
      this.open.set(key, lease);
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

  #forgetAll(): void {
    this.#home = undefined;
    for (const key of this.open.keys()) this.#cache.delete(key);
    this.sweep(false);
  }

  #moveToEnd(key: unknown, lease: RefCountedScope): void {
    this.open.delete(key);
    this.open.set(key, lease);
  }

  #disposeIfUnused({ scope, users, hasUnscopedUser, isForgotten }: RefCountedScope): void {
    if (isForgotten && !users.size && !hasUnscopedUser) batch(() => dispose(scope));
  }
}

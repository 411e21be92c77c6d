// The lifetime of the effects and resources that a memoized function creates.
//
// Each result has a scope. The cache holds a result until it drops the result, and a scope that has received a result
// holds it until that scope is disposed. A result's scope is disposed when nothing holds the result.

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

interface HeldResult {
  scope: Owner;
  /** The scopes that hold the result, and the `ResultScopes` itself for the cache. */
  holders: Set<object>;
  expiryTimer?: ReturnType<typeof setTimeout>;
}

interface ResultCache {
  has(key: unknown): boolean;
  delete(key: unknown): void;
}

function letGo({ scope, holders }: HeldResult, holder: object): void {
  holders.delete(holder);
  if (!holders.size) batch(() => dispose(scope));
}

/** Manages the scopes of one memoized function's results. */
export class ResultScopes {
  /** The cached results that own something. Most results own nothing. */
  readonly byKey = new Map<unknown, HeldResult>();
  readonly #cache: ResultCache;
  /** Owns the results' scopes, if `memoize()` was called in a scope. After its disposal, new results have no owner. */
  #parentScope: Owner | undefined;
  /** The size of `byKey` after the last sweep. */
  #sweptSize = 0;

  constructor(cache: ResultCache) {
    this.#cache = cache;
    if (!owner) return;
    this.#parentScope = createScope(owner);
    // A clean-up runs after the children of its scope, so the results' scopes are disposed by then.
    const forgetAll = () => {
      this.#parentScope = undefined;
      for (const key of this.byKey.keys()) cache.delete(key);
    };
    batch(() => addCleanup(this.#parentScope!, forgetAll));
  }

  /**
   * Calls `fn` in a new scope that outlives the caller. If `fn` throws, the caller owns the scope instead. The caller
   * tracks the signals that `fn` reads.
   */
  run<T>(fn: () => T): { result: T; scope: Owner } {
    const scope = createScope(owner, INDEPENDENT);
    keepAppContextOnly(scope);
    let parent = owner;
    try {
      const result = runWithOwner(scope, fn, undefined, currentRun);
      parent = this.#parentScope;
      return { result, scope };
    } finally {
      reparent(scope, parent);
    }
  }

  /** Records that the cache and the current scope hold the new result at `key`, whose scope is `scope`. */
  add(key: unknown, scope: Owner): void {
    // A cache of the app's own drops entries without notice. Looking at each doubling keeps the cost linear.
    if (this.byKey.size > 2 * this.#sweptSize) this.sweep();
    if (!ownsSomething(scope)) return;
    this.byKey.set(key, { scope, holders: new Set([this]) });
    this.hold(key);
  }

  /** Makes the current scope, if there is one, hold the result at `key`. */
  hold(key: unknown): void {
    const [result, holder] = [this.byKey.get(key), owner];
    if (!result || !holder || result.holders.has(holder)) return;
    result.holders.add(holder);
    addCleanup(holder, () => letGo(result, holder));
  }

  /** Deletes the result at `key` from the cache after `ttl` milliseconds, if the result owns something. */
  expireAfter(key: unknown, ttl: number): void {
    const result = this.byKey.get(key);
    if (!result || ttl > MAX_DELAY) return;
    result.expiryTimer = setTimeout(() => this.#cache.delete(key), ttl);
    // On a server, the timer must not keep the process alive.
    (result.expiryTimer as { unref?(): void }).unref?.();
  }

  /** Ends the cache's hold on the result at `key`. */
  release(key: unknown): void {
    const result = this.byKey.get(key);
    if (!result) return;
    this.byKey.delete(key);
    clearTimeout(result.expiryTimer);
    letGo(result, this);
  }

  /** Releases the result at `key`, if the cache no longer has it. */
  releaseIfDropped(key: unknown): void {
    if (this.byKey.has(key) && !this.#cache.has(key)) this.release(key);
  }

  /** Releases each result that the cache no longer has. */
  sweep(): void {
    for (const key of this.byKey.keys()) this.releaseIfDropped(key);
    this.#sweptSize = this.byKey.size;
  }
}

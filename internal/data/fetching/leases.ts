// How long the effects that a memoized function has made last: until their result is forgotten, and the scopes that
// were given it have ended.

import { batch } from "../../reactive/graph.js";
import { addCleanup, dispose, type Owner, owner } from "../../reactive/scope.js";

interface Lease {
  scope: Owner;
  users: Set<Owner>;
  isForgotten?: boolean;
}

export class Leases {
  /** Only for results that own something, which few do. */
  readonly open = new Map<unknown, Lease>();
  readonly #isCached: (key: unknown) => boolean;
  #sweepAt = 0;

  constructor(isCached: (key: unknown) => boolean) {
    this.#isCached = isCached;
  }

  /** The result at `key` is a new one, made in `scope`. */
  renew(key: unknown, scope: Owner | undefined): void {
    this.forget(key);
    if (scope) this.open.set(key, { scope, users: new Set() });
    this.use(key);
    // A cache does not say what it drops.
    if (this.open.size > this.#sweepAt) this.sweep();
  }

  /** The current scope has been given the result at `key`. */
  use(key: unknown): void {
    const [lease, user] = [this.open.get(key), owner];
    // There is no telling when a caller with no scope has done with it.
    if (!user) this.open.delete(key);
    if (!lease || !user || lease.users.has(user)) return;
    lease.users.add(user);
    addCleanup(user, () => lease.users.delete(user) && endIfUnused(lease));
  }

  sweep(): void {
    for (const key of this.open.keys()) if (!this.#isCached(key)) this.forget(key);
    this.#sweepAt = this.open.size * 2;
  }

  forget(key: unknown): void {
    const lease = this.open.get(key);
    if (!lease) return;
    this.open.delete(key);
    lease.isForgotten = true;
    batch(() => endIfUnused(lease));
  }
}

function endIfUnused({ scope, users, isForgotten }: Lease): void {
  if (isForgotten && !users.size) dispose(scope);
}

// Keeps the results of a memoized method apart for each `this`, its "receiver".
//
// The first receiver's results have the plain keys, which `storageCache` can find again after a reload. The keys of any
// other receiver also hold that receiver's identity.

import { cacheKeyOf, identityKeyOf } from "./key.js";
import { Lru } from "./lru.js";

/**
 * Whether `fn` can depend on its receiver. Most functions cannot, and must share results however they are called, as in
 * `props.load(1)`. Only the source text can say: a function that is no arrow function needs `this` or `super` for that.
 */
export function readsThis(fn: unknown): boolean {
  const source = String(fn);
  return /\b(this|super)\b/.test(source) && !/^(async\s*)?(\(|[\w$]+\s*=>)/.test(source);
}

export class ReceiverKeys {
  #first: { identity: unknown } | undefined;
  /** Maps each key of a later receiver to its plain key. */
  readonly #plainKeys: Lru<unknown, unknown>;
  readonly #forget: (key: unknown) => unknown;

  /** `forget` removes the result at a key from the cache, which holds at most `max` results. */
  constructor(max: number | undefined, forget: (key: unknown) => unknown) {
    this.#plainKeys = new Lru({ max });
    this.#forget = forget;
  }

  /** Returns the key of a call on `receiver` whose arguments have `plainKey`. */
  keyFor(receiver: unknown, plainKey: unknown): unknown {
    const identity = Object(receiver) === receiver ? identityKeyOf(receiver as object) : cacheKeyOf([receiver]);
    this.#first ??= { identity };
    if (Object.is(identity, this.#first.identity)) return plainKey;
    const key = cacheKeyOf([identityKeyOf(this), identity, plainKey]);
    // `keysFor` could not have found a key that this list had dropped, so its result may have missed a `delete`.
    if (!this.#plainKeys.has(key)) this.#forget(key);
    this.#plainKeys.set(key, plainKey);
    return key;
  }

  /** Returns the keys that later receivers have for `plainKey`. */
  keysFor(plainKey: unknown): unknown[] {
    return [...this.#plainKeys].flatMap(([key, plain]) => (Object.is(plain, plainKey) ? [key] : []));
  }
}

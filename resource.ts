// Asynchronous data as signals.

import { expectFunction } from "./internal/base/errors.js";
import { toSignal } from "./internal/reactive/values.js";
import {
  batch,
  computed,
  effect,
  type Live,
  onCleanup,
  type ReadonlySignal,
  type Signal,
  signal,
  untrack,
} from "./signals.js";

export interface Resource<T> {
  /** The latest result. It stays while the next one loads, and may be written for an optimistic update. */
  data: Signal<T | undefined>;
  /** What the latest fetch threw, or `undefined`. */
  error: ReadonlySignal<unknown>;
  loading: ReadonlySignal<boolean>;
  /** Fetches again. Resolves, and never rejects, when loading ends. */
  refetch(): Promise<void>;
}

export type Fetcher<Input, T> = (input: Input, context: { signal: AbortSignal }) => T | PromiseLike<T>;

/** Fetches now. The fetch is aborted when the current scope ends. */
export function resource<T>(fetcher: Fetcher<undefined, T>): Resource<T>;
/** Fetches for each value of `source`; the latest wins. Idle and empty while that is `null`, `undefined` or `false`. */
export function resource<Input, T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
): Resource<T>;
export function resource<T>(source: unknown, second?: Fetcher<never, T>): Resource<T> {
  const fetcher = (second ?? source) as Fetcher<unknown, T>;
  expectFunction("resource", fetcher);
  // A function that gives the same input again must not fetch again.
  const input = second && toSignal(source);
  const data = signal<T>();
  const error = signal<unknown>();
  const loading = signal(false);
  const attempts = signal(0);
  const waiting: (() => void)[] = [];
  let ended = false;

  const finish = (change?: () => void) =>
    batch(() => {
      for (const resolve of waiting.splice(0)) resolve();
      change?.();
      loading.set(false);
    });
  const fail = (reason: unknown) =>
    finish(() => error.set(reason ?? new Error("resource(): the fetcher failed and gave no reason")));

  onCleanup(() => {
    ended = true;
    finish();
  });
  effect(() => {
    attempts.get();
    error.set(undefined);
    try {
      const value = input?.get();
      if (second && (value == null || value === false)) return finish(() => data.set(undefined));
      const controller = new AbortController();
      let open = true;
      const settle = (change: () => void) => {
        if (!open) return;
        open = false;
        change();
      };
      loading.set(true);
      Promise.resolve(untrack(() => fetcher(value, { signal: controller.signal }))).then(
        (result) => settle(() => finish(() => data.set(result))),
        (reason) => settle(() => fail(reason)),
      );
      return () => settle(() => controller.abort());
    } catch (reason) {
      return fail(reason);
    }
  });

  const refetch = () =>
    new Promise<void>((resolve) => {
      if (ended) return resolve();
      waiting.push(resolve);
      attempts.update((count) => count + 1);
    });
  return { data, error: computed(() => error.get()), loading: computed(() => loading.get()), refetch };
}

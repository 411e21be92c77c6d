// Asynchronous work as signals: `resource` loads, `action` saves, and `optimistic` shows a save before it ends.

import { expectFunction, expectOptions } from "./internal/base/errors.js";
import { cacheKeyOf } from "./internal/data/cache/key.js";
import { TRY_PAUSE, type TryPause } from "./internal/data/cache/pause.js";
import { dev } from "./internal/data/dev.js";
import { findProvision } from "./internal/reactive/context.js";
import { FetchedSignal } from "./internal/reactive/fetched.js";
import { loggedBatch } from "./internal/reactive/logged-batch.js";
import { owner } from "./internal/reactive/scope.js";
import { toSignal, Writable } from "./internal/reactive/values.js";
import {
  computed,
  effect,
  type Live,
  onCleanup,
  type ReadonlySignal,
  type Signal,
  signal,
  untrack,
} from "./signals.js";

export { optimistic } from "./internal/data/fetching/optimistic.js";

/** `Empty` is what `data` holds before the first result, if that is not a `T`. */
export interface Resource<T, Empty = undefined> {
  /** The latest result. It stays while the next one loads, and through a failed fetch of the same input. */
  data: Signal<T | Empty>;
  /** What the latest fetch threw, or `undefined`. */
  error: ReadonlySignal<unknown>;
  loading: ReadonlySignal<boolean>;
  /** Fetches again. Resolves, and never rejects, when loading ends. */
  refetch(): Promise<void>;
}

export type Fetcher<Input, T> = (input: Input, context: { signal: AbortSignal }) => T | PromiseLike<T>;

/** `initial` is what the fetcher gives, or else one of these, which then stays in the type of `data`. */
type Nullish = null | undefined;

export interface ResourceOptions<T> {
  /** What `data` holds until the first result, and while idle. */
  initial: T;
  /** `true` keeps the old `data` when the fetch for a new input fails. By default, `data` then returns to `initial`. */
  keepOnError?: boolean | undefined;
}

/** The options of a resource whose `data` starts as `undefined`. */
interface OptionsWithoutInitial {
  initial?: never;
  /** `true` keeps the old `data` when the fetch for a new input fails. By default, `data` then returns to `undefined`. */
  keepOnError: boolean | undefined;
}

/** The record of a resource that is idle, or whose source has thrown. */
const NO_INPUT = {};

/** Fetches now. The fetch is aborted when the current scope ends. */
export function resource<T>(fetcher: Fetcher<undefined, T>): Resource<T>;
/**
 * Fetches for each value of `source`; the latest wins. Idle and empty while that is `null`, `undefined` or `false`.
 *
 * @example
 * const user = resource(id, (id, { signal }) => fetchJson<User>(`/api/users/${id}`, { signal }));
 */
export function resource<Input, T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
): Resource<T>;
/** Fetches now. With no source there is no new input, so a failure always keeps `data`. */
export function resource<T>(fetcher: Fetcher<undefined, T>, options: OptionsWithoutInitial): Resource<T>;
/** Fetches for each value of `source`. With `keepOnError`, `data` stays when the fetch for a new value fails. */
export function resource<Input, T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
  options: OptionsWithoutInitial,
): Resource<T>;
/** Fetches now. `data` is `initial` until the result comes. */
export function resource<T, Initial = T>(
  fetcher: Fetcher<undefined, T>,
  options: ResourceOptions<NoInfer<T> | (Initial & Nullish)>,
): Resource<T, Extract<Initial, Nullish>>;
/** Fetches for each value of `source`. `data` is `initial` until the first result, and while idle. */
export function resource<Input, T, Initial = T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
  options: ResourceOptions<NoInfer<T> | (Initial & Nullish)>,
): Resource<T, Extract<Initial, Nullish>>;
export function resource<T>(first: unknown, second?: unknown, third?: unknown): Resource<T> {
  const hasSource = typeof second === "function" || third !== undefined;
  const fetcher = (hasSource ? second : first) as Fetcher<unknown, T>;
  const options = (hasSource ? third : second) ?? {};
  expectOptions("resource", options, ["initial", "keepOnError"]);
  expectFunction("resource", fetcher);
  const { initial, keepOnError } = options as Partial<ResourceOptions<T>>;
  // A function that gives the same input again must not fetch again.
  const input = hasSource ? toSignal(first) : undefined;
  const attempts = signal(0);
  const refresh = () => loggedBatch(() => attempts.update((count) => count + 1));
  const data = new FetchedSignal(initial, { saves: new Map(), refresh });
  const error = new Writable<unknown>(undefined);
  const loading = new Writable(false);
  const waiting: (() => void)[] = [];
  const tryPause = findProvision(TRY_PAUSE)?.value as TryPause | undefined;
  let lastAttempt: number | undefined;

  const finish = (change?: () => void) =>
    loggedBatch(() => {
      for (const resolve of waiting.splice(0)) resolve();
      change?.();
      loading.set(false);
    });
  const succeed = (record: unknown, result: T) => finish(() => data.showRecord(record, result));
  const fail = (record: unknown, reason: unknown) =>
    finish(() => {
      if (!keepOnError && !Object.is(record, data.record)) data.showRecord(record, initial);
      error.set(reason ?? new Error("resource(): the fetcher failed and gave no reason"));
    });

  if (owner) {
    onCleanup(() => {
      data.dataSource.isDisposed = true;
      finish();
    });
  }
  effect(() => {
    const isForSource = attempts.get() === lastAttempt && !waiting.length;
    lastAttempt = attempts.peek();
    error.set(undefined);
    if (isForSource && tryPause?.([data, error, loading], refresh)) return loading.set(true);
    let record: unknown = NO_INPUT;
    try {
      const value = input?.get();
      if (input && (value == null || value === false)) return finish(() => data.showRecord(NO_INPUT, initial));
      record = untrack(() => cacheKeyOf([value]));
      // A save that comes before the first result is for the record that is on its way.
      if (data.value === initial && !data.dataSource.saves.size) data.record = record;
      const controller = new AbortController();
      let open = true;
      const settle = (change: () => void) => {
        if (!open) return;
        open = false;
        change();
      };
      loading.set(true);
      Promise.resolve(untrack(() => fetcher(value, { signal: controller.signal }))).then(
        (result) => settle(() => succeed(record, result)),
        (reason) => settle(() => fail(record, reason)),
      );
      return () => settle(() => controller.abort());
    } catch (reason) {
      return fail(record, reason);
    }
  });

  const refetch = () => {
    if (!data.dataSource.isDisposed) return new Promise<void>((resolve) => waiting.push(resolve) && refresh());
    dev?.warnOfEndedResource();
    return Promise.resolve();
  };
  return { data, error: computed(() => error.get()), loading: computed(() => loading.get()), refetch };
}

export interface Action<A extends unknown[], T> {
  /** Resolves to the result, or to `undefined` on failure. It never rejects. */
  (...args: A): Promise<T | undefined>;
  /** Whether any call is in flight. */
  pending: ReadonlySignal<boolean>;
  /** What a call threw, or `undefined`. The next call clears it. */
  error: ReadonlySignal<unknown>;
}

/**
 * Wraps a save, so that a view can show that it is under way and how it failed. `fn` runs at once, untracked.
 *
 * @example
 * const save = action((title: string) => fetchJson("/api/notes", { json: { title } }));
 * <button disabled={save.pending} onclick={() => save("Oil the levers")}>Save</button>;
 */
export function action<A extends unknown[], T>(fn: (...args: A) => T): Action<A, Awaited<T>> {
  expectFunction("action", fn);
  const inFlight = signal(0);
  const error = signal<unknown>();

  function report(step: 1 | -1, failure: unknown): void {
    loggedBatch(() => {
      inFlight.update((count) => count + step);
      error.set(failure);
    });
  }

  async function call(this: unknown, ...args: A): Promise<Awaited<T> | undefined> {
    report(1, undefined);
    try {
      const result = await untrack(() => fn.apply(this, args));
      // Another call's failure stays.
      report(-1, error.peek());
      return result;
    } catch (reason) {
      dev?.checkFailure(reason);
      report(-1, reason ?? new Error("action(): the function failed and gave no reason"));
      return undefined;
    }
  }
  return Object.assign(call, { pending: computed(() => inFlight.get() > 0), error: computed(() => error.get()) });
}

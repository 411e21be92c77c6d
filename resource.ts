// Asynchronous work as signals. `resource` loads data, `action` tracks a save, and `optimistic` shows the result of a
// save before the save finishes.

import { reportCaught } from "./internal/base/caught.js";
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

export { type Action, action } from "./internal/data/fetching/action.js";
export { optimistic } from "./internal/data/fetching/optimistic.js";

/** The state of a fetch, as signals. `Empty` is the type of `data` before the first result, if that is not a `T`. */
export interface Resource<T, Empty = undefined> {
  /** The latest result. It is kept while the next result loads, and when a refetch of the same input fails. */
  data: Signal<T | Empty>;
  /** What the latest fetch threw, or `undefined`. */
  error: ReadonlySignal<unknown>;
  /** Whether a fetch is in progress. */
  loading: ReadonlySignal<boolean>;
  /** Fetches again. The promise resolves when loading ends, and never rejects. */
  refetch(): Promise<void>;
}

/** Loads the data for `input`. `signal` aborts when a newer fetch starts or the resource is disposed. */
export type Fetcher<Input, T> = (input: Input, context: { signal: AbortSignal }) => T | PromiseLike<T>;

/** `initial` may be `null` or `undefined` even if the fetcher's result may not. The type of `data` then includes it. */
type Nullish = null | undefined;

export interface ResourceOptions<T> {
  /** The value of `data` until the first result, and while the source is `null`, `undefined` or `false`. */
  initial: T;
  /** If `true`, keeps the old `data` when the fetch for a new input fails. By default, `data` resets to `initial`. */
  keepOnError?: boolean | undefined;
}

/** The options of a resource whose `data` starts as `undefined`. */
interface OptionsWithoutInitial {
  initial?: never;
  /** If `true`, keeps the old `data` when the fetch for a new input fails. By default, `data` resets to `undefined`. */
  keepOnError: boolean | undefined;
}

/**
 * A `record` is the cache key of the input that `data` belongs to. `NO_INPUT` takes its place while the resource is
 * idle, or when the source has thrown.
 */
const NO_INPUT = {};

/** Calls `fetcher` immediately and tracks its result. The fetch is aborted when the current scope is disposed. */
export function resource<T>(fetcher: Fetcher<undefined, T>): Resource<T>;
/**
 * Calls `fetcher` for each value of `source`, and aborts the previous fetch. While `source` is `null`, `undefined` or
 * `false`, the resource is idle: it does not fetch, and `data` is `undefined`.
 *
 * @example
 * const user = resource(id, (id, { signal }) => fetchJson<User>(`/api/users/${id}`, { signal }));
 */
export function resource<Input, T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
): Resource<T>;
/** Calls `fetcher` immediately. Without a source the input never changes, so a failed fetch always keeps `data`. */
export function resource<T>(fetcher: Fetcher<undefined, T>, options: OptionsWithoutInitial): Resource<T>;
/** Calls `fetcher` for each value of `source`. With `keepOnError`, `data` is kept if a new value's fetch fails. */
export function resource<Input, T>(
  source: Live<Input>,
  fetcher: Fetcher<Exclude<Input, null | undefined | false>, T>,
  options: OptionsWithoutInitial,
): Resource<T>;
/** Calls `fetcher` immediately. `data` is `initial` until the first result. */
export function resource<T, Initial = T>(
  fetcher: Fetcher<undefined, T>,
  options: ResourceOptions<NoInfer<T> | (Initial & Nullish)>,
): Resource<T, Extract<Initial, Nullish>>;
/**
 * Calls `fetcher` for each value of `source`. `data` is `initial` until the first result, and while `source` is `null`,
 * `undefined` or `false`.
 */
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
  // A source function is wrapped in a computed, so that returning the same input again does not fetch again.
  const input = hasSource ? toSignal(first) : undefined;
  const refreshCount = signal(0);
  const refresh = () => loggedBatch(() => refreshCount.update((count) => count + 1));
  const data = new FetchedSignal(initial, { saves: new Map(), refresh });
  const error = new Writable<unknown>(undefined);
  const loading = new Writable(false);
  const refetchResolvers: (() => void)[] = [];
  const tryPause = findProvision(TRY_PAUSE)?.value as TryPause | undefined;
  let lastRefreshCount: number | undefined;

  const finish = (change?: () => void) =>
    loggedBatch(() => {
      for (const resolve of refetchResolvers.splice(0)) resolve();
      change?.();
      loading.set(false);
    });
  const succeed = (record: unknown, result: T) => finish(() => data.showRecord(record, result));
  const fail = (record: unknown, reason: unknown) =>
    finish(() => {
      if (!keepOnError && !Object.is(record, data.recordKey)) data.showRecord(record, initial);
      const failure = reason ?? new Error("resource(): the fetcher failed and gave no reason");
      reportCaught?.(failure, "resource");
      error.set(failure);
    });

  if (owner) {
    onCleanup(() => {
      data.dataSource.isDisposed = true;
      finish();
    });
  }
  effect(() => {
    // A resource that `memoize` has evicted may pause when its source changes, but never for an explicit refresh.
    const isSourceChange = refreshCount.get() === lastRefreshCount && !refetchResolvers.length;
    lastRefreshCount = refreshCount.peek();
    error.set(undefined);
    if (isSourceChange && tryPause?.([data, error, loading], refresh)) return loading.set(true);
    let record: unknown = NO_INPUT;
    try {
      const value = input?.get();
      if (input && (value == null || value === false)) return finish(() => data.showRecord(NO_INPUT, initial));
      record = untrack(() => cacheKeyOf([value]));
      // An optimistic save that starts before the first result belongs to the input that is being fetched.
      if (data.value === initial && !data.dataSource.saves.size) data.recordKey = record;
      const controller = new AbortController();
      let isPending = true;
      const settle = (change: () => void) => {
        if (!isPending) return;
        isPending = false;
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
    if (!data.dataSource.isDisposed) return new Promise<void>((resolve) => refetchResolvers.push(resolve) && refresh());
    dev?.warnOfDisposedResource();
    return Promise.resolve();
  };
  return { data, error: computed(() => error.get()), loading: computed(() => loading.get()), refetch };
}

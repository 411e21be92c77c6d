// The fetch loop behind `resource` and `infiniteResource`: it fetches for each input, and the latest fetch wins.

import { checkOptions, expectFunction } from "../../base/errors.js";
import { FetchedSignal } from "../../reactive/fetched.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { computed, effect, onCleanup, signal, untrack } from "../../reactive/primitives.js";
import { owner } from "../../reactive/scope.js";
import type { ReadonlySignal, Signal } from "../../reactive/types.js";
import { toSignal, Writable } from "../../reactive/values.js";
import { cacheKeyOf } from "../cache/key.js";
import { dev } from "../dev.js";
import { createFailures } from "../failures.js";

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

/**
 * A `record` is the cache key of the input that `data` belongs to. `NO_INPUT` takes its place while the resource is
 * idle, or when the source has thrown.
 */
const NO_INPUT = {};

/** Validates the arguments `(source?, fetcher, options?)` of the function named `caller`, and separates them. */
export function splitArguments(caller: "resource" | "infiniteResource", [first, second, third]: unknown[]) {
  const hasSource = typeof second === "function" || third !== undefined;
  const fetcher = hasSource ? second : first;
  const options = (hasSource ? third : second) ?? {};
  checkOptions(caller, options);
  expectFunction(caller, fetcher);
  // A source function is wrapped in a computed, so that returning the same input again does not fetch again.
  return { input: hasSource ? toSignal(first) : undefined, fetcher, options };
}

interface ResourceConfig<T, Result> {
  input: ReadonlySignal<unknown> | undefined;
  initial: T;
  /** Starts a fetch. `record` is the cache key of `value`, which is the input. */
  load(value: unknown, record: unknown, signal: AbortSignal): Result | PromiseLike<Result>;
  /**
   * Applies the result of the latest fetch, and returns whether to fetch again instead of finishing. `writesAtStart` is
   * the argument for `data.dropsResult`. By default, the result becomes `data` unless it is dropped.
   */
  show?(record: unknown, result: Result, writesAtStart: number): boolean;
  /** Called when the source has no input to fetch for. */
  onIdle?(): void;
  /** Receives the resource's `data` before the first fetch starts. */
  setUp?(data: FetchedSignal<T>): void;
}

/** Creates a resource. `whenLoaded` returns a promise that resolves when loading next ends. */
export function createResource<T, Result = T>({
  input,
  initial,
  load,
  show,
  onIdle,
  setUp,
}: ResourceConfig<T, Result>): {
  resource: Resource<T, never>;
  whenLoaded(): Promise<void>;
} {
  const refreshCount = signal(0);
  const refresh = () => loggedBatch(() => refreshCount.update((count) => count + 1));
  const data = new FetchedSignal(initial, { saves: new Map(), refresh, isFetching: (): boolean => loading.value });
  const error = new Writable<unknown>(undefined);
  const failures = createFailures("resource", () => error.get());
  const loading = new Writable(false);
  const refetchResolvers: (() => void)[] = [];

  const finish = (change?: () => void) =>
    loggedBatch(() => {
      for (const resolve of refetchResolvers.splice(0)) resolve();
      change?.();
      loading.set(false);
    });
  const showWhole = (record: unknown, result: Result, writesAtStart: number) => {
    const isDropped = data.dropsResult(record, writesAtStart);
    if (!isDropped) data.showRecord(record, result as unknown as T);
    return isDropped;
  };
  const succeed = (...outcome: Parameters<typeof showWhole>) =>
    loggedBatch(() => ((show ?? showWhole)(...outcome) ? data.dataSource.refresh() : finish()));
  const fail = (record: unknown, reason: unknown) =>
    finish(() => {
      if (!Object.is(record, data.recordKey)) data.showRecord(record, initial);
      const failure = reason ?? new Error("resource(): the fetcher failed and gave no reason");
      failures.report(failure);
      error.set(failure);
    });

  setUp?.(data);
  if (owner) {
    onCleanup(() => {
      data.dataSource.isDisposed = true;
      finish();
    });
  }
  effect(() => {
    refreshCount.get();
    error.set(undefined);
    let record: unknown = NO_INPUT;
    try {
      const value = input?.get();
      if (input && (value == null || value === false))
        return finish(() => {
          onIdle?.();
          data.showRecord(NO_INPUT, initial);
        });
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
      const fetched = untrack(() => load(value, record, controller.signal));
      const { writes } = data;
      Promise.resolve(fetched).then(
        (result) => settle(() => succeed(record, result, writes)),
        (reason) => settle(() => fail(record, reason)),
      );
      return () => settle(() => controller.abort());
    } catch (reason) {
      if (record === NO_INPUT) onIdle?.();
      return fail(record, reason);
    }
  });

  const whenLoaded = () => new Promise<void>((resolve) => refetchResolvers.push(resolve));
  const refetch = () => {
    if (!data.dataSource.isDisposed) {
      const loaded = whenLoaded();
      refresh();
      return loaded;
    }
    dev?.warnOfDisposedResource();
    return Promise.resolve();
  };
  const resource = { data, error: failures.error, loading: computed(() => loading.get()), refetch };
  return { resource, whenLoaded };
}

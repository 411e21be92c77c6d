// Asynchronous work as signals. `resource` loads data, `infiniteResource` loads a list page by page, `action` tracks a save, and `optimistic` shows the result of a
// save before the save finishes.

import { createResource, type Fetcher, type Resource, splitArguments } from "./internal/data/fetching/resource.js";
import type { Live } from "./signals.js";

export { type Action, action } from "./internal/data/fetching/action.js";
export {
  type InfiniteFetcher,
  type InfiniteOptions,
  type InfinitePage,
  type InfiniteResource,
  infiniteResource,
} from "./internal/data/fetching/infinite.js";
export { type OptimisticOptions, optimistic } from "./internal/data/fetching/optimistic.js";
export type { Fetcher, Resource };

/** `initial` may be `null` or `undefined` even if the fetcher's result may not. The type of `data` then includes it. */
type Nullish = null | undefined;

/** The options of `resource`. */
export interface ResourceOptions<T> {
  /** The value of `data` until the first result, and while the source is `null`, `undefined` or `false`. */
  initial: T;
}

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
export function resource<T>(...args: unknown[]): Resource<T> {
  const { input, fetcher, options } = splitArguments("resource", args);
  const { initial } = options as Partial<ResourceOptions<T>>;
  const { resource } = createResource<T | undefined>({
    input,
    initial,
    load: (value, _record, signal) => (fetcher as Fetcher<unknown, T>)(value, { signal }),
  });
  return resource as Resource<T>;
}

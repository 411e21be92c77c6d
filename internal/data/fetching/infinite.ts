// `infiniteResource`: a resource whose data is a list that is fetched page by page.
//
// Each fetch is one of two kinds. An "append" gets the next page, and adds it to whatever `data` holds by then. A
// "reload" gets the pages from the first on, and replaces `data` when all have arrived.

import { expectFunction, invalidArgument } from "../../base/errors.js";
import type { FetchedSignal, PendingSaves } from "../../reactive/fetched.js";
import { computed } from "../../reactive/primitives.js";
import type { Live, ReadonlySignal, Signal } from "../../reactive/types.js";
import { Writable } from "../../reactive/values.js";
import { FeedLedger, type FetchedPage } from "./feed-ledger.js";
import { createResource, splitArguments } from "./resource.js";

/** One page of a list. A `next` of `null` or `undefined` means that the page is the last. */
export interface InfinitePage<Item, Cursor> {
  items: readonly Item[];
  next?: Cursor | null | undefined;
}

/** Loads the page at `cursor` for `input`. `signal` aborts when a newer fetch starts or the resource is disposed. */
export type InfiniteFetcher<Input, Item, Cursor> = (
  input: Input,
  context: { cursor: Cursor; signal: AbortSignal },
) => InfinitePage<Item, NoInfer<Cursor>> | PromiseLike<InfinitePage<Item, NoInfer<Cursor>>>;

/** The options of `infiniteResource`. */
export interface InfiniteOptions<Item, Cursor> {
  /** The cursor of the first page. The default is `undefined`. */
  cursor?: Cursor;
  /** Says which item is which, here and in `optimistic`. The default is the item's `id`, `_id` or `uuid`. */
  key?: ((item: Item) => unknown) | undefined;
}

/** A list that is fetched page by page, as signals. */
export interface InfiniteResource<Item> {
  /** All the items so far. */
  data: Signal<Item[]>;
  /** What the latest fetch threw, or `undefined`. */
  error: ReadonlySignal<unknown>;
  /** Whether a fetch is in progress. */
  loading: ReadonlySignal<boolean>;
  /** False once the last page has been loaded, and while the source is `null`, `undefined` or `false`. */
  hasMore: ReadonlySignal<boolean>;
  /** Fetches the next page. Calls during a fetch share that fetch. The promise never rejects. */
  loadMore(): Promise<void>;
  /** Fetches the loaded pages again, and replaces them together. The promise never rejects. */
  refetch(): Promise<void>;
}

/** How much of one input's list has been loaded. */
interface Progress {
  ledger: FeedLedger;
  hasMore: boolean;
}

interface FetchKind {
  isAppend: boolean;
  /** The fetch includes a page that `loadMore` asked for. */
  addsPage: boolean;
}

interface LoadedPages extends FetchKind {
  /** The index of the first of `pages`. */
  start: number;
  pages: FetchedPage[];
  next: unknown;
  /** For an append: how many removed rows the fetch has made up for, by starting some pages back. */
  removed: number;
}

const NO_ROWS: readonly unknown[] = [];

/** TypeScript cannot infer a callback's argument from its result, so without the option a cursor may be anything. */
// biome-ignore lint/suspicious/noExplicitAny: `unknown` could not be passed on to a typed function
type UnknownCursor = any;

/**
 * Fetches a list page by page. The fetcher resolves to `{ items, next }`, where `next` is the cursor of the next page.
 * @example
 * const posts = infiniteResource((_, { cursor, signal }) => fetchPosts(cursor, signal), { cursor: 0 });
 * <button onclick={posts.loadMore}>Load more</button>;
 */
export function infiniteResource<Item, Cursor = UnknownCursor>(
  fetcher: InfiniteFetcher<undefined, Item, Cursor>,
  options?: InfiniteOptions<Item, Cursor>,
): InfiniteResource<Item>;
/** Fetches a list page by page, and starts again for each value of `source`. */
export function infiniteResource<Input, Item, Cursor = UnknownCursor>(
  source: Live<Input>,
  fetcher: InfiniteFetcher<Exclude<Input, null | undefined | false>, Item, Cursor>,
  options?: InfiniteOptions<Item, Cursor>,
): InfiniteResource<Item>;
export function infiniteResource(...args: unknown[]): InfiniteResource<unknown> {
  const { input, fetcher, options } = splitArguments("infiniteResource", args);
  const { cursor, key } = options as InfiniteOptions<unknown, unknown>;
  if (key !== undefined) expectFunction("infiniteResource", key);
  /** `undefined` while the resource is idle. */
  const progress = new Writable<Progress | undefined>(undefined);
  /** The progress of each list that was left during a save. Coming back to that list shows its items again. */
  const progressOfSaves = new WeakMap<PendingSaves, Progress>();
  let data!: FetchedSignal<unknown[]>;
  /** The reasons for the next fetch. They are cleared when it starts. */
  let requested: { more?: boolean; reload?: boolean } = {};
  /** The fetch in progress. */
  let current: FetchKind | undefined;

  function leaveList(): void {
    const saves = data.dataSource.saves.get(data.recordKey);
    if (saves && progress.value) progressOfSaves.set(saves, progress.value);
    progress.set(undefined);
    [requested, current] = [{}, undefined];
  }

  async function load(value: unknown, record: unknown, signal: AbortSignal): Promise<LoadedPages> {
    const { saves } = data.dataSource;
    if (!progress.value || !Object.is(record, data.recordKey)) {
      leaveList();
      data.showRecord(record, []);
      progress.set(progressOfSaves.get(saves.get(record)!) ?? { ledger: new FeedLedger(cursor, key), hasMore: true });
    }
    const { ledger, hasMore } = progress.value!;
    const loadedCount = ledger.pages.length;
    const changes = ledger.compare(data.value);
    // During a save, nobody knows whether the server has deleted a row yet. `append` asks for a reload instead.
    const removed = saves.has(record) ? 0 : changes.removed;
    const start = requested.more && !requested.reload && loadedCount ? ledger.rewind(removed) : undefined;
    // A reload that replaces a `loadMore` also gets that call's page.
    const own = { isAppend: start !== undefined, addsPage: !!(requested.more || current?.addsPage) };
    [requested, current] = [{}, own];
    const loaded = { start: start ?? 0, pages: [] as FetchedPage[], removed };
    let next = loaded.start < loadedCount ? ledger.pages[loaded.start]!.cursor : ledger.next;
    // A row that the app has added at the end may be on a page that has not been loaded, or did not exist before.
    const hasOwnEnd = !own.isAppend && changes.added > 0 && (!hasMore || ledger.endsWithOwnRow(data.value));
    let owedRows = hasOwnEnd ? (hasMore ? data.value.length : Infinity) : 0;
    const wantsMore = () => owedRows > 0 || loaded.start + loaded.pages.length < loadedCount + +own.addsPage;
    try {
      do {
        const page = await (fetcher as InfiniteFetcher<unknown, unknown, unknown>)(value, { cursor: next, signal });
        if (!Array.isArray(page?.items))
          throw invalidArgument("infiniteResource", page, "the fetcher to return { items, next }");
        loaded.pages.push({ cursor: next, items: page.items });
        next = page.next;
        owedRows -= page.items.length || 1;
      } while (next != null && wantsMore() && !signal.aborted);
      return { ...loaded, ...own, next };
    } finally {
      if (current === own) current = undefined;
    }
  }

  /** Returns whether to reload. */
  function show(record: unknown, loaded: LoadedPages, writesAtStart: number): boolean {
    const saves = data.dataSource.saves.get(record);
    if (loaded.isAppend) return append(record, loaded, saves);
    const isDropped = data.dropsResult(record, writesAtStart);
    const ledger = new FeedLedger(loaded.next, key);
    // A reload is not shown during a save. The old progress still describes `data`, and the next reload owes the page.
    if (isDropped || saves) requested.more = loaded.addsPage;
    else progress.set({ ledger, hasMore: loaded.next != null });
    if (!isDropped) data.showRecord(record, ledger.add(NO_ROWS, 0, loaded.pages)(NO_ROWS));
    return isDropped;
  }

  function append(record: unknown, loaded: LoadedPages, saves: PendingSaves | undefined): boolean {
    const { ledger } = progress.value!;
    const { removed } = ledger.compare(data.value);
    const addRows = ledger.add(data.value, loaded.start, loaded.pages);
    ledger.next = loaded.next;
    progress.set({ ledger, hasMore: loaded.next != null });
    if (saves) saves.addWrite((items) => addRows(items as unknown[]));
    else data.showRecord(record, addRows(data.value));
    // If the server deleted a row while these pages were fetched, they may have skipped a row.
    const mayHaveSkipped = removed > loaded.removed;
    if (mayHaveSkipped && saves) saves.needsRefetch = true;
    return mayHaveSkipped && !saves;
  }

  const withReload =
    <T>(refresh: () => T) =>
    () => {
      requested.reload = true;
      return refresh();
    };
  function setUp(signal: FetchedSignal<unknown[]>): void {
    data = signal;
    const { refresh, isFetching } = data.dataSource;
    // An append cannot overwrite a saved change, so `optimistic` need not replace it.
    Object.assign(data.dataSource, {
      key,
      refresh: withReload(refresh),
      isFetching: () => isFetching() && !current?.isAppend,
    });
  }

  const { resource, whenLoaded } = createResource({
    input,
    initial: [] as unknown[],
    load,
    show,
    onIdle: leaveList,
    setUp,
  });
  const hasMore = computed(() => {
    // This read resumes a resource that `memoize` has paused.
    resource.loading.get();
    return !!progress.get()?.hasMore;
  });
  function loadMore(): Promise<void> {
    if (resource.loading.peek()) {
      // A reload of the loaded pages would otherwise end without the page that this call asks for.
      if (current && progress.value?.ledger.pages.length && progress.value.hasMore) current.addsPage = true;
      return whenLoaded();
    }
    if (!hasMore.peek() || data.dataSource.isDisposed) return Promise.resolve();
    requested.more = true;
    return resource.refetch();
  }
  return { ...resource, hasMore, loadMore, refetch: withReload(resource.refetch) };
}

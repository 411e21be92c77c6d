// `infiniteResource`: a resource whose data is a list that is fetched page by page.
//
// Each fetch is one of two kinds. An "append" gets the next page, and adds it to whatever `data` holds by then. A
// "reload" gets the pages from the first on, and replaces `data` when all have arrived.

import { expectFunction, invalidArgument } from "../../base/errors.js";
import type { FetchedSignal, PendingSaves } from "../../reactive/fetched.js";
import { computed } from "../../reactive/primitives.js";
import type { Live, ReadonlySignal, Signal } from "../../reactive/types.js";
import { Writable } from "../../reactive/values.js";
import { type ItemKey, identityOf } from "./identity.js";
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
  /** Says which item is which, here and in `optimistic`. The default is the item's id, or else its contents. */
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
  pages: number;
  /** The cursor of the next page. */
  next: unknown;
  hasMore: boolean;
}

interface FetchKind {
  isAppend: boolean;
  /** The fetch includes a page that `loadMore` asked for. */
  addsPage: boolean;
}

interface LoadedPages extends Progress, FetchKind {
  lists: (readonly unknown[])[];
}

const IDLE: Progress = { pages: 0, next: undefined, hasMore: false };

/** Returns `items` followed by each page's items, leaving out those that an earlier page has. */
function joinPages(items: readonly unknown[], lists: LoadedPages["lists"], key: ItemKey | undefined): unknown[] {
  const joined = [...items];
  const known = new Set(items.map((item) => identityOf(item, key)));
  for (const list of lists) {
    const identities = list.map((item) => identityOf(item, key));
    for (const [index, item] of list.entries()) if (!known.has(identities[index])) joined.push(item);
    for (const identity of identities) known.add(identity);
  }
  return joined;
}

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
  const { input, fetcher, options } = splitArguments("infiniteResource", args, ["cursor", "key"]);
  const { cursor, key } = options as InfiniteOptions<unknown, unknown>;
  if (key !== undefined) expectFunction("infiniteResource", key);
  const start: Progress = { pages: 0, next: cursor, hasMore: true };
  const progress = new Writable(IDLE);
  /** The progress of each list that was left during a save. Coming back to that list shows its items again. */
  const progressOfSaves = new WeakMap<PendingSaves, Progress>();
  let data!: FetchedSignal<unknown[]>;
  /** The reasons for the next fetch. They are cleared when it starts. */
  let requested: { more?: boolean; reload?: boolean } = {};
  /** The fetch in progress. */
  let current: FetchKind | undefined;

  function leaveList(): void {
    const saves = data.dataSource.saves.get(data.recordKey);
    if (saves) progressOfSaves.set(saves, progress.value);
    progress.set(IDLE);
    [requested, current] = [{}, undefined];
  }

  async function load(value: unknown, record: unknown, signal: AbortSignal): Promise<LoadedPages> {
    if (progress.value === IDLE || !Object.is(record, data.recordKey)) {
      leaveList();
      data.showRecord(record, []);
      progress.set(progressOfSaves.get(data.dataSource.saves.get(record)!) ?? start);
    }
    const before = progress.value;
    const isAppend = !!requested.more && !requested.reload && before.pages > 0;
    // A reload that replaces a `loadMore` also gets that call's page.
    const own = { isAppend, addsPage: !!(requested.more || current?.addsPage) };
    [requested, current] = [{}, own];
    const loaded = { ...(isAppend ? before : start), lists: [] as LoadedPages["lists"] };
    try {
      do {
        const page = await (fetcher as InfiniteFetcher<unknown, unknown, unknown>)(value, {
          cursor: loaded.next,
          signal,
        });
        if (!Array.isArray(page?.items))
          throw invalidArgument("infiniteResource", page, "the fetcher to return { items, next }");
        loaded.lists.push(page.items);
        Object.assign(loaded, { pages: loaded.pages + 1, next: page.next, hasMore: page.next != null });
      } while (loaded.hasMore && loaded.pages < before.pages + +own.addsPage && !signal.aborted);
      return { ...loaded, ...own };
    } finally {
      if (current === own) current = undefined;
    }
  }

  function show(record: unknown, { isAppend, addsPage, lists, ...loaded }: LoadedPages): void {
    const saves = data.dataSource.saves.get(record);
    // During a save a reload is not shown. The old progress still describes `data`, and the next reload owes the page.
    if (isAppend || !saves) progress.set(loaded);
    else requested.more = addsPage;
    if (!isAppend) data.showRecord(record, joinPages([], lists, key));
    else if (!saves) data.set(joinPages(data.peek(), lists, key));
    else {
      // An item that a save is removing must not come back with the page.
      const base = saves.base as unknown[];
      const added = joinPages(base, lists, key).slice(base.length);
      saves.addWrite((items) => joinPages(items as unknown[], [added], key));
    }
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
    return progress.get().hasMore;
  });
  function loadMore(): Promise<void> {
    if (resource.loading.peek()) {
      // A reload of the loaded pages would otherwise end without the page that this call asks for.
      if (current && progress.value.pages && progress.value.hasMore) current.addsPage = true;
      return whenLoaded();
    }
    if (!hasMore.peek() || data.dataSource.isDisposed) return Promise.resolve();
    requested.more = true;
    return resource.refetch();
  }
  return { ...resource, hasMore, loadMore, refetch: withReload(resource.refetch) };
}

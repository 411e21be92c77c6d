// The `data` signal of a resource or a route. The app can write to it, but the server is the source of truth.
//
// Resources and routes follow the same rules, which `optimistic` relies on:
//
// - The signal's value belongs to one "record": the data for one input of the fetch, such as one user id. A record is
//   identified by a key that is derived from that input. The "shown" record is the one whose value the signal holds.
// - A fetched value is not shown while a save of the same record is in flight, because the value may or may not include
//   that save. The record's optimistic value is shown instead.
// - When the last save finishes, all fetches that started earlier are discarded, and a new fetch starts. If the
//   saves asked for no refetch, that happens only if a fetch has overlapped them.
// - If the app writes to the signal during a fetch of the shown record, the result is dropped and a new fetch starts.

import type { Signal } from "./types.js";
import { Writable } from "./values.js";

/** How many results in a row may be dropped. A fetcher that itself writes to the signal would otherwise never finish. */
const MAX_DROPS = 5;

/** The in-flight saves of one record. */
export interface PendingSaves {
  /**
   * The signal that holds the record's optimistic value. This is the signal that last showed the record, or a private
   * signal once that one has switched to another record.
   */
  target: Signal<unknown>;
  /** The value without the unsaved changes. */
  base: unknown;
  /** A save has asked for a refetch, or a fetched value has been held back. */
  needsRefetch?: boolean;
  /** Changes the value in a way that is kept, and applied again, when a save fails. */
  addWrite(apply: (value: unknown) => unknown): void;
  /** Called when `signal` stops showing the record. */
  detachFrom(signal: Signal<unknown>): void;
  /** Called when `signal` starts to show the record, in place of a fetched value. Returns the optimistic value. */
  attachTo(signal: Signal<unknown>): unknown;
}

/** The resource or route that fetches the data. It may outlive the signal, as a route outlives its view. */
export interface DataSource {
  /** The in-flight saves, by record. */
  saves: Map<unknown, PendingSaves>;
  /** Refetches, replacing any fetch in flight. If the refetch fails, the current data is kept. */
  refresh(): void;
  /** Whether a fetch is in flight whose result would replace the data. */
  isFetching(): boolean;
  /** The default for the `key` option of `optimistic`. */
  key?: ((item: never) => unknown) | undefined;
  /** Whether the source has been disposed, and so will not fetch again. */
  isDisposed?: boolean;
}

/** A writable signal that knows where its value was fetched from. */
export class FetchedSignal<T> extends Writable<T> {
  dataSource: DataSource;
  /** The key of the record that the current value belongs to. */
  recordKey: unknown;
  /** How many times the app has written to the signal. */
  writes = 0;
  #drops = 0;

  constructor(value: T, dataSource: DataSource) {
    super(value);
    this.dataSource = dataSource;
  }

  override set(value: T): void {
    this.writes++;
    super.set(value);
  }

  override mutate(fn: (draft: T) => unknown): void {
    this.writes++;
    super.mutate(fn);
  }

  /**
   * Whether to drop a fetch's result and fetch again, because the result may predate a write. `writesAtStart` is what
   * `writes` was when the fetch started. Call it once for each result.
   */
  dropsResult(recordKey: unknown, writesAtStart: number | undefined): boolean {
    const isOlder =
      writesAtStart !== this.writes && Object.is(recordKey, this.recordKey) && !this.dataSource.saves.has(recordKey);
    this.#drops = isOlder && this.#drops < MAX_DROPS ? this.#drops + 1 : 0;
    return this.#drops > 0;
  }

  /** Switches to a record. The value becomes `fetched`, or the optimistic value if the record is being saved. */
  showRecord(recordKey: unknown, fetched: T): void {
    const { saves } = this.dataSource;
    saves.get(this.recordKey)?.detachFrom(this);
    this.recordKey = recordKey;
    super.set(saves.has(recordKey) ? (saves.get(recordKey)!.attachTo(this) as T) : fetched);
  }
}

// The `data` of a resource or of a route: a writable signal that a server has the last word on.
//
// Both keep to the same rules, which `optimistic` relies on:
//
// - What it holds belongs to one record, which stands for the input of the fetch that gave it.
// - An answer for a record is not shown while a save of that record is in flight, since it may or may not hold that save.
//   What the saves have made of the record shows in its place.
// - When the last save ends, all fetches that began before are dropped for a new one.

import type { Signal } from "./types.js";
import { Writable } from "./values.js";

/** The saves of one record that are in flight. */
export interface PendingSaves {
  /** Holds the record with their changes: the signal that last showed it, or one of its own once that has moved on. */
  target: Signal<unknown>;
}

/** Where data comes from. It may outlast the signal, as a route does its view. */
export interface DataSource {
  saves: Map<unknown, PendingSaves>;
  /** Fetches again, in place of any fetch that is under way. If that fails, the data stays. */
  refresh(): void;
  /** It fetches no more. */
  isDisposed?: boolean;
}

export class FetchedSignal<T> extends Writable<T> {
  dataSource: DataSource;
  record: unknown;

  constructor(value: T, origin: DataSource) {
    super(value);
    this.dataSource = origin;
  }

  /** Shows `record`: as `answer` has it, unless it is being saved. */
  showRecord(record: unknown, answer: T): void {
    const [left, saving] = [this.record, record].map((key) => this.dataSource.saves.get(key));
    const value = saving ? (saving.target.peek() as T) : answer;
    if (left?.target === this) left.target = new Writable<unknown>(this.value);
    if (saving) saving.target = this;
    this.record = record;
    this.set(value);
  }
}

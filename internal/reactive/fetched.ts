// The `data` of a resource or of a route: a writable signal that a server has the last word on.
//
// Both keep to the same rules, which `optimistic` relies on:
//
// - What it holds belongs to one record, which stands for the input of the fetch that gave it.
// - An answer for a record is not shown while a save of that record is in flight, since it may or may not hold that save.
// - When the last save ends, all fetches that began before are dropped for a new one.

import { Writable } from "./values.js";

/** Where data comes from. It may outlast the signal, as a route does its view. */
export interface Origin {
  /** How many saves are in flight, for each record that has any. */
  saves: Map<unknown, number>;
  /** Fetches again, in place of any fetch that is under way. If that fails, the data stays. */
  refresh(): void;
}

export class Fetched<T> extends Writable<T> {
  origin: Origin;
  record: unknown;
  /** Counts the records that it has held, so that a save can tell whether its own is still the one. */
  turn = 0;

  constructor(value: T, origin: Origin) {
    super(value);
    this.origin = origin;
  }

  /** Whether an answer for `record` has to wait for a save, with nothing of that record to show meanwhile. */
  mustWait(record: unknown): boolean {
    return this.origin.saves.has(record) && !Object.is(record, this.record);
  }

  /** Shows the answer of a fetch, unless it overlaps a save. */
  take(record: unknown, value: T): void {
    if (!this.origin.saves.has(record) || !Object.is(record, this.record)) this.replace(record, value);
  }

  replace(record: unknown, value: T): void {
    this.record = record;
    this.turn++;
    this.set(value);
  }
}

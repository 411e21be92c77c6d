// The shapes of the dependency graph's nodes and edges. `graph.ts` explains how they are linked.

import type { Owner } from "./scope.js";

/** A node that can be read and tracked: a signal, a computed, or a trigger (see `triggers.ts`). */
export interface Source {
  flags: number;
  value: unknown;
  /**
   * Changes whenever readers should rerun. A computed uses a counter. A signal normally uses the value itself, so a
   * batch that restores the old value reruns nothing.
   */
  version: unknown;
  /** The id of the run that last read this source, so that reading it twice in a run creates only one edge. */
  lastReadRun: number;
  /** The first edge in the list of subscribed readers. `lastReader` is the last edge. */
  readers: Edge | undefined;
  lastReader: Edge | undefined;
  /** Called with `true` when the first reader subscribes, and with `false` when the last reader unsubscribes. */
  watch?(watched: boolean): void;
}

/** A node that tracks the sources it reads: an effect or a computed. */
export interface Observer extends Owner {
  flags: number;
  /** The first edge in the list of this observer's sources, which is in reading order. */
  sources: Edge | undefined;
  /** During a run, the edge of the latest read. During a check, the edge by which the check reached this observer. */
  cursor: Edge | undefined;
  /** The `globalVersion` at the last check. An unsubscribed computed skips its check if nothing was written since. */
  checkedAt: number;
}

/** A computed, which is both a source and an observer. */
export interface ComputedNode extends Source, Observer {
  version: number;
  equals: Equals;
  fn: () => unknown;
}

/** A dependency of `observer` on `source`. */
export interface Edge {
  source: Source;
  observer: Observer;
  /** The source's version when the observer last read it. */
  version: unknown;
  /** The next edge in `observer.sources`. */
  next: Edge | undefined;
  /** The previous edge in `source.readers`. */
  before: Edge | undefined;
  /** The next edge in `source.readers`. */
  after: Edge | undefined;
}

/** A signal's `equals` option. `false` treats every value as a change, and `undefined` means `Object.is`. */
export type Equals = ((previous: never, next: never) => boolean) | false | undefined;

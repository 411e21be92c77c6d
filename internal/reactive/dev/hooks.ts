// How the signals reach their diagnostics, which are built on the graph and so cannot be imported by it. In production
// nothing sets this.

import type { Signal } from "../types.js";

export interface Hooks {
  /** Names functions, and the methods of classes, whose frames in a stack are not the app's. */
  addLibraryFrames(...things: object[]): void;
  noteName(source: object, name: string | undefined): void;
  /** After a `get()`. */
  noteRead(source: object): void;
  /** After the read of a store's key. `find` gives the source that stands for it. */
  noteKeyRead(find: () => object): void;
  /** Before `source` gets a new value. */
  noteWrite(source: object, value: unknown): void;
  /** The next write is of a store's property, which changes from one value to another. */
  noteKeyChange(from: unknown, to: unknown): void;
  /** After the effects of the outermost batch have run. */
  noteFlush(): void;
  /** Does an `update`, and warns if it has changed the value in place and told no one. */
  update<T>(signal: Signal<T>, fn: (value: T) => T): void;
  warnOfText(source: object): void;
  warnOfNoScope(): void;
  /** Words for the signals that a runaway loop has been writing. */
  describeLoop(): string;
  noteTrace(): void;
  noteProvide(key: symbol, isScoped: boolean, replaces: boolean): void;
  /** Why `inject` found no provider. */
  explainMissing(key: symbol, advice: string): string;
}

export let dev: Hooks | undefined;

export function setHooks(hooks: Hooks): void {
  dev = hooks;
}

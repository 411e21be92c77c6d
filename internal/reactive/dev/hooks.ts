// The hooks through which the reactive core calls its development diagnostics, as `dev?.name(…)`. The diagnostics
// import the graph, so the graph cannot import them. `install.ts` sets the hooks in development.
//
// A "source" is anything that can be read and tracked, such as a signal or a computed. See `graph.ts`.

import type { Signal } from "../types.js";

export interface Hooks {
  /** Registers functions, and classes with their methods, as library code that warnings skip in a stack trace. */
  addLibraryFrames(...functions: object[]): void;
  /** Records the `name` option of a signal or computed. */
  noteOptions(source: object, options: { name?: string | undefined }): void;
  /** Called on each `get()` of a signal or computed. */
  noteRead(source: object): void;
  /** Called after a key of a store or selector is read. `getTrigger` returns the key's source (see `triggers.ts`). */
  noteKeyRead(getTrigger: () => object): void;
  /** Called before `source` is set to `value`. */
  noteWrite(source: object, value: unknown): void;
  /** Called before a store notifies the readers of a property, with the property's old and new values. */
  noteKeyChange(from: unknown, to: unknown): void;
  /** Called after the effects of the outermost batch have run. */
  noteFlush(): void;
  /** Performs `signal.update(fn)`, and warns if `fn` mutated the value in place so that no reader was notified. */
  update<T>(signal: Signal<T>, fn: (value: T) => T): void;
  /** Warns that a signal was converted to a string or a number instead of being read. */
  warnOfCoercion(source: object): void;
  /** Warns that `onCleanup` was called with no owner. */
  warnOfNoScope(): void;
  /** Returns the end of the infinite-loop error message, which lists the signals that the loop has been writing. */
  describeLoop(): string;
  /** Implements `trace()`. */
  noteTrace(): void;
  /** Called by `provide`. `replaces` is whether `key` already has a different app-wide value. */
  noteProvide(key: symbol, isScoped: boolean, replaces: boolean): void;
  /** Returns the advice for `inject`'s "No provider" error, with the likely reason that no provider was found. */
  explainMissingProvider(key: symbol, advice: string): string;
}

/** The installed hooks, or `undefined` in production. */
export let dev: Hooks | undefined;

export function setHooks(hooks: Hooks): void {
  dev = hooks;
}

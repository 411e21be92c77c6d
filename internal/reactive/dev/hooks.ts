// Where the graph tells the development diagnostics what it does. In production nothing sets these.
//
// A site reads `hooks` before `process.env`, which is slow on a server, where no bundler has replaced it.

export interface Hooks {
  /** Before `source` gets a new value. */
  write(source: object, value: unknown): void;
  /** After the effects of the outermost batch have run. */
  flushed(): void;
  /** A key of a store was read. `find` gives the source that stands for it. */
  readKey(find: () => object): void;
  /** The next write is of a store's property, which changes from one value to another. */
  changeKey(from: unknown, to: unknown): void;
  /** Words for the signals that a runaway loop has been writing. */
  describeLoop(): string;
}

export let hooks: Hooks | undefined;

export function setHooks(given: Hooks): void {
  hooks = given;
}

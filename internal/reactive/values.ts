// The classes that implement signals and computeds on top of `graph.ts`, and helpers for reading `Live` values.

import { invalidArgument } from "../base/errors.js";
import { constructorOf, copy } from "../base/plain.js";
import { dev } from "./dev/hooks.js";
import { installDiagnostics } from "./dev/install.js";
import {
  batch,
  Effect,
  isSameValue,
  NEW_COMPUTED,
  readComputed,
  readSignal,
  startEffect,
  writeSignal,
} from "./graph.js";
import type { ComputedNode, Edge, Equals, Source } from "./nodes.js";
import { currentRun, dispose, type Owner, type OwnerState, owner, runWithOwner, UNATTACHED } from "./scope.js";
import { retainShapes } from "./shapes.js";
import type { Dispose, Live, ReadonlySignal, Signal, SignalOptions } from "./types.js";

declare const process: { env: { NODE_ENV?: string } };

/** A read-only signal, and the base class of all signals. The module that creates one sets it with `writeIfChanged`. */
export class Readable<T> implements Source, ReadonlySignal<T> {
  declare flags: number;
  declare version: unknown;
  declare lastReadRun: number;
  declare readers: Edge | undefined;
  declare lastReader: Edge | undefined;
  declare value: T;
  declare equals: Equals;

  constructor(value: T, options?: SignalOptions<T>) {
    this.flags = this.lastReadRun = 0;
    this.readers = this.lastReader = undefined;
    this.value = this.version = value;
    this.equals = options?.equals;
    if (options !== undefined) dev?.noteOptions(this, options);
  }

  get(): T {
    dev?.noteRead(this);
    return readSignal(this) as T;
  }

  peek(): T {
    return this.value;
  }

  map<U>(fn: (value: T) => U, options?: SignalOptions<U>): ReadonlySignal<U> {
    return new Computed(() => fn(this.get()), options);
  }

  subscribe(fn: (value: T) => unknown): Dispose {
    return createDisposer(startEffect(new Effect(() => void runWithOwner(owner, fn, this.get()))));
  }

  toString(): string {
    dev?.warnOfCoercion(this);
    return "[object Object]";
  }

  toJSON(): unknown {
    const value = this.get() as { toJSON?(): unknown } | undefined;
    // JSON.stringify does not call `toJSON` on what `toJSON` returns, so call it here for a value such as a Date.
    return value?.toJSON ? value.toJSON() : value;
  }
}

/** A writable signal, as `signal()` returns. */
export class Writable<T> extends Readable<T> implements Signal<T> {
  set(value: T): void {
    // The last argument is the version, which readers compare with `Object.is`. With a custom `equals`, the value
    // itself would not do, because the same object may count as a change. A new `{}` always makes the readers rerun.
    if (!isSameValue(this.value, value, this.equals)) writeSignal(this, value, this.equals === undefined ? value : {});
  }

  update(fn: (value: T) => T): void {
    if (dev) dev.update(this, fn);
    else this.set(fn(this.peek()));
  }

  patch(partial: Partial<T>): void {
    const value = this.peek();
    if (constructorOf(value) !== Object) throw invalidArgument("patch", value, "a plain object");
    this.set({ ...value, ...partial });
  }

  mutate(fn: (draft: T) => unknown): void {
    const draft = copy(this.peek());
    fn(draft);
    writeSignal(this, draft, {});
  }
}

/** A lazy, cached, derived value, as `computed()` returns. It owns whatever its function creates. */
export class Computed<T> extends Readable<T> implements ComputedNode {
  declare version: number;
  declare parent: Owner | undefined;
  declare state: OwnerState;
  declare sources: Edge | undefined;
  declare cursor: Edge | undefined;
  declare checkedAt: number;
  declare fn: () => T;
  /** Called after each read, with whether the read was tracked. See `router/views/copies.ts`. */
  declare onRead?: (isTracked: boolean) => void;

  constructor(fn: () => T, options?: SignalOptions<T>) {
    super(undefined as T, options);
    // Version 0 means that the computed has never run.
    this.version = 0;
    this.flags = NEW_COMPUTED;
    this.parent = owner;
    this.state = UNATTACHED;
    this.sources = this.cursor = undefined;
    this.checkedAt = -1;
    this.fn = fn;
  }

  override get(): T {
    const value = readComputed(this) as T;
    dev?.noteRead(this);
    if (this.onRead !== undefined) this.onRead(currentRun > 0);
    return value;
  }

  override peek(): T {
    const value = runWithOwner(owner, readComputed, this) as T;
    if (this.onRead !== undefined) this.onRead(false);
    return value;
  }
}

try {
  if (process.env.NODE_ENV !== "production") installDiagnostics(Readable, Computed, Writable, writeIfChanged);
} catch {}

// For speed only: keeping one dummy instance of each class stops V8 from discarding the code that it has optimized for
// that class (see `shapes.ts`). The instances never run, so `String` is just a placeholder function.
retainShapes(new Readable(undefined), new Writable(undefined), new Computed(String), new Effect(undefined));

/** Sets the value of a `Readable`, unless it already has that value. */
export function writeIfChanged<T>(source: Readable<T>, value: T): void {
  if (!isSameValue(source.value, value)) writeSignal(source, value, value);
}

/** Returns the `Dispose` function that users get for `scope`. Writes made by the scope's clean-ups are batched. */
export function createDisposer(scope: Owner): Dispose {
  return () => batch(() => dispose(scope));
}

/** Whether `value` is reactive, meaning a signal or a function, as opposed to a plain value. */
export function isLive(value: unknown): value is ReadonlySignal<unknown> | (() => unknown) {
  return typeof value === "function" || value instanceof Readable;
}

/**
 * Returns the current value of a signal, the result of a function, or a plain value unchanged. The read is tracked.
 * @example
 * const Field = (props: { error?: Live<string> }) => <input aria-invalid={() => !!read(props.error)} />;
 */
export function read<T>(value: Live<T>): T {
  return typeof value === "function" ? (value as () => T)() : value instanceof Readable ? value.get() : (value as T);
}

/**
 * Reads `value` untracked and with no owner. Use it where the library also tracks `value`, so that the router does not
 * take the read for a copy that the view has made (see `router/views/copies.ts`).
 */
export const readUnowned = <T>(value: Live<T>): T => runWithOwner(undefined, read<T>, value);

/** Returns a signal unchanged, and wraps a function or a plain value in a computed. */
export function toSignal<T>(value: Live<T>, options?: SignalOptions<T>): ReadonlySignal<T> {
  return value instanceof Readable ? value : new Computed(() => read(value), options);
}

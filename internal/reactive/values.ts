// The values in the graph: the classes behind signals and computeds.

import { invalidArgument } from "../base/errors.js";
import { constructorOf, copy } from "../base/plain.js";
import { dev } from "./dev/hooks.js";
import { installDiagnostics } from "./dev/install.js";
import {
  batch,
  type Derived,
  type Edge,
  Effect,
  type Equals,
  isSameValue,
  NEW_COMPUTED,
  readComputed,
  readSignal,
  type Source,
  startEffect,
  writeSignal,
} from "./graph.js";
import { dispose, type Owner, type OwnerState, owner, runWithOwner, UNATTACHED } from "./scope.js";
import { retainShapes } from "./shapes.js";
import type { Dispose, Live, ReadonlySignal, Signal, SignalOptions } from "./types.js";

declare const process: { env: { NODE_ENV?: string } };

/** A signal that users can only read. The module that made it changes it with `put`. */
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
    if (options !== undefined) dev?.noteName(this, options.name);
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
    dev?.warnOfText(this);
    return "[object Object]";
  }

  toJSON(): unknown {
    const value = this.get() as { toJSON?(): unknown } | undefined;
    // JSON.stringify asks only once, so a Date in a signal would not get its turn.
    return value?.toJSON ? value.toJSON() : value;
  }
}

export class Writable<T> extends Readable<T> implements Signal<T> {
  set(value: T): void {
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

export class Computed<T> extends Readable<T> implements Derived {
  declare version: number;
  declare parent: Owner | undefined;
  declare state: OwnerState;
  declare sources: Edge | undefined;
  declare cursor: Edge | undefined;
  declare checkedAt: number;
  declare fn: () => T;

  constructor(fn: () => T, options?: SignalOptions<T>) {
    super(undefined as T, options);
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
    return value;
  }

  override peek(): T {
    return runWithOwner(owner, readComputed, this) as T;
  }
}

try {
  if (process.env.NODE_ENV !== "production") installDiagnostics(Readable, Computed, Writable, writeIfChanged);
} catch {}

retainShapes(new Readable(undefined), new Writable(undefined), new Computed(String), new Effect(undefined));

/** Changes a `Readable`, unless it has that value already. */
export function writeIfChanged<T>(source: Readable<T>, value: T): void {
  if (!isSameValue(source.value, value)) writeSignal(source, value, value);
}

/** The public way to end `scope`: writes made by its clean-ups are one update. */
export function createDisposer(scope: Owner): Dispose {
  return () => batch(() => dispose(scope));
}

export function isLive(value: unknown): value is ReadonlySignal<unknown> | (() => unknown) {
  return typeof value === "function" || value instanceof Readable;
}

/**
 * The present value of a signal, a function or a plain value. It tracks.
 * @example
 * const Field = (props: { error?: Live<string> }) => <input aria-invalid={() => !!read(props.error)} />;
 */
export function read<T>(value: Live<T>): T {
  return typeof value === "function" ? (value as () => T)() : value instanceof Readable ? value.get() : (value as T);
}

/** Any live value as a signal. */
export function toSignal<T>(value: Live<T>, options?: SignalOptions<T>): ReadonlySignal<T> {
  return value instanceof Readable ? value : new Computed(() => read(value), options);
}

// The public types of signals.

/** Disposes an effect, scope or mount. Calling it again does nothing. */
export type Dispose = () => void;

/** Options for a signal or a computed. */
export interface SignalOptions<T> {
  /** Returns `true` if `next` counts as unchanged. The default is `Object.is`. Pass `false` to always notify. */
  equals?: ((previous: T, next: T) => boolean) | false | undefined;
  /** The name shown in development warnings and by `trace`. */
  name?: string | undefined;
}

/** A reactive value that can be read but not written, such as a computed. */
export interface ReadonlySignal<T> {
  /** Returns the value and tracks the read, so the running effect or computed reruns when the value changes. */
  get(): T;
  /** Returns the value without tracking the read. */
  peek(): T;
  /** Creates a computed whose value is `fn(value)`. */
  map<U>(fn: (value: T) => U, options?: SignalOptions<U>): ReadonlySignal<U>;
  /** Calls `fn(value)`, untracked, now and after each change. Returns a function that unsubscribes. */
  subscribe(fn: (value: T) => unknown): Dispose;
}

/** A reactive value that can be read and written. */
export interface Signal<T> extends ReadonlySignal<T> {
  /** Sets the value, and notifies readers if it has changed. */
  set(value: T): void;
  /** Sets the value to `fn(value)`. */
  update(fn: (value: T) => T): void;
  /** Sets the value to a shallow copy with `partial` merged in. The value must be a plain object. */
  patch(partial: Partial<T>): void;
  /** Calls `fn` to mutate a deep copy of the value's plain data, then sets the value to that copy. Always notifies. */
  mutate(fn: (draft: T) => unknown): void;
}

/** A plain value, or a signal or function that supplies a value which can change. Use `read` to get the value. */
export type Live<T> = T | ReadonlySignal<T> | (() => T);

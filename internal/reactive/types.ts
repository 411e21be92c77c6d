// The public types of signals.

/** Ends an effect, scope or mount. Calling it again does nothing. */
export type Dispose = () => void;

export interface SignalOptions<T> {
  /** Says that a new value is no change. The default is `Object.is`; `false` always notifies. */
  equals?: ((previous: T, next: T) => boolean) | false | undefined;
  /** What development warnings and `trace` call it. */
  name?: string | undefined;
}

export interface ReadonlySignal<T> {
  /** The value. The running effect or computed comes to depend on it. */
  get(): T;
  /** The value, without depending on it. */
  peek(): T;
  /** A computed of `fn(value)`. */
  map<U>(fn: (value: T) => U, options?: SignalOptions<U>): ReadonlySignal<U>;
  /** Calls `fn(value)`, untracked, now and on each change. */
  subscribe(fn: (value: T) => unknown): Dispose;
}

export interface Signal<T> extends ReadonlySignal<T> {
  set(value: T): void;
  /** Sets the value to `fn(value)`. */
  update(fn: (value: T) => T): void;
  /** Sets the value to a shallow copy with `partial` merged in. For objects only. */
  patch(partial: Partial<T>): void;
  /** Lets `fn` change a deep copy of the plain data, then sets that copy and always notifies. */
  mutate(fn: (draft: T) => unknown): void;
}

/** A value, or a signal or function that keeps giving one. */
export type Live<T> = T | ReadonlySignal<T> | (() => T);

// Typed dependency injection. A value is provided either to the whole app, or to one subtree of owners (as context).

import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { appWideValues } from "./internal/reactive/app-values.js";
import { findProvision, withProvided } from "./internal/reactive/context.js";
import { dev } from "./internal/reactive/dev/hooks.js";

declare const valueType: unique symbol;

/** Identifies a provided value of type `T`. Two keys are never equal, even if they have the same name. */
export type Key<T> = symbol & { readonly [valueType]?: (value: T) => T };

/**
 * Creates a key for `provide` and `inject`. The name appears in error messages.
 * @example
 * const THEME = key<"light" | "dark">("theme");
 */
export function key<T>(name: string): Key<T> {
  return Symbol(name);
}

/** Provides `value` to the whole app, replacing any earlier app-wide value. Inside `renderToString`, for that render only. */
export function provide<T>(key: Key<T>, value: NoInfer<T>): void;
/**
 * Calls `render` and returns its result. Everything created under `render`, now or later, can inject `value`.
 * @example
 * provide(THEME, "dark", () => <Panel />);
 */
export function provide<T, R>(key: Key<T>, value: NoInfer<T>, render: () => R): R;
export function provide<T>(key: Key<T>, value: T, render?: () => unknown): unknown {
  expectKey("provide", key);
  dev?.noteProvide(key, !!render, appWideValues.has(key) && appWideValues.get(key) !== value);
  if (render === undefined) return void appWideValues.set(key, value);
  expectFunction("provide", render);
  return withProvided(key, value, render);
}

/**
 * Returns the nearest value provided for `key`. Throws if there is none.
 * @example
 * const Panel = () => <section class={inject(THEME)} />;
 */
export function inject<T>(key: Key<T>): T {
  expectKey("inject", key);
  if (findProvision(key) || appWideValues.has(key)) return tryInject(key) as T;
  const advice = "call provide(key, value) first";
  throw new Error(
    `inject(): No provider for ${key.description}; ${dev?.explainMissingProvider(key, advice) ?? advice}`,
  );
}

/** Returns the nearest value provided for `key`, or `undefined` if there is none. */
export function tryInject<T>(key: Key<T>): T | undefined {
  expectKey("tryInject", key);
  const provision = findProvision(key);
  return (provision ? provision.value : appWideValues.get(key)) as T | undefined;
}

function expectKey(caller: string, key: unknown): void {
  if (typeof key !== "symbol") throw invalidArgument(caller, key, "a key made by key(name)");
}

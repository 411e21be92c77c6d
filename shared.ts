// Typed provide and inject: app-wide values, and overrides that follow the owner tree.

import { expectFunction, invalidArgument } from "./internal/base/errors.js";
import { findProvision, withProvided } from "./internal/reactive/context.js";
import { dev } from "./internal/reactive/dev/hooks.js";

declare const valueType: unique symbol;

/** Names a value of type `T`. Two keys are never equal, whatever their names. */
export type Key<T> = symbol & { readonly [valueType]?: (value: T) => T };

const appWide = new Map<symbol, unknown>();

/**
 * Makes a key for `provide` and `inject`. The name appears in error messages.
 * @example
 * const THEME = key<"light" | "dark">("theme");
 */
export function key<T>(name: string): Key<T> {
  return Symbol(name);
}

/** Gives `value` to the whole app, in place of any earlier value. */
export function provide<T>(key: Key<T>, value: NoInfer<T>): void;
/**
 * Gives `value` to everything made under `render`, now or later, and returns `render`'s result.
 * @example
 * provide(THEME, "dark", () => <Panel />);
 */
export function provide<T, R>(key: Key<T>, value: NoInfer<T>, render: () => R): R;
export function provide<T>(key: Key<T>, value: T, render?: () => unknown): unknown {
  expectKey("provide", key);
  dev?.noteProvide(key, !!render, appWide.has(key) && appWide.get(key) !== value);
  if (render === undefined) return void appWide.set(key, value);
  expectFunction("provide", render);
  return withProvided(key, value, render);
}

/**
 * The nearest value provided for `key`. Throws if there is none.
 * @example
 * const Panel = () => <section class={inject(THEME)} />;
 */
export function inject<T>(key: Key<T>): T {
  expectKey("inject", key);
  if (findProvision(key) || appWide.has(key)) return tryInject(key) as T;
  const advice = "call provide(key, value) first";
  throw new Error(`inject(): No provider for ${key.description}; ${dev?.explainMissing(key, advice) ?? advice}`);
}

/** The nearest value provided for `key`, or `undefined`. */
export function tryInject<T>(key: Key<T>): T | undefined {
  expectKey("tryInject", key);
  const provision = findProvision(key);
  return (provision ? provision.value : appWide.get(key)) as T | undefined;
}

function expectKey(caller: string, key: unknown): void {
  if (typeof key !== "symbol") throw invalidArgument(caller, key, "a key made by key(name)");
}

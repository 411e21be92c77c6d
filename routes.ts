// The hash router: its public calls. `navigation.ts` tells how a navigation runs.

import { expectFunction, invalid } from "./internal/base/errors.js";
import { findTarget, mount, type Target } from "./internal/dom/mount.js";
import { lens } from "./internal/reactive/lens.js";
import { owner } from "./internal/reactive/scope.js";
import { go, join, leaveHooks, part, place, retry, rewrite, shown, use } from "./internal/router/navigation.js";
import { fillPattern, matcher, parseHash, sameParams, splitHash } from "./internal/router/patterns.js";
import type { Router } from "./internal/router/plans.js";
import { compile } from "./internal/router/table.js";
import { waiting } from "./internal/router/trips.js";
import type * as Types from "./internal/router/types.js";
import { createSlot, currentLevel, showSlot } from "./internal/router/views.js";
import { computed, type Dispose, onCleanup, type ReadonlySignal, type Signal } from "./signals.js";

export { Link, type LinkProps } from "./internal/router/link.js";
export { matchRoute } from "./internal/router/patterns.js";
export type {
  ErrorView,
  GuardContext,
  LeaveHook,
  LoadContext,
  PatternParams,
  RouteLocation,
  RouteObject,
  RoutesOptions,
  RouteTable,
  View,
} from "./internal/router/types.js";

/** The app's patterns, as keys. `signalbox pages` fills it in, and then `href` takes no others. */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be merged into
export interface Pages {}

/** The location of the page that is showing. */
export const currentRoute: ReadonlySignal<Types.RouteLocation> = place;

/** Whether a navigation is waiting for a `beforeLeave`, guard, import or loader. */
export const navigating: ReadonlySignal<boolean> = waiting;

/** Shows in `target` the route of `table` that matches the hash, and follows the hash from then on. */
export function routes<T>(target: Target, table: Types.RouteTable<T>, options: Types.RoutesOptions = {}): Dispose {
  const tree = compile(table);
  return mount(findTarget("routes", target), () => {
    const router: Router = {
      tree,
      options,
      slot: createSlot(),
      scope: owner,
      host: currentLevel(),
      retry: () => retry(router),
    };
    onCleanup(() => part(router));
    join(router);
    return showSlot(router.slot);
  });
}

/** Gives `route` back as it is. In a table, it lets TypeScript carry the type of `load`'s result to `data`. Write `load` first. */
export function defineRoute<P, D = undefined, C = object>(
  route: Types.RouteObject<P, D> & { children?: Types.RouteTable<C, NoInfer<P>> },
): Types.DefinedRoute<P> {
  return route as unknown as Types.DefinedRoute<P>;
}

/** Goes to `path`. Resolves to `true` once the page shows, or `false` if it was refused or overtaken. */
export function navigate(path: string, options?: { replace?: boolean | undefined }): Promise<boolean> {
  if (typeof path !== "string") throw invalid("navigate", path, 'a path such as "/users/7"');
  return go(path, !options?.replace);
}

export { reload } from "./internal/router/navigation.js";

/** The params of the current path while it matches `pattern`, else `null`. */
export function route<P extends string>(pattern: P): ReadonlySignal<Types.PatternParams<P> | null>;
export function route<T extends object>(pattern: string): ReadonlySignal<T | null>;
export function route(pattern: string): ReadonlySignal<object | null> {
  const match = matcher("route", pattern);
  return computed(() => match(place.get().path), { equals: sameParams });
}

/** An encoded link to a pattern with its params filled in. */
export function href<P extends keyof Pages extends never ? string : keyof Pages, Q extends object = object>(
  pattern: P,
  ...rest: Types.HrefArguments<P, Q>
): string;
export function href(pattern: string, params?: object | null, query?: Types.Query): string {
  const pairs =
    query instanceof URLSearchParams
      ? query
      : Object.entries(query ?? {}).flatMap(([name, values]) =>
          [values].flat().flatMap((value) => (value == null ? [] : [[name, String(value)]])),
        );
  const search = String(new URLSearchParams(pairs));
  return `#${fillPattern("href", pattern, (params ?? {}) as Record<string, unknown>)}${search && `?${search}`}`;
}

/** A writable signal on one value of the query. A write replaces the history entry; `fallback` is left out of the URL. */
export function searchParam(name: string, fallback = ""): Signal<string> {
  if (typeof name !== "string") throw invalid("searchParam", name, "the name of a query value");
  const current = place.map(({ query }) => query.get(name) ?? fallback);
  return lens(current, (value) => {
    // An emptied number input gives null.
    const text = String(value ?? fallback);
    if (text === current.peek()) return;
    const [path, , anchor] = splitHash(shown.hash);
    const { query } = parseHash(shown.hash);
    if (text === fallback) query.delete(name);
    else query.set(name, text);
    rewrite(`#${path}${query.size ? `?${query}` : ""}${anchor && `#${anchor}`}`);
  });
}

/** While the current scope lasts, `fn` is asked before each navigation, and refuses it by giving `false`. */
export function beforeLeave(fn: Types.LeaveHook): Dispose {
  expectFunction("beforeLeave", fn);
  const hook: Types.LeaveHook = (to, from) => fn(to, from);
  const stop = () => void (leaveHooks.delete(hook) && use(false));
  leaveHooks.add(hook);
  use(true);
  onCleanup(stop);
  return stop;
}

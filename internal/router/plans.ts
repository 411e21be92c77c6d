// One router's part in a navigation: which routes it will show, their guards, their loaders, and the swap.

import { isThenable } from "../base/plain.js";
import { dispose, type Owner, within } from "../reactive/scope.js";
import { put, Readable } from "../reactive/values.js";
import { fillPattern, nameOf, type Params, sameParams, type Tree } from "./patterns.js";
import { importRoute, inherited, matchTable, passes, type Route } from "./table.js";
import type { RouteLocation, RoutesOptions } from "./types.js";
import { type Basis, errorLevel, type Level, notFound, pageLevel, type Slot, standIn } from "./views.js";

export interface Router {
  tree: Tree<Route>;
  options: RoutesOptions;
  slot: Slot;
  /** Guards and loaders run here, so that they can `inject`. */
  scope: Owner | undefined;
  /** The level whose view made this router. */
  host: Level | undefined;
  retry(): void;
  /** Stands for the location and the reload that it shows, or is catching up with. */
  goal?: string | undefined;
  /** The hash that it last showed in full. */
  hash?: string;
  /** The document's title before a route set one. */
  title?: string | undefined;
}

/** One nested route of a plan. */
export interface Step {
  route: Route | undefined;
  params: Params;
  /** The level that shows this route already, and stays. */
  level: Level | undefined;
  /** It has its data, or has failed. */
  done?: boolean;
  failure?: { error: unknown };
  data?: unknown;
  guarded?: Basis | undefined;
  loaded?: Basis | undefined;
}

export interface Plan {
  router: Router;
  to: RouteLocation;
  /** Counts the calls of `reload` before it. */
  reloads: number;
  steps: Step[];
  /** Routes that turned the path down after it had matched them. */
  refused: Route[];
  /** A guard has yet to answer. */
  guarding?: boolean;
}

export function createPlan(router: Router, to: RouteLocation, reloads: number): Plan {
  const plan: Plan = { router, to, reloads, steps: [], refused: [] };
  match(plan);
  return plan;
}

/** Matches the path, or matches it again as not found because of `refuser`. */
export function match(plan: Plan, refuser?: Route): void {
  if (refuser) plan.refused.push(refuser);
  try {
    const { chain = [], params = {} } = matchTable(plan.router.tree, plan.to.path, plan.refused) ?? {};
    let level = plan.router.slot.value;
    plan.steps = chain.map((route) => {
      const kept = level?.page?.route === route ? level : undefined;
      const names = route.segments.map(nameOf);
      const own = Object.fromEntries(Object.entries(params).filter(([name]) => names.includes(name)));
      if (route.fields.rest) Object.defineProperty(own, route.fields.rest, { value: own["*"], enumerable: true });
      level = kept?.below.value;
      return {
        route,
        params: own,
        level: kept,
        data: kept?.page?.data.value,
        guarded: kept?.page?.guarded,
        loaded: kept?.page?.loaded,
      };
    });
  } catch (error) {
    plan.steps = [];
    failPlan(plan, error);
  }
}

/** Shows `error` in place of the plan's page. */
export function failPlan(plan: Plan, error: unknown): void {
  plan.steps = [{ route: plan.steps.at(-1)?.route, params: {}, level: undefined, done: true, failure: { error } }];
}

const isCurrent = (basis: Basis | undefined, key: string, { query }: RouteLocation) =>
  basis?.key === key && (basis.query ?? `${query}`) === `${query}`;

const loadKey = (plan: Plan, step: Step) => JSON.stringify([plan.reloads, step.params]);

/** Calls a guard or loader, and notes in `basis` whether it reads the query. */
function call<C>(plan: Plan, step: Step, fn: (context: C) => unknown, basis: Basis, more: object): unknown {
  const context = {
    ...more,
    params: step.params,
    get query() {
      basis.query = `${plan.to.query}`;
      return new URLSearchParams(plan.to.query);
    },
  };
  return within(plan.router.scope, fn, context as C);
}

/**
 * Imports and guards each route in turn, yielding whatever must be waited for. Gives a path to redirect to, the
 * route whose guard said no, or nothing. `onProgress` is told when another route could be shown.
 */
export function* admit(plan: Plan, onProgress: () => void): Generator<unknown, string | Route | undefined> {
  const { steps, to } = plan;
  for (const [index, step] of steps.entries()) {
    const route = step.route!;
    if (step.failure) break;
    try {
      // The table's own guard goes before the import, so that a refused page is never fetched.
      for (const imported of [false, true]) {
        if (imported && route.fields.lazy) {
          for (const next of steps.slice(index + 1)) {
            if (next.route!.fields.guard) break;
            importRoute(next.route!)?.catch(() => {});
          }
          onProgress();
          yield importRoute(route);
        }
        const { guard, filters } = route.fields;
        if (!passes(filters, step.params)) {
          match(plan, route);
          return yield* admit(plan, onProgress);
        }
        if (!guard || isCurrent(step.guarded, to.path, to)) continue;
        step.guarded = { key: to.path };
        plan.guarding = true;
        onProgress();
        const verdict = yield call(plan, step, guard, step.guarded, { path: to.path });
        plan.guarding = false;
        if (typeof verdict === "string") return verdict;
        if (!verdict) return route;
      }
      const { redirect, load } = route.fields;
      if (redirect && index === steps.length - 1) {
        // The path may use the route's params. A "?" that ends a segment marks an optional one, not the query.
        return redirect.replace(/^[^?#]*\/[:*]([^?#]|\?(?=\/|$))*/, (pattern) =>
          fillPattern("redirect", pattern, step.params),
        );
      }
      step.done = !load || isCurrent(step.loaded, loadKey(plan, step), to);
    } catch (error) {
      plan.guarding = false;
      step.done = true;
      step.failure = { error };
      steps.length = index + 1;
    }
  }
  return undefined;
}

/** Starts every loader that has to run. `onProgress` is told as each slow one ends. */
export function startLoaders(plan: Plan, signal: AbortSignal, onProgress: () => void): void {
  for (const step of plan.steps) {
    if (step.done || signal.aborted) continue;
    const succeed = (data: unknown) => Object.assign(step, { done: true, data });
    const fail = (error: unknown) => Object.assign(step, { done: true, failure: { error } });
    step.loaded = { key: loadKey(plan, step) };
    try {
      const result = call(plan, step, step.route!.fields.load!, step.loaded, { signal });
      if (isThenable(result)) result.then(succeed, fail).then(onProgress);
      else succeed(result);
    } catch (error) {
      fail(error);
    }
  }
}

/** The step that the plan is waiting for. Nothing under a failure will show, so nothing there is waited for. */
export function awaited({ steps }: Plan): Step | undefined {
  const step = steps.find((step) => !step.done || step.failure);
  return step?.done ? undefined : step;
}

/** Ends the views that the plan does not keep, and gives the place of the outermost new view, else of the innermost. */
export function leave({ router, steps }: Plan): Slot {
  let slot = router.slot;
  let innermost = slot;
  let pending: unknown;
  for (const step of steps) {
    innermost = slot;
    // A level may also have failed, and been replaced, since the plan was made.
    if (step.failure || !step.level || slot.value !== step.level) {
      step.level = undefined;
      pending = !step.done && inherited(step.route, router.options, "pending");
      break;
    }
    slot = step.level.below;
  }
  const level = slot.value;
  if (level && level.render !== pending) {
    put(slot, undefined);
    if (level.scope) dispose(level.scope);
  }
  return innermost;
}

/** Shows the plan as far as it is ready. Call it in the same batch as `leave`. */
export function enter({ router, steps }: Plan): void {
  const { options, retry } = router;
  let slot = router.slot;
  let title: string | undefined;
  for (const step of steps) {
    const { route, params, data, failure } = step;
    const error = inherited(route, options, "error");
    if (failure) {
      put(slot, errorLevel(failure.error, error, retry));
      break;
    }
    if (!step.done) {
      if (!slot.value) put(slot, standIn(inherited(route, options, "pending")!));
      return;
    }
    if (!step.level || slot.value !== step.level) {
      step.level = pageLevel({ route: route!, params: new Readable(params), data: new Readable(data) });
      step.level.catches = !!error;
      step.level.onFailure = (thrown) => errorLevel(thrown, error, retry);
      put(slot, step.level);
    }
    const page = Object.assign(step.level.page!, { guarded: step.guarded, loaded: step.loaded });
    if (!sameParams(page.params.value, params)) put(page.params, params);
    put(page.data, data);
    slot = step.level.below;

    const own = route!.fields.title;
    try {
      title = (typeof own === "function" ? own(params, data) : own) ?? title;
    } catch (error) {
      console.error(error);
    }
  }
  if (!steps.length) put(slot, notFound());
  if (title !== undefined) router.title ??= document.title;
  if (router.title !== undefined) document.title = title ?? router.title;
}

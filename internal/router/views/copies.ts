// Records how a view reads its params and data. `navigation/stale-views.ts` then knows whether the view can stay
// mounted for another record.
//
// A "route signal" is a view's `params$` or `data`. A view "copies" a route signal by reading it untracked while
// rendering, as in `form({ initial: data.peek() })`. That value never updates. Reading a computed that is derived from
// a route signal counts too:
//
//   data ─▶ data.map((page) => page.note) ─▶ note.peek()      copies `data`
//
// The router's own code reads a route signal with `readSignal` or `.value`, which are not recorded.

import { defineValue } from "../../base/plain.js";
import { isInsertionUnderWay } from "../../dom/mount.js";
import { FetchedSignal } from "../../reactive/fetched.js";
import { runningObserver } from "../../reactive/graph.js";
import type { Observer, Source } from "../../reactive/nodes.js";
import { currentRun, INDEPENDENT, type Owner, owner, runWithOwner } from "../../reactive/scope.js";
import { Computed, Readable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { RouteInstance } from "../state.js";
import { type Params, paramNameOf } from "../table/patterns.js";
import type { Route } from "../table/table.js";
import { currentHost } from "./host.js";

/** Maps route signals to the instances that they belong to. */
type Origins = Map<Source, RouteInstance>;

/** For each computed that is derived from route signals: those signals, and the run in which it read them. */
const derivations = new WeakMap<Source, { run: number; origins: Origins }>();

/** Whether a view, a component, a branch or an effect is running. An event handler has no owner. */
const isRendering = () => !!owner && isInsertionUnderWay();

/** Starts to record the reads of the route signals of `instance`. */
export function recordReads(instance: RouteInstance): void {
  const { params, data, reads } = instance;
  for (const signal of [params, data]) {
    const origins: Origins = new Map([[signal, instance]]);
    Object.assign(signal, {
      get() {
        reads.tracksParams ||= signal === params && currentRun > 0;
        recordRead(signal, origins, currentRun > 0);
        return Readable.prototype.get.call(signal);
      },
      peek() {
        recordRead(signal, origins, /* isTracked */ false);
        return signal.value;
      },
    });
  }
  // These methods read the value only to replace it.
  for (const name of ["update", "patch", "mutate"] as const)
    data[name] = (change: object) => runWithOwner(undefined, FetchedSignal.prototype[name].bind(data, change as never));
}

/** Records a read of `source`, whose value comes from `origins`. */
function recordRead(source: Source, origins: Origins, isTracked: boolean): void {
  if (isTracked) {
    const observer = runningObserver();
    if (observer instanceof Computed) addOrigins(observer, origins);
    return;
  }
  const view = isRendering() ? currentHost()?.view : undefined;
  const copied = view?.instance?.reads.copied;
  for (const [signal, { params, data }] of origins) {
    if (copied && !copied.has(signal) && !rerunsWith([source, params, data], view!.scope)) copied.add(signal);
  }
}

/** Records that the running computed depends on `origins`, and starts to record the reads of that computed. */
function addOrigins(computed: Computed<unknown>, origins: Origins): void {
  if (derivations.get(computed)?.run !== currentRun) derivations.set(computed, { run: currentRun, origins: new Map() });
  for (const origin of origins) derivations.get(computed)!.origins.set(...origin);
  computed.onRead ??= noteDerivedRead;
}

function noteDerivedRead(this: Source, isTracked: boolean): void {
  recordRead(this, derivations.get(this)!.origins, isTracked);
}

/**
 * Whether an effect or a computed between the running code and `viewScope` tracks one of `sources`. The code then runs
 * again for another record, so what it reads untracked does not go stale.
 */
function rerunsWith(sources: Source[], viewScope: Owner | undefined): boolean {
  let child: Owner | undefined;
  for (let scope = owner; scope && scope !== viewScope; [child, scope] = [scope, scope.parent]) {
    // An independent scope, such as that of a list's rows, survives the reruns of its parent.
    if (child?.state === INDEPENDENT) continue;
    for (let edge = (scope as Observer).sources; edge; edge = edge.next) if (sources.includes(edge.source)) return true;
  }
  return false;
}

/** Creates the `params` argument of a view. Each param is an accessor that records the read, and is always current. */
export function createParams(route: Route, instance: RouteInstance): Params {
  const { params: current, reads } = instance;
  const names = [...Object.keys(current.value), ...route.segments.flatMap((segment) => paramNameOf(segment) ?? [])];
  const params: Params = {};
  for (const name of new Set(names)) {
    Object.defineProperty(params, name, {
      get: function readParam() {
        reads.paramNames.add(name);
        if (isRendering()) dev?.watchParam(route, current, name);
        return current.value[name];
      },
      set: (value) => defineValue(params, name, value),
      enumerable: Object.hasOwn(current.value, name),
      configurable: true,
    });
  }
  const omitted = names.filter((name) => !Object.hasOwn(current.value, name));
  // A spread never calls the accessor of an omitted optional param, though the result depends on that param. Only a
  // Proxy can see the spread. It is not used otherwise, because `structuredClone` refuses a Proxy.
  const ownKeys = () => {
    for (const name of omitted) reads.paramNames.add(name);
    return Reflect.ownKeys(params);
  };
  return omitted.length ? new Proxy(params, { ownKeys }) : params;
}

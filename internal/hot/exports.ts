// Replaces a module's components and route functions with proxies that call the latest version. So a route table, or
// any other holder of an export, stays current through edits.

import { owner } from "../reactive/scope.js";
import type { Namespace } from "./bun-modules.js";
import { addUntilDisposed, type Consumer, currentConsumer } from "./consumers.js";
import { type ComponentRecord, callAsInstance, createInstance } from "./instances.js";

type Callable = (...args: unknown[]) => unknown;

/** The state of one exported function. The same record is reused for every run of the module. */
export interface ExportRecord extends ComponentRecord {
  latest: Callable;
  /** What importers receive in place of the function. */
  proxy: Callable;
  /** The consumers that have taken a value from a component: a property, or a result that is no node. */
  readers: Set<Consumer>;
}

/** The fields of a route that a lazy module may export. */
const ROUTE_FIELD = /^(load|guard|title|pending|error|key|filters|keepOnError|modal|redirect|prefetch|view)$/;

/** Maps every version of an exported function, and its proxy, to the export's record. */
const recordsByFunction = new WeakMap<object, ExportRecord>();

/** Returns the record for an exported function or its proxy. */
export const exportOf = (value: unknown): ExportRecord | undefined => recordsByFunction.get(value as object);

export const isRouteField = (name: string): boolean => ROUTE_FIELD.test(name);

/** Whether an export is a component: a plain function with a capitalised name, or a default export with no name. */
export function isComponent(name: string, value: unknown): boolean {
  // An async function and a generator have another constructor, and a class has a read-only `prototype`.
  if (typeof value !== "function" || value.constructor !== Function) return false;
  if (Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false) return false;
  return name === "default" ? /^(\p{Lu}|$)|default$/u.test(value.name) : /^\p{Lu}/u.test(name);
}

function recordReader(entry: ExportRecord): void {
  const consumer = currentConsumer();
  if (consumer) addUntilDisposed(entry.readers, consumer);
}

/** Handles a call to a component's proxy. A route's view, or a call that returns a new node, becomes an instance. */
function callComponent(entry: ExportRecord, call: () => unknown, args: unknown[]): unknown {
  // The router calls a view with three arguments, and the third has the route's `outlet`.
  if (args.length === 3 && Object(args[2]).outlet instanceof DocumentFragment)
    return createInstance(entry, args[2], call);
  const { result, isInstance } = callAsInstance(entry, call, /* isRendering */ !!owner);
  if (!isInstance) recordReader(entry);
  return result;
}

function createExport(name: string, first: Callable): ExportRecord {
  const proxy: Callable = new Proxy(first, {
    apply(_, self, args) {
      const call = () => Reflect.apply(entry.latest, self, args);
      return isRouteField(name) ? call() : callComponent(entry, call, args);
    },
    construct: (_, args, target) => Reflect.construct(entry.latest, args, target === proxy ? entry.latest : target),
    get(_, property) {
      const value: unknown = Reflect.get(entry.latest, property);
      // An own property, such as `Card.Header`, is replaced by each edit.
      if (Object.prototype.propertyIsEnumerable.call(entry.latest, property)) recordReader(entry);
      return exportOf(value)?.proxy ?? value;
    },
    set: (_, property, value) => Reflect.set(entry.latest, property, value),
  });
  const entry: ExportRecord = { name, latest: first, proxy, instances: new Set(), readers: new Set() };
  recordsByFunction.set(proxy, entry);
  return entry;
}

/** Puts a proxy in `namespace` for each of `names`, and returns their records. `earlier` has those of the last run. */
export function proxyExports(
  namespace: Namespace,
  names: string[],
  earlier: Map<string, ExportRecord>,
): Map<string, ExportRecord> {
  const records = new Map<string, ExportRecord>();
  for (const name of names) {
    const latest = namespace[name] as Callable;
    // A function that is exported under two names has one proxy.
    const entry = earlier.get(name) ?? exportOf(latest) ?? createExport(name, latest);
    entry.latest = latest;
    recordsByFunction.set(latest, entry);
    records.set(name, entry);
    Object.defineProperty(namespace, name, { value: entry.proxy, writable: true });
  }
  return records;
}

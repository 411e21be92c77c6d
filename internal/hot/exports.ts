// Tracks a module's exports across hot updates: which consumers use each export, and which of those consumers an edit
// leaves out of date. A consumer is a module run or a component instance (see `consumers.ts`).
//
// Under Bun's development server, a module's namespace is a plain object that importers read at each use. A getter on
// that object therefore sees every use. In a module with components, the getter returns each function as a proxy that
// calls the latest version. If the app could tell the proxy from the function (see `proxyable.ts`), the getter returns
// the function itself, and only JSX finds the latest version.

import { constructorOf, isThenable } from "../base/plain.js";
import { effect } from "../reactive/primitives.js";
import { currentRun, owner } from "../reactive/scope.js";
import type { Signal } from "../reactive/types.js";
import { Writable } from "../reactive/values.js";
import { addUntilDisposed, type Consumer, currentConsumer } from "./consumers.js";
import { type CallOutcome, type ComponentRecord, callAsInstance, createInstance } from "./instances.js";
import { isHelperName, type ModuleInfo } from "./module-info.js";

type Callable = (...args: unknown[]) => unknown;

/** The state of one export. The same record is reused for every run of the module. */
export interface ExportRecord extends ComponentRecord {
  /** Returns the export's current value as the module itself sees it. */
  read: () => unknown;
  /** What importers receive in place of the function. It forwards to the latest version. */
  proxy?: Callable | undefined;
  /** The consumers that have read the export or, if it has a proxy, called it. */
  consumers: Set<Consumer>;
  /** For a function with no proxy: how many times each consumer has read it other than to render it as JSX. */
  reads: WeakMap<Consumer, number>;
  /** The consumers whose calls may have subscribed to the module's signals. */
  reactiveConsumers: WeakSet<Consumer>;
  /** The result of each consumer's last call. */
  results: WeakMap<Consumer, unknown>;
  /** Whether the export was used outside any consumer and any event handler, so that the use cannot be traced. */
  hasUnknownConsumer: boolean;
  /** The signals that earlier runs of the module exported under this name. */
  previousSignals: Set<Signal<unknown>>;
}

/** How an edit affected a module. Helpers are the exports that are not named like components. */
export interface Edit {
  /** Whether the code that the helpers depend on may have changed. */
  helpersChanged: boolean;
  /** Whether the module's top level may create state that the helpers use. */
  stateful: boolean;
}

/** `isPlainData` gives up on a value that is nested deeper than this. */
const MAX_DEPTH = 8;

/** Maps every version of an exported function, and its proxy, to the export's record. */
const exportsByFunction = new WeakMap<object, ExportRecord>();
/** Maps each plain signal to the export under which it was first seen. Any other export of it is a re-export. */
const exportsBySignal = new WeakMap<object, ExportRecord>();
let isPeeking = false;

/** Returns the record for an exported function or its proxy. */
export const exportOf = (value: unknown): ExportRecord | undefined => exportsByFunction.get(value as object);

const isObject = (value: unknown) => Object(value) === value;

/** Whether `value` is a function but not a class. A class is recognized by its read-only `prototype`. */
const isCallable = (value: unknown): value is Callable =>
  typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;

/** Calls `read` without recording its reads of exports as uses. */
export function peekExports<T>(read: () => T): T {
  isPeeking = true;
  try {
    return read();
  } finally {
    isPeeking = false;
  }
}

/** Whether `value` is certain to contain no signal, store, node or function. A promise counts as plain data. */
function isPlainData(value: unknown, depth = 0): boolean {
  if (!isObject(value) || isThenable(value)) return true;
  if ([URLSearchParams, URL, Date, RegExp].some((type) => value instanceof type)) return true;
  if (depth > MAX_DEPTH || (constructorOf(value) !== Object && !Array.isArray(value))) return false;
  if (!Object.values(value as object).every((part) => isPlainData(part, depth + 1))) return false;
  try {
    // A store looks like a plain object, but it is a proxy, and cloning a proxy throws.
    if (!depth) structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

/** Records that the current consumer used `entry`. `isReactive` means that the use may have subscribed to signals. */
function recordUse(entry: ExportRecord, isReactive: boolean, result?: unknown): void {
  if (isPeeking) return;
  const consumer = currentConsumer();
  if (consumer) {
    addUntilDisposed(entry.consumers, consumer);
    entry.results.set(consumer, result);
    if (isReactive) entry.reactiveConsumers.add(consumer);
  } else if (!window.event) {
    // `window.event` is set while an event handler runs.
    entry.hasUnknownConsumer = true;
  }
}

/** Adds `step` to the current consumer's count in `entry.reads`. The count restarts for each run of the consumer. */
function countRead(entry: ExportRecord, step: 1 | -1): void {
  const consumer = currentConsumer();
  if (consumer && !isPeeking)
    entry.reads.set(consumer, (entry.consumers.has(consumer) ? entry.reads.get(consumer)! : 0) + step);
}

/**
 * Records that a component was read in order to render it as JSX. That read does not count against the reader, because
 * the instance can be remounted by itself.
 */
export const recordRender = (entry: ExportRecord): unknown => entry.proxy ?? countRead(entry, -1);

/** Returns the consumers that may hold the exported value itself, and did not merely render it as JSX. */
const readersOf = (entry: ExportRecord) =>
  [...entry.consumers].filter((consumer) => (entry.reads.get(consumer) ?? 1) > 0);

/** Handles a call to a proxy. A route's view, or a component that returns a new node, becomes an instance. */
function callLatest(entry: ExportRecord, self: unknown, args: unknown[]): unknown {
  const latest = entry.read() as Callable;
  const call = () => Reflect.apply(entry.read() as Callable, self, args);
  // The router calls a view with three arguments, and the third has the route's `outlet`.
  const isView = args.length === 3 && Object(args[2]).outlet instanceof DocumentFragment;
  // False for an async function or a generator.
  const isPlainFunction = latest.constructor === Function;
  if (isPlainFunction && isView) return createInstance(entry, args[2], call);

  // If either of these changes during the call, the call has created an effect or registered a clean-up.
  const [newestChild, cleanups] = [owner?.lastChild, owner?.cleanups?.length];
  let outcome: CallOutcome | undefined;
  try {
    const mayRender = isPlainFunction && !isHelperName(entry.name);
    // In development, Bun compiles JSX to calls of `jsxDEV`, so the function's source shows whether it has JSX.
    outcome = mayRender ? callAsInstance(entry, call, String(latest).includes("jsxDEV")) : { result: call() };
    return outcome.result;
  } finally {
    const createdEffects = owner?.lastChild !== newestChild || owner?.cleanups?.length !== cleanups;
    if (!outcome?.isInstance) recordUse(entry, currentRun > 0 || createdEffects, outcome?.result);
  }
}

function createProxy(entry: ExportRecord, first: Callable): Callable {
  const proxy: Callable = new Proxy(first, {
    apply: (_, self, args) => callLatest(entry, self, args),
    construct(_, args, target) {
      recordUse(entry, /* isReactive */ true);
      return Reflect.construct(entry.read() as Callable, args, target === proxy ? (entry.read() as Callable) : target);
    },
    get(_, name) {
      const latest = entry.read() as object;
      // Reading an own property, such as `Card.Header` or the `pending` of an action, counts as a use.
      if (Object.prototype.propertyIsEnumerable.call(latest, name)) recordUse(entry, /* isReactive */ true);
      return Reflect.get(latest, name);
    },
    set: (_, name, value) => Reflect.set(entry.read() as object, name, value),
  });
  exportsByFunction.set(proxy, entry);
  return proxy;
}

/**
 * Keeps an old signal and its replacement in sync, in both directions, for code that still holds the old signal. The
 * sync stops when the current scope is disposed.
 */
function syncSignals(old: Signal<unknown>, latest: Signal<unknown>): void {
  // Compare the values here, because a signal with `equals: false` would otherwise cause an endless loop.
  const copyChanges = (from: Signal<unknown>, to: Signal<unknown>) =>
    effect(() => Object.is(from.get(), to.peek()) || to.set(from.peek()));
  copyChanges(latest, old);
  copyChanges(old, latest);
}

const isOwnSignal = (entry: ExportRecord, value: unknown): value is Signal<unknown> =>
  exportsBySignal.get(value as object) === entry;

/** Creates an empty record. `interceptExport` connects the record to the module. */
export const createExport = (name: string): ExportRecord => ({
  name,
  read: () => undefined,
  instances: new Set(),
  consumers: new Set(),
  reads: new WeakMap(),
  reactiveConsumers: new WeakSet(),
  results: new WeakMap(),
  hasUnknownConsumer: false,
  previousSignals: new Set(),
});

/** Whether a module exports a component. Re-exporting another module's proxy does not count. */
export function hasComponents(info: ModuleInfo, namespace: Record<string, unknown>): boolean {
  return (
    info.mayHaveComponents &&
    info.exports.some((name) => {
      const value = peekExports(() => namespace[name]);
      return !isHelperName(name) && isCallable(value) && exportOf(value)?.proxy !== value;
    })
  );
}

/** Points `entry` at a new run of its module, and installs the getter on `namespace` that records each use. */
export function interceptExport(
  entry: ExportRecord,
  namespace: Record<string, unknown>,
  moduleHasComponents: boolean,
  isProxyable: boolean,
): void {
  const { name } = entry;
  const descriptor = Object.getOwnPropertyDescriptor(namespace, name) ?? {};
  entry.read = descriptor.get ?? (() => descriptor.value);
  const value = peekExports(entry.read);
  // Accept plain signals only. A subclass, such as the signal that `persisted` returns, sends its writes elsewhere.
  if (constructorOf(value) === (Writable as unknown) && !exportsBySignal.has(value as object))
    exportsBySignal.set(value as object, entry);
  // A function that is exported under a second name, here or in another module, shares the first export's proxy.
  const isOwn = moduleHasComponents && isCallable(value) && (exportOf(value) ?? entry) === entry;
  if (isOwn) exportsByFunction.set(value, entry);
  entry.proxy = isOwn && isProxyable ? (entry.proxy ?? createProxy(entry, value)) : undefined;

  const { read } = entry;
  Object.defineProperty(namespace, name, {
    configurable: true,
    enumerable: true,
    get() {
      const current = read();
      const proxy = exportOf(current)?.proxy;
      if (!proxy && exportOf(current) === entry) countRead(entry, 1);
      if (!proxy || proxy !== entry.proxy) recordUse(entry, /* isReactive */ true);
      return proxy ?? current;
    },
    set(next) {
      descriptor.value = next;
    },
  });
}

/** An export's value and proxy before its module ran again. */
export interface PreviousExport {
  value: unknown;
  proxy: Callable | undefined;
}

/**
 * Returns the consumers that are out of date after the module of `entry` has run again. `hasUnknownConsumer` is true if
 * code that belongs to no consumer may be out of date too.
 *
 * If the export is a plain signal, this syncs its earlier versions with the new one, so that no consumer is out of
 * date.
 */
export function findOutdated(
  entry: ExportRecord,
  before: PreviousExport,
  edit: Edit,
): { consumers: Consumer[]; hasUnknownConsumer: boolean } {
  const value = peekExports(entry.read);
  const changed = edit.helpersChanged || !isHelperName(entry.name);
  const asImported = (version: unknown) => exportOf(version)?.proxy ?? version;
  const none = { consumers: [], hasUnknownConsumer: false };

  if (before.proxy) {
    if (value === before.value) return none;
    const hasOldState = (consumer: Consumer) =>
      edit.stateful && (entry.reactiveConsumers.has(consumer) || !isPlainData(entry.results.get(consumer)));
    const consumers = [...entry.consumers].filter((consumer) => changed || hasOldState(consumer));
    return { consumers: [...entry.instances, ...consumers], hasUnknownConsumer: entry.hasUnknownConsumer && changed };
  }
  if (Object.is(asImported(value), asImported(before.value)) && !entry.previousSignals.size) return none;
  if (isOwnSignal(entry, value) && isOwnSignal(entry, before.value)) {
    for (const old of entry.previousSignals.add(before.value)) if (old !== value) syncSignals(old, value);
    return none;
  }
  return {
    consumers: [...entry.instances, ...readersOf(entry)],
    hasUnknownConsumer: entry.hasUnknownConsumer && (changed || !isObject(value)),
  };
}

/**
 * Whether running the module again is certain to leave another module holding an outdated value of this export. If so,
 * the module must not accept the update, so that Bun runs its importers again too.
 */
export function needsImporterRerun(entry: ExportRecord): boolean {
  const value = peekExports(entry.read);
  const staysCurrent =
    exportOf(value)?.proxy || (exportOf(value) ?? entry) !== entry || exportsBySignal.has(value as object);
  return isObject(value) && !staysCurrent && readersOf(entry).some((consumer) => consumer.file);
}

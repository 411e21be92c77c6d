// The hot reload runtime, which runs in the page. `instrument.ts` wraps each of an app's modules in calls to
// `beginModule` and `endModule`, and refers to this file and those functions by name.
//
// An update has three steps:
// 1. Bun runs the edited module again. A module accepts the update if it exports only components and route fields.
//    Otherwise its importers run again too, up to the nearest ones that accept.
// 2. Each run of a module has a scope, which the next run disposes. After a run, `endModule` points the module's
//    proxies (see `exports.ts`) at the new functions, and collects the instances that are now out of date.
// 3. When Bun has finished, those instances are remounted. If that is not enough, the page reloads and logs the reason.

import { interceptComponents } from "../dom/diagnostics.js";
import { batch } from "../reactive/graph.js";
import { currentRun, DISPOSED, dispose, owner, runWithOwner, setCurrentOwner } from "../reactive/scope.js";
import { acceptsUpdates, type BunModule, importedValues, invalidateImporters } from "./bun-modules.js";
import { type Consumer, currentConsumer, depthOf, nearestLiveConsumer, runAsConsumer } from "./consumers.js";
import { type ExportRecord, exportOf, isComponent, isRouteField, proxyExports } from "./exports.js";
import { preserveStoredValues, warnOfDisposedResources } from "./hot-data.js";
import { createInstance } from "./instances.js";
import type { ModuleInfo } from "./module-info.js";
import { isDisabled, logReloadReason, reloadPage, tryBunInternals } from "./reload.js";
import { preserveUiState } from "./ui-state.js";

/** What a finished run of a module has exported. */
interface RunExports {
  proxied: Map<string, ExportRecord>;
  /** The route fields, and the components of other modules. Whatever holds one of these cannot get a new value. */
  fixed: Map<string, unknown>;
  /** Whether the next edit stops at this module. */
  accepts: boolean;
}

interface Module {
  info: ModuleInfo;
  /** Represents the current run of the module, and holds its scope. */
  consumer: Consumer;
  /** The exports of the last run that finished. */
  exports: RunExports | undefined;
  /** Whether the top level paused at an `await`, or threw. Anything that it created after pausing has no owner. */
  interrupted: boolean;
  /** Restores the owner that was current before the run. Set only while the top level is running. */
  restoreOwner?: (() => void) | undefined;
}

/** The pending work of a hot update, collected while Bun runs modules again. */
interface Update {
  /** Maps each outdated consumer to a description of the export that made it outdated. */
  outdated: Map<Consumer, string>;
  /** The exported components whose last error was caught by a boundary or an error view. */
  failed: ExportRecord[];
  /** Whether the edited module, which runs first, exports a component. */
  editsComponents?: boolean;
  /** Whether a guard or a loader may call code that has changed. */
  reloadsRoute?: boolean;
  /** Set if the update requires a full page reload. */
  reloadReason?: string;
}

const modules = new Map<BunModule, Module>();
let update: Update | undefined;
let reloadRoute: () => unknown;

/** Logs any error from `fn`, because a clean-up or an effect that throws must not stop the update. */
function logErrors(fn: () => void): void {
  try {
    fn();
  } catch (error) {
    console.error(error);
  }
}

/** Called before a module's code. Disposes the module's previous run, and makes a new scope the current owner. */
export function beginModule(record: BunModule, info: ModuleInfo): void {
  if (!modules.size) tryBunInternals(install);
  const old = modules.get(record);
  tryBunInternals(() => {
    if (!old) preserveStoredValues(record.data, info.file, (key) => isInitializing(modules.get(record)!, key));
    else if (update && !old.exports?.accepts) invalidateImporters(record);
  });
  if (isDisabled) return;
  const module: Module = { info, consumer: { file: info.file }, exports: old?.exports, interrupted: false };
  modules.set(record, module);
  if (old) {
    if (old.interrupted && update)
      update.reloadReason = `${info.file} has a top-level await, so its effects cannot be disposed`;
    logErrors(() => batch(() => dispose(old.consumer.scope!)));
    warnOfDisposedResources(record.data, info.file);
  }

  // The module's code runs after this function returns, so its scope cannot be entered with a callback. Set the owner
  // directly, with 0 for untracked reads, and let `endModule` restore it.
  const [outer, outerRun] = [owner, currentRun];
  const scope = runWithOwner(undefined, () => runAsConsumer(module.consumer, (created) => created));
  setCurrentOwner(scope, 0);
  module.restoreOwner = () => setCurrentOwner(outer, outerRun);
  // If `endModule` has not been called by the next microtask, the top level has paused or thrown.
  queueMicrotask(() => {
    if (!module.restoreOwner) return;
    module.restoreOwner = undefined;
    module.interrupted = true;
    setCurrentOwner(undefined, 0);
  });
}

/** Whether the module, having found `key` missing from its hot data, is about to create the value for that key. */
const isInitializing = ({ restoreOwner, consumer, info }: Module, key: PropertyKey) =>
  !!restoreOwner &&
  currentRun <= 0 &&
  currentConsumer() === consumer &&
  !info.assignedFromVariable.includes(key as string);

/** Called after a module's code. Restores the owner, and takes over the module's exports. `reload` is the router's. */
export function endModule(record: BunModule, reload: () => unknown): void {
  const module = modules.get(record);
  if (!module) return;
  module.restoreOwner?.();
  module.restoreOwner = undefined;
  reloadRoute = reload;
  tryBunInternals(() => {
    const before = module.exports;
    if (update) update.editsComponents ??= Object.entries(record.namespace).some((entry) => isComponent(...entry));
    module.exports = takeExports(record, module);
    if (update && before?.accepts) collectOutdated(update, module.info, before, module.exports);
  });
}

/** Returns text that differs if a route field's own code or value does. */
const fingerprintOf = (field: unknown) =>
  JSON.stringify(field, (_, part) => (typeof part === "function" || part instanceof RegExp ? String(part) : part));

/** Makes the module accept updates if it exports only components and route fields, and gives importers the proxies. */
function takeExports(record: BunModule, { info, exports: before }: Module): RunExports {
  const { namespace } = record;
  const names = Object.keys(namespace);
  const imported = importedValues(record);
  const isOwnFunction = (name: string) => typeof namespace[name] === "function" && !imported.has(namespace[name]);
  const components = names.filter((name) => info.mayHaveComponents && isComponent(name, namespace[name]));
  const fields = components.some(isOwnFunction) ? names.filter(isRouteField) : [];
  if (components.some(isOwnFunction) && components.length + fields.length === names.length) record.accept();

  const fixed = new Map<string, unknown>();
  for (const name of fields) fixed.set(name, fingerprintOf(namespace[name]));
  for (const name of [...components, ...fields])
    if (typeof namespace[name] === "function" && !isOwnFunction(name)) fixed.set(name, namespace[name]);
  const accepts = acceptsUpdates(record);
  // The importers of a module that accepted this update have not run again, and still hold its proxies.
  const proxiedNames = accepts || before?.accepts ? [...components, ...fields].filter(isOwnFunction) : [];
  return { proxied: proxyExports(namespace, proxiedNames, before?.proxied ?? new Map()), fixed, accepts };
}

/** Adds to `update` what a module's new run leaves out of date. */
function collectOutdated(update: Update, { file }: ModuleInfo, before: RunExports, now: RunExports): void {
  for (const name of new Set([...before.fixed.keys(), ...[...now.fixed.keys()].filter(isRouteField)]))
    if (before.fixed.get(name) !== now.fixed.get(name)) update.reloadReason = `${name} of ${file} has changed`;
  for (const [name, entry] of before.proxied) {
    const label = `${name} of ${file}`;
    const consumers = [...entry.instances, ...entry.readers];
    if (consumers.length && !now.proxied.has(name)) update.reloadReason = `${label} is gone, but still in use`;
    for (const consumer of consumers) update.outdated.set(consumer, label);
    if (entry.failure) update.failed.push(entry);
    if (isRouteField(name) && !update.editsComponents) update.reloadsRoute = true;
  }
}

function install(): void {
  logReloadReason();

  interceptComponents((component, create) => {
    const entry = exportOf(component);
    if (!entry || isDisabled) return undefined;
    return (props) => createInstance(entry, props, () => create(entry.latest as typeof component)(props));
  });

  import.meta.hot.on("bun:beforeUpdate", () => {
    update = { outdated: new Map(), failed: [] };
  });
  import.meta.hot.on("bun:afterUpdate", () => {
    const pending = update;
    update = undefined;
    if (pending) applyUpdate(pending).catch(console.error);
  });
}

/** Remounts the outdated instances and retries the failed components, or reloads the page if that is not enough. */
async function applyUpdate({ outdated, failed, reloadsRoute, reloadReason }: Update): Promise<void> {
  if (reloadReason || isDisabled) return reloadPage(reloadReason ?? "the update could not be applied");
  const toRemount = new Set<Consumer>();
  for (const [outdatedConsumer, exportLabel] of outdated) {
    const consumer = outdatedConsumer.scope!.state === DISPOSED ? undefined : nearestLiveConsumer(outdatedConsumer);
    if (consumer?.file) return reloadPage(`${consumer.file} still has the old ${exportLabel}`);
    if (consumer) toRemount.add(consumer);
  }
  // To retry an instance that a boundary has replaced with its fallback, remount the enclosing instance.
  const failures = new Map(failed.map((entry) => [entry, entry.failure]));
  for (const [entry, failure] of failures) {
    if (!failure || failure.fallbackOwner?.state === DISPOSED || failure.url !== location.href) failures.delete(entry);
    const consumer = failures.has(entry) && nearestLiveConsumer(failure!.parentConsumer);
    if (consumer) toRemount.add(consumer);
  }

  preserveUiState(() => {
    // Remount the outermost instances first. That disposes and recreates the instances inside them.
    for (const consumer of [...toRemount].sort((a, b) => depthOf(a) - depthOf(b)))
      if (consumer.scope!.state !== DISPOSED) logErrors(() => consumer.remount?.());
  });

  const stillFailing = () => [...failures].filter(([entry, failure]) => entry.failure === failure);
  if (reloadsRoute || stillFailing().length) await reloadRoute();
  for (const [entry, failure] of stillFailing()) {
    entry.failure = undefined;
    if (failure!.fallbackOwner?.state !== DISPOSED)
      reloadPage(`${entry.name} failed under a boundary that is in no exported component`);
  }
}

// The hot reload runtime, which runs in the page. `instrument.ts` wraps each of an app's modules in calls to
// `beginModule` and `endModule`, and refers to this file and those functions by name.
//
// An update has three steps:
// 1. Bun runs the edited module again. If that module does not accept the update, Bun also runs its importers, up to
//    the nearest ones that do. A module accepts updates if it exports components.
// 2. Each run of a module has a scope, which the next run disposes. After a run, `endModule` collects the consumers
//    (module runs and component instances) that used an export that is now out of date.
// 3. When Bun has finished, every outdated instance is remounted. If a module is out of date and Bun has not run it
//    again, the page reloads and logs the reason.

import { interceptComponents } from "../dom/diagnostics.js";
import { batch } from "../reactive/graph.js";
import { currentRun, DISPOSED, dispose, owner, runWithOwner, setCurrentOwner } from "../reactive/scope.js";
import { type Consumer, currentConsumer, depthOf, nearestLiveConsumer, runAsConsumer } from "./consumers.js";
import {
  createExport,
  type ExportRecord,
  exportOf,
  findOutdated,
  hasComponents,
  interceptExport,
  needsImporterRerun,
  peekExports,
  recordRender,
} from "./exports.js";
import { type HotData, preserveStoredValues, warnOfDisposedResources } from "./hot-data.js";
import { createInstance } from "./instances.js";
import type { ModuleInfo } from "./module-info.js";
import { isDisabled, logReloadReason, reloadPage, tryBunInternals } from "./reload.js";
import { preserveUiState } from "./ui-state.js";

interface Module {
  info: ModuleInfo;
  /** The info from the module's previous run, if there was one. */
  previous: ModuleInfo | undefined;
  /** Represents the current run of the module, and holds its scope. */
  consumer: Consumer;
  exports: Map<string, ExportRecord>;
  hasComponents: boolean;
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
  /** How many modules have run again in this update. */
  modules: number;
  /** Set if the update requires a full page reload. */
  reloadReason?: string;
}

/** The key that `markAcceptingModules` sets in a module's hot data, to make that data non-empty. */
const ACCEPTS = "signalbox:hot";

const modules = new Map<HotData, Module>();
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
export function beginModule(data: HotData, info: ModuleInfo): void {
  if (!modules.size) tryBunInternals(install);
  const old = modules.get(data);
  if (!old)
    tryBunInternals(() => preserveStoredValues(data, info.file, (key) => isInitializing(modules.get(data)!, key)));
  if (isDisabled) return;
  const module: Module = {
    info,
    previous: old?.info,
    consumer: { file: info.file },
    exports: old?.exports ?? new Map(),
    hasComponents: old?.hasComponents ?? false,
    interrupted: false,
  };
  modules.set(data, module);
  if (old) {
    update ??= { outdated: new Map(), failed: [], modules: 0 };
    if (old.interrupted) update.reloadReason = `${info.file} has a top-level await, so its effects cannot be disposed`;
    logErrors(() => batch(() => dispose(old.consumer.scope!)));
    warnOfDisposedResources(data, info.file);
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

/**
 * Called after a module's code. Restores the owner and starts tracking the module's exports. `reload` is the router's
 * `reload`, which is used to retry a route that shows an error view.
 */
export function endModule(data: HotData, namespace: Record<string, unknown> | undefined, reload: () => unknown): void {
  const module = modules.get(data);
  if (!module) return;
  module.restoreOwner?.();
  module.restoreOwner = undefined;
  reloadRoute = reload;
  tryBunInternals(() => updateExports(module, namespace));
}

/** Intercepts the exports of a run. After a repeat run, also adds the outdated consumers to the pending update. */
function updateExports(module: Module, namespace: Record<string, unknown> = {}): void {
  const { info, previous, exports } = module;
  if (!info.exports.every((name) => name in namespace)) throw new Error(`the exports of ${info.file} cannot be found`);
  const before = [...exports.values()].map((entry) => ({ entry, value: peekExports(entry.read), proxy: entry.proxy }));
  module.hasComponents = hasComponents(info, namespace);
  for (const name of info.exports) {
    if (!exports.has(name)) exports.set(name, createExport(name));
    interceptExport(exports.get(name)!, namespace, module.hasComponents, info.proxyable.includes(name));
  }
  if (!previous || !update) return;

  // Bun runs the edited module first. Any later module in the update, or one whose source is unchanged, is taken to
  // have run because one of its imports changed.
  const importChanged = update.modules++ > 0 || info.version === previous.version;
  const edit = {
    helpersChanged: importChanged || info.helpersVersion !== previous.helpersVersion,
    stateful: info.stateful,
  };
  for (const { entry, ...old } of before) {
    const exportLabel = `${entry.name} of ${info.file}`;
    if (!info.exports.includes(entry.name)) exports.delete(entry.name);
    if (!exports.has(entry.name) || (old.proxy && !entry.proxy)) {
      if (entry.instances.size || entry.consumers.size)
        update.reloadReason = `${exportLabel} is gone, but still in use`;
      continue;
    }
    const { consumers, hasUnknownConsumer } = runWithOwner(module.consumer.scope, () => findOutdated(entry, old, edit));
    for (const consumer of consumers) update.outdated.set(consumer, exportLabel);
    // Only a module with components needs this check. The importers of any other module have run again, or are among
    // the outdated consumers.
    if (hasUnknownConsumer && module.hasComponents)
      update.reloadReason = `${exportLabel} has changed, and is used outside any component; to keep state, move that file's components to a separate file`;
    if (entry.failure) update.failed.push(entry);
  }
}

function install(): void {
  logReloadReason();

  interceptComponents((component, create) => {
    const entry = exportOf(component);
    if (!entry || isDisabled) return undefined;
    recordRender(entry);
    return (props) => createInstance(entry, props, () => create(peekExports(entry.read) as typeof component)(props));
  });

  import.meta.hot.on("bun:beforeUpdate", markAcceptingModules);
  import.meta.hot.on("bun:afterUpdate", () => {
    const pending = update;
    update = undefined;
    if (pending) applyUpdate(pending).catch(console.error);
  });
}

/**
 * Decides which modules accept the coming update. Bun treats a module as accepting if its hot data is not empty. Unlike
 * a call to `accept()`, that can be undone.
 */
function markAcceptingModules(): void {
  for (const [data, module] of modules) {
    if (!isDisabled && module.hasComponents && ![...module.exports.values()].some(needsImporterRerun))
      data[ACCEPTS] = true;
    else delete data[ACCEPTS];
  }
}

/** Remounts the outdated instances and retries the failed components, or reloads the page if that is not enough. */
async function applyUpdate({ outdated, failed, reloadReason }: Update): Promise<void> {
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
  if (stillFailing().length) await reloadRoute();
  for (const [entry, failure] of stillFailing()) {
    entry.failure = undefined;
    if (failure!.fallbackOwner?.state !== DISPOSED)
      reloadPage(`${entry.name} failed under a boundary that is in no exported component`);
  }
}

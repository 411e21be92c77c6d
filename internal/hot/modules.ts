// In the page: what happens around each run of an app's module, and after each update.
//
// Bun runs an edited module again and, unless that module accepts the update, its nearest importers that do. A module
// accepts if it exports components. Each run has a scope, which the next run ends. Once Bun is done, every instance
// that is out of date is made again. If a module is out of date and Bun has not run it, the page reloads and says why.

import { interceptComponents } from "../dom/diagnostics.js";
import { batch } from "../reactive/graph.js";
import { currentRun, DISPOSED, dispose, owner, runWithOwner, setCurrentOwner } from "../reactive/scope.js";
import {
  createExport,
  type Export,
  exportOf,
  findOutdated,
  hasComponents,
  inspect,
  isPinned,
  noteRender,
  publish,
} from "./exports.js";
import type { ModuleFacts } from "./facts.js";
import { explainReload, isOff, reloadPage, relyOnBun } from "./fallback.js";
import { currentHolder, depthOf, type Holder, nearestLive, runAs } from "./holders.js";
import { createInstance } from "./instances.js";
import { checkKept, type Data, keepWhatIsStored } from "./kept.js";
import { keepPosition } from "./position.js";

interface Module {
  facts: ModuleFacts;
  /** Those of the run before, if there was one. */
  previous: ModuleFacts | undefined;
  holder: Holder;
  exports: Map<string, Export>;
  hasComponents: boolean;
  /** Whether its top level paused at an `await`, or threw. What it made after that is in no scope. */
  interrupted: boolean;
  /** Leaves the scope of the run. */
  leave?: (() => void) | undefined;
}

/** What the modules that have run again since the last update have left to do. */
interface Update {
  /** Each holder that is out of date, and the export that made it so. */
  outdated: Map<Holder, string>;
  failed: Export[];
  modules: number;
  /** Why nothing short of a reload will do. */
  obstacle?: string;
}

const ACCEPTS = "signalbox:hot";

const modules = new Map<Data, Module>();
let update: Update | undefined;
let reloadRoute: () => unknown;

/** A clean-up or an effect that throws must not stop the update. */
function logErrors(fn: () => void): void {
  try {
    fn();
  } catch (error) {
    console.error(error);
  }
}

export function beginModule(data: Data, facts: ModuleFacts): void {
  if (!modules.size) relyOnBun(install);
  const old = modules.get(data);
  if (!old) relyOnBun(() => keepWhatIsStored(data, facts.file, (key) => isMadeFor(modules.get(data)!, key)));
  if (isOff) return;
  const module: Module = {
    facts,
    previous: old?.facts,
    holder: { file: facts.file },
    exports: old?.exports ?? new Map(),
    hasComponents: old?.hasComponents ?? false,
    interrupted: false,
  };
  modules.set(data, module);
  if (old) {
    update ??= { outdated: new Map(), failed: [], modules: 0 };
    if (old.interrupted) update.obstacle = `${facts.file} has a top-level await, so its effects cannot be ended`;
    logErrors(() => batch(() => dispose(old.holder.scope!)));
    checkKept(data, facts.file);
  }

  const [outer, outerRun] = [owner, currentRun];
  const scope = runWithOwner(undefined, () => runAs(module.holder, (made) => made));
  setCurrentOwner(scope, 0);
  module.leave = () => setCurrentOwner(outer, outerRun);
  queueMicrotask(() => {
    if (!module.leave) return;
    module.leave = undefined;
    module.interrupted = true;
    setCurrentOwner(undefined, 0);
  });
}

/** Whether what the module makes next is for `key` of its data, now that it has found that missing. */
const isMadeFor = ({ leave, holder, facts }: Module, key: PropertyKey) =>
  !!leave && currentRun <= 0 && currentHolder() === holder && !facts.storedLater.includes(key as string);

/** `reload` is the router's, for a page that shows an error view. */
export function endModule(data: Data, namespace: Data | undefined, reload: () => unknown): void {
  const module = modules.get(data);
  if (!module) return;
  module.leave?.();
  module.leave = undefined;
  reloadRoute = reload;
  relyOnBun(() => followExports(module, namespace));
}

function followExports(module: Module, namespace: Data = {}): void {
  const { facts, previous, exports } = module;
  if (!facts.exports.every((name) => name in namespace))
    throw new Error(`the exports of ${facts.file} cannot be found`);
  const before = [...exports.values()].map((entry) => ({ entry, value: inspect(entry.read), standIn: entry.standIn }));
  module.hasComponents = hasComponents(facts, namespace);
  for (const name of facts.exports) {
    if (!exports.has(name)) exports.set(name, createExport(name));
    publish(exports.get(name)!, namespace, module.hasComponents, facts.sealed.includes(name));
  }
  if (!previous || !update) return;

  const importChanged = update.modules++ > 0 || facts.load === previous.load;
  const edit = { helpersChanged: importChanged || facts.helpers !== previous.helpers, stateful: facts.stateful };
  for (const { entry, ...old } of before) {
    const what = `${entry.name} of ${facts.file}`;
    if (!facts.exports.includes(entry.name)) exports.delete(entry.name);
    if (!exports.has(entry.name) || (old.standIn && !entry.standIn)) {
      if (entry.instances.size || entry.users.size) update.obstacle = `${what} is gone, but still in use`;
      continue;
    }
    const { holders, loose } = runWithOwner(module.holder.scope, () => findOutdated(entry, old, edit));
    for (const holder of holders) update.outdated.set(holder, what);
    // The importers of any other module have run again, or are among the holders.
    if (loose && module.hasComponents)
      update.obstacle = `${what} has changed, and is used outside any component; to keep state, move that file's components to one of their own`;
    if (entry.failure) update.failed.push(entry);
  }
}

function install(): void {
  explainReload();

  interceptComponents((component, create) => {
    const entry = exportOf(component);
    if (!entry || isOff) return undefined;
    noteRender(entry);
    return (props) => createInstance(entry, props, () => create(inspect(entry.read) as typeof component)(props));
  });

  import.meta.hot.on("bun:beforeUpdate", chooseAcceptors);
  import.meta.hot.on("bun:afterUpdate", () => {
    const done = update;
    update = undefined;
    if (done) finish(done).catch(console.error);
  });
}

/** Bun takes a module with anything in its data to accept updates. Unlike `accept()`, that can be taken back. */
function chooseAcceptors(): void {
  for (const [data, module] of modules) {
    if (!isOff && module.hasComponents && ![...module.exports.values()].some(isPinned)) data[ACCEPTS] = true;
    else delete data[ACCEPTS];
  }
}

async function finish({ outdated, failed, obstacle }: Update): Promise<void> {
  if (obstacle || isOff) return reloadPage(obstacle ?? "the update could not be followed");
  const due = new Set<Holder>();
  for (const [user, what] of outdated) {
    const holder = user.scope!.state === DISPOSED ? undefined : nearestLive(user);
    if (holder?.file) return reloadPage(`${holder.file} still has the old ${what}`);
    if (holder) due.add(holder);
  }
  // An instance that a boundary has replaced comes back with the instance around that boundary.
  const failures = new Map(failed.map((entry) => [entry, entry.failure]));
  for (const [entry, failure] of failures) {
    if (!failure || failure.place?.state === DISPOSED || failure.address !== location.href) failures.delete(entry);
    const holder = failures.has(entry) && nearestLive(failure!.outer);
    if (holder) due.add(holder);
  }

  keepPosition(() => {
    // Outermost first: that ends the instances inside it, and makes new ones.
    for (const holder of [...due].sort((a, b) => depthOf(a) - depthOf(b)))
      if (holder.scope!.state !== DISPOSED) logErrors(() => holder.remake?.());
  });

  const unmended = () => [...failures].filter(([entry, failure]) => entry.failure === failure);
  if (unmended().length) await reloadRoute();
  for (const [entry, failure] of unmended()) {
    entry.failure = undefined;
    if (failure!.place?.state !== DISPOSED)
      reloadPage(`${entry.name} failed under a boundary that is in no exported component`);
  }
}

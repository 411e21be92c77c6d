// A module's exports from one run to the next: who uses each, and which of those users an edit leaves behind.
//
// Under Bun's development server a module's namespace is a plain object, which importers read at each use. A getter
// there sees every use. In a module with components, it gives each function as a stand-in that calls the latest version,
// unless the app could tell the two apart. Such a function is given as it is, and only JSX finds its latest version.

import { constructorOf, isThenable } from "../base/plain.js";
import { effect } from "../reactive/primitives.js";
import { currentRun, owner } from "../reactive/scope.js";
import type { Signal } from "../reactive/types.js";
import { Writable } from "../reactive/values.js";
import { isHelperName, type ModuleFacts } from "./facts.js";
import { currentHolder, type Holder, keepIn } from "./holders.js";
import { callAsInstance, createInstance, type Outcome, type Renderer } from "./instances.js";

type Callable = (...args: unknown[]) => unknown;

export interface Export extends Renderer {
  /** Its value now, as the module has it. */
  read: () => unknown;
  standIn?: Callable | undefined;
  /** Those who have read it or, if it has a stand-in, called it. */
  users: Set<Holder>;
  /** Of a function with no stand-in: how many of each user's reads have not gone straight to JSX. */
  reads: WeakMap<Holder, number>;
  /** The users whose calls may have followed the module's signals. */
  tied: WeakSet<Holder>;
  /** What each user's last call gave. */
  results: WeakMap<Holder, unknown>;
  /** Whether it was used where nobody can tell for what: in no scope, and not by an event handler. */
  loose: boolean;
  /** The signals that earlier runs exported under this name. */
  earlier: Set<Signal<unknown>>;
}

/** What an edit did to the code behind an export. */
export interface Edit {
  helpersChanged: boolean;
  stateful: boolean;
}

const MAX_DEPTH = 8;

/** By each version of a function, and by its stand-in. */
const functions = new WeakMap<object, Export>();
/** The export under which each plain signal was first seen. Any other only passes it on. */
const signals = new WeakMap<object, Export>();
let inspecting = false;

export const exportOf = (value: unknown): Export | undefined => functions.get(value as object);

const isObject = (value: unknown) => Object(value) === value;

/** Unlike a plain function's, a class's `prototype` cannot be replaced. */
const isCallable = (value: unknown): value is Callable =>
  typeof value === "function" && Object.getOwnPropertyDescriptor(value, "prototype")?.writable !== false;

/** Reads exports without counting as their user. */
export function inspect<T>(read: () => T): T {
  inspecting = true;
  try {
    return read();
  } finally {
    inspecting = false;
  }
}

/** Whether `value` is sure to be mere data, with no signal, store, node or function in it. */
function isInert(value: unknown, depth = 0): boolean {
  if (!isObject(value) || isThenable(value)) return true;
  if ([URLSearchParams, URL, Date, RegExp].some((kind) => value instanceof kind)) return true;
  if (depth > MAX_DEPTH || (constructorOf(value) !== Object && !Array.isArray(value))) return false;
  if (!Object.values(value as object).every((part) => isInert(part, depth + 1))) return false;
  try {
    // A store looks plain, but no proxy can be cloned.
    if (!depth) structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

function noteUse(entry: Export, tied: boolean, result?: unknown): void {
  if (inspecting) return;
  const holder = currentHolder();
  if (holder) {
    keepIn(entry.users, holder);
    entry.results.set(holder, result);
    if (tied) entry.tied.add(holder);
  } else if (!window.event) entry.loose = true;
}

function countRead(entry: Export, step: 1 | -1): void {
  const holder = currentHolder();
  if (holder && !inspecting) entry.reads.set(holder, (entry.users.has(holder) ? entry.reads.get(holder)! : 0) + step);
}

/** A component that was read only to be rendered is an instance, and leaves its reader with nothing out of date. */
export const noteRender = (entry: Export): unknown => entry.standIn ?? countRead(entry, -1);

/** The users that have the value itself. */
const readersOf = (entry: Export) => [...entry.users].filter((user) => (entry.reads.get(user) ?? 1) > 0);

function callLatest(entry: Export, self: unknown, args: unknown[]): unknown {
  const latest = entry.read() as Callable;
  const call = () => Reflect.apply(entry.read() as Callable, self, args);
  const isView = args.length === 3 && Object(args[2]).outlet instanceof DocumentFragment;
  const isPlain = latest.constructor === Function;
  if (isPlain && isView) return createInstance(entry, args[2], call);

  const [newestChild, cleanups] = [owner?.lastChild, owner?.cleanups?.length];
  let outcome: Outcome | undefined;
  try {
    const mayRender = isPlain && !isHelperName(entry.name);
    outcome = mayRender ? callAsInstance(entry, call, String(latest).includes("jsxDEV")) : { result: call() };
    return outcome.result;
  } finally {
    const madeEffects = owner?.lastChild !== newestChild || owner?.cleanups?.length !== cleanups;
    if (!outcome?.isInstance) noteUse(entry, currentRun > 0 || madeEffects, outcome?.result);
  }
}

function createStandIn(entry: Export, first: Callable): Callable {
  const standIn: Callable = new Proxy(first, {
    apply: (_, self, args) => callLatest(entry, self, args),
    construct(_, args, target) {
      noteUse(entry, true);
      return Reflect.construct(
        entry.read() as Callable,
        args,
        target === standIn ? (entry.read() as Callable) : target,
      );
    },
    get(_, name) {
      const latest = entry.read() as object;
      // Such as `Card.Header`, or an action's `pending`.
      if (Object.prototype.propertyIsEnumerable.call(latest, name)) noteUse(entry, true);
      return Reflect.get(latest, name);
    },
    set: (_, name, value) => Reflect.set(entry.read() as object, name, value),
  });
  functions.set(standIn, entry);
  return standIn;
}

/** Keeps an old signal in step with its successor, for those who still have it. It lasts as long as the current scope. */
function link(old: Signal<unknown>, latest: Signal<unknown>): void {
  // Compared here, since a signal may have `equals: false`.
  const follow = (from: Signal<unknown>, to: Signal<unknown>) =>
    effect(() => Object.is(from.get(), to.peek()) || to.set(from.peek()));
  follow(latest, old);
  follow(old, latest);
}

const isOwnSignal = (entry: Export, value: unknown): value is Signal<unknown> => signals.get(value as object) === entry;

export const createExport = (name: string): Export => ({
  name,
  read: () => undefined,
  instances: new Set(),
  users: new Set(),
  reads: new WeakMap(),
  tied: new WeakSet(),
  results: new WeakMap(),
  loose: false,
  earlier: new Set(),
});

/** Whether a module has a component of its own among these exports. */
export function hasComponents(facts: ModuleFacts, namespace: Record<string, unknown>): boolean {
  return (
    facts.rendering &&
    facts.exports.some((name) => {
      const value = inspect(() => namespace[name]);
      return !isHelperName(name) && isCallable(value) && exportOf(value)?.standIn !== value;
    })
  );
}

/** Points `entry` at a new run of its module, and has that run's importers go through it. */
export function publish(entry: Export, namespace: Record<string, unknown>, renders: boolean, isSealed: boolean): void {
  const { name } = entry;
  const own = Object.getOwnPropertyDescriptor(namespace, name) ?? {};
  entry.read = own.get ?? (() => own.value);
  const value = inspect(entry.read);
  // Not one such as `persisted` gives, whose writes go somewhere else.
  if (constructorOf(value) === (Writable as unknown) && !signals.has(value as object))
    signals.set(value as object, entry);
  // A second name for a function, here or in another module, shares the first one's stand-in.
  const isOwn = renders && isCallable(value) && (exportOf(value) ?? entry) === entry;
  if (isOwn) functions.set(value, entry);
  entry.standIn = isOwn && isSealed ? (entry.standIn ?? createStandIn(entry, value)) : undefined;

  const { read } = entry;
  Object.defineProperty(namespace, name, {
    configurable: true,
    enumerable: true,
    get() {
      const now = read();
      const standIn = exportOf(now)?.standIn;
      if (!standIn && exportOf(now) === entry) countRead(entry, 1);
      if (!standIn || standIn !== entry.standIn) noteUse(entry, true);
      return standIn ?? now;
    },
    set(next) {
      own.value = next;
    },
  });
}

/** What an export was before its module ran again. */
export interface Before {
  value: unknown;
  standIn: Callable | undefined;
}

/** Who is out of date now that `entry` has been published again, and whether some are whom nobody can name. */
export function findOutdated(entry: Export, before: Before, edit: Edit): { holders: Holder[]; loose: boolean } {
  const value = inspect(entry.read);
  const changed = edit.helpersChanged || !isHelperName(entry.name);
  const outward = (version: unknown) => exportOf(version)?.standIn ?? version;
  const none = { holders: [], loose: false };

  if (before.standIn) {
    if (value === before.value) return none;
    const hasOldState = (user: Holder) => edit.stateful && (entry.tied.has(user) || !isInert(entry.results.get(user)));
    const users = [...entry.users].filter((user) => changed || hasOldState(user));
    return { holders: [...entry.instances, ...users], loose: entry.loose && changed };
  }
  if (Object.is(outward(value), outward(before.value)) && !entry.earlier.size) return none;
  if (isOwnSignal(entry, value) && isOwnSignal(entry, before.value)) {
    for (const old of entry.earlier.add(before.value)) if (old !== value) link(old, value);
    return none;
  }
  return { holders: [...entry.instances, ...readersOf(entry)], loose: entry.loose && (changed || !isObject(value)) };
}

/** Whether the next run is sure to leave another module with a value that is out of date. */
export function isPinned(entry: Export): boolean {
  const value = inspect(entry.read);
  const isFollowed = exportOf(value)?.standIn || (exportOf(value) ?? entry) !== entry || signals.has(value as object);
  return isObject(value) && !isFollowed && readersOf(entry).some((holder) => holder.file);
}

// `optimistic`: shows a change before it is saved, and rolls back only that change if the save fails.
//
// While saves are in flight, the target signal has a change log: a base value, and a list of changes applied to it in
// order. When a save fails, its change is removed from the list and the other changes are reapplied to the base.

import { checkOptions, expectFunction, invalidArgument } from "../../base/errors.js";
import { noteChange } from "../../base/writes.js";
import { FetchedSignal, type PendingSaves } from "../../reactive/fetched.js";
import { StoreField } from "../../reactive/lens.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import type { Signal } from "../../reactive/types.js";
import { readUnowned, Writable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { ItemKey } from "../identity.js";
import { applyToField, createFieldSnapshotter, type ValueSnapshot } from "./field-snapshot.js";
import { rebase } from "./rebase.js";

/** The items of the outermost lists in `T`. `Depth` counts the objects around them, so that recursive types end. */
type ItemsIn<T, Depth extends unknown[] = []> = T extends readonly (infer Item)[] | ReadonlySet<infer Item>
  ? Item
  : T extends ReadonlyMap<unknown, infer Value>
    ? Value
    : Depth["length"] extends 3
      ? never
      : T extends object
        ? ItemsIn<T[keyof T], [...Depth, unknown]>
        : never;

/** The options of `optimistic`. */
export interface OptimisticOptions<T = unknown> {
  /** `false` keeps the saved change without fetching again, unless the save has held back a fetch. */
  refetch?: boolean | undefined;
  /** Says which item of a list is which, when a failed change is undone beside other code's writes. */
  key?: ((item: ItemsIn<T>) => unknown) | undefined;
}

interface PendingChange {
  apply(value: unknown): unknown;
  /** A write by other code (see `recordExternalWrite`) counts as saved. */
  state: "saving" | "saved" | "failed";
}

/** The changes to one signal. `PendingSaves` adds `target`, the signal that the changes are written to. */
interface ChangeLog extends PendingSaves {
  /** The changes since `base`, in order. */
  changes: PendingChange[];
  /** The result of applying `changes` to `base`. If the target holds different data, other code has written to it. */
  last: ValueSnapshot;
  takeSnapshot(value: unknown): ValueSnapshot;
  /** The latest `key` option. */
  key: ItemKey | undefined;
  /** Set while failed changes wait to be rolled back together. */
  rollback?: Promise<void> | undefined;
  /** Discards the log, and refetches if that is needed. Call it when the last save has settled. */
  close(): void;
}

/** With more changes than this, a rollback also waits for the failures that arrive in other tasks. */
const LONG_LOG = 50;

/** The change logs of ordinary signals. The `data` of a resource or route keeps its logs in `dataSource.saves`. */
const logs = new WeakMap<Signal<unknown>, PendingSaves>();

/** The value of any signal but a store field is never mutated, so it needs no copy. */
const snapshotByReference = (recorded: unknown): ValueSnapshot => ({
  matches: (value) => Object.is(value, recorded),
  read: () => recorded,
});

/**
 * Returns the change log for `target`, and creates it if needed. The `data` of a resource or route has one log for each
 * "record", meaning each input that it is fetched for, such as a user id. See `reactive/fetched.ts`.
 */
function openLog(target: Signal<unknown>): ChangeLog {
  const source = target instanceof FetchedSignal ? target.dataSource : undefined;
  const [registry, record] = source ? [source.saves, (target as FetchedSignal<unknown>).recordKey] : [logs, target];
  const openLogs = registry as Map<unknown, ChangeLog>;
  if (openLogs.has(record)) return openLogs.get(record)!;
  const base = target.peek();
  const takeSnapshot = target instanceof StoreField ? createFieldSnapshotter(base) : snapshotByReference;
  const close = () => {
    openLogs.delete(record);
    // Refetch even if the target has moved to another record, which may be a list that contains the saved item. A
    // fetch that is still in flight may or may not include the save, so it must be replaced.
    if (log.needsRefetch || source?.isFetching()) source?.refresh();
  };
  const addWrite = (apply: PendingChange["apply"]) =>
    addChange(log, { apply, state: "saved" }, apply(log.target.peek()));
  const log: ChangeLog = {
    target,
    base,
    changes: [],
    last: takeSnapshot(base),
    takeSnapshot,
    key: source?.key,
    close,
    addWrite,
    detachFrom(signal) {
      // Move the optimistic value to a private signal, so that a rollback cannot hit the signal's next record.
      if (log.target === signal) log.target = new Writable(signal.peek());
    },
    attachTo(signal) {
      const value = log.target.peek();
      log.target = signal;
      log.needsRefetch = true;
      return value;
    },
  };
  openLogs.set(record, log);
  return log;
}

/** If other code has written to the target, appends that write to the log as a change, so that a rollback keeps it. */
function recordExternalWrite(log: ChangeLog): void {
  const value = log.target.peek();
  if (log.last.matches(value)) return;
  const before = log.last.read();
  log.last = log.takeSnapshot(value);
  const after = log.last.read();
  log.changes.push({ apply: (value) => rebase(before, after, value, log.key), state: "saved" });
}

function writeTarget(log: ChangeLog, value: unknown): void {
  log.target.set(value);
  log.last = log.takeSnapshot(log.target.peek());
}

/** Appends `change` to the log, and shows `value`, which is its result. */
function addChange(log: ChangeLog, change: PendingChange, value: unknown): void {
  recordExternalWrite(log);
  log.changes.push(change);
  writeTarget(log, value);
}

/**
 * Reapplies a change, or skips it if it throws. A change may depend on one that was rolled back: for example, it may
 * edit a card whose creation failed.
 */
function reapply(value: unknown, { apply }: PendingChange): unknown {
  try {
    return apply(value);
  } catch {
    return value;
  }
}

/** Closes the log if all its changes are saved. Otherwise folds the leading saved changes into the base. */
function trimLog(log: ChangeLog): void {
  const firstUnsaved = log.changes.findIndex(({ state }) => state !== "saved");
  if (firstUnsaved < 0) log.close();
  // Folding calls each change again, so put it off while it would not shorten the log by half.
  else if (firstUnsaved > LONG_LOG && firstUnsaved * 2 > log.changes.length)
    log.base = log.changes.splice(0, firstUnsaved).reduce(reapply, log.base);
}

/** Removes the failed changes, and reapplies the others. */
function rollBack(log: ChangeLog): void {
  log.rollback = undefined;
  loggedBatch(() => {
    try {
      recordExternalWrite(log);
      log.changes = log.changes.filter(({ state }) => state !== "failed");
      writeTarget(log, log.changes.reduce(reapply, log.base));
    } finally {
      trimLog(log);
    }
  });
}

/** Rolls back the failed changes, after a wait if other saves may be about to fail too. */
function requestRollback(log: ChangeLog): Promise<void> | undefined {
  if (!log.rollback && !log.changes.some(({ state }) => state === "saving")) return void rollBack(log);
  log.rollback ??= new Promise<void>((resolve) =>
    log.changes.length > LONG_LOG ? setTimeout(resolve) : resolve(),
  ).then(() => rollBack(log));
  return log.rollback;
}

/**
 * Sets `target` to `change(value)` immediately, then calls `save` and returns a promise of its result. If `save` fails,
 * only this change is rolled back. If `target` is the `data` of a resource or a route, it is refetched when its last
 * save settles. `change` must be pure.
 *
 * @example
 * const like = action(() => optimistic(data, (post) => ({ ...post, likes: post.likes + 1 }), () => sendLike()));
 */
export function optimistic<T, R>(
  target: Signal<T>,
  change: (value: T) => NoInfer<T>,
  save: () => R,
  options?: OptimisticOptions<NoInfer<T>>,
): Promise<Awaited<R>>;
export function optimistic(
  target: Signal<unknown>,
  apply: PendingChange["apply"],
  save: () => unknown,
  options: OptimisticOptions = {},
): Promise<unknown> {
  if (!(target instanceof Writable)) throw invalidArgument("optimistic", target, "a writable signal");
  expectFunction("optimistic", apply);
  expectFunction("optimistic", save);
  checkOptions("optimistic", options);
  if (options.key !== undefined) expectFunction("optimistic", options.key);
  // Several `field()` signals may point to one store property. `sharedField` makes them use the same change log.
  return applyAndSave(
    target instanceof StoreField ? target.sharedField() : target,
    { apply, state: "saving" },
    save,
    options,
  );
}

async function applyAndSave(
  target: Signal<unknown>,
  change: PendingChange,
  save: () => unknown,
  { refetch, key }: OptimisticOptions,
): Promise<unknown> {
  // If the record is already being saved, another signal may hold its optimistic value. Start from that value.
  const currentTarget =
    target instanceof FetchedSignal ? (target.dataSource.saves.get(target.recordKey)?.target ?? target) : target;
  const apply = dev?.withMutationCheck(change.apply) ?? change.apply;
  const value = runWithOwner(owner, () => applyToField(apply, readUnowned(currentTarget)));
  const log = runWithOwner(undefined, openLog, target);
  log.key = key ?? log.key;
  log.needsRefetch ||= refetch !== false;
  loggedBatch(() => addChange(log, change, value));
  let result: unknown;
  noteChange();
  try {
    result = await runWithOwner(owner, save);
    noteChange();
  } catch (error) {
    noteChange();
    change.state = "failed";
    const rollback = requestRollback(log);
    if (rollback) await rollback;
    throw error;
  }
  change.state = "saved";
  loggedBatch(() => trimLog(log));
  return result;
}

// `optimistic`: shows a change before it is saved, and rolls back only that change if the save fails.
//
// While saves are in flight, the target signal has a change log: a base value, and a list of changes applied to it in
// order. When a save fails, its change is removed from the list and the other changes are reapplied to the base.

import { expectFunction, invalidArgument } from "../../base/errors.js";
import { constructorOf, copyWith, PLAIN_DATA_COPIER } from "../../base/plain.js";
import { FetchedSignal, type PendingSaves } from "../../reactive/fetched.js";
import { StoreField } from "../../reactive/lens.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import type { Signal } from "../../reactive/types.js";
import { Writable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import { equal } from "../equal.js";
import { rebase } from "./rebase.js";

interface PendingChange {
  apply(value: unknown): unknown;
  /** False once the save has settled, and for a write by other code (see `recordExternalWrite`). */
  isSaving: boolean;
}

/** The changes to one signal. `PendingSaves` adds `target`, the signal that the changes are written to. */
interface ChangeLog extends PendingSaves {
  /** The value before the first of `changes`. */
  base: unknown;
  changes: PendingChange[];
  /** The result of applying `changes` to `base`. If the target holds different data, other code has written to it. */
  lastValue: unknown;
  /** Returns a version of the target's value that later writes cannot mutate. */
  snapshot(value: unknown): unknown;
  /** Discards the log, and refetches if the target is fetched data. Call it when the last save has settled. */
  close(): void;
}

/** The change logs of ordinary signals. The `data` of a resource or route keeps its logs in `dataSource.saves`. */
const logs = new WeakMap<Signal<unknown>, PendingSaves>();

/**
 * Returns the change log for `target`, and creates it if needed. The `data` of a resource or route has one log for each
 * "record", meaning each input that it is fetched for, such as a user id. See `reactive/fetched.ts`.
 */
function openLog(target: Signal<unknown>): ChangeLog {
  const source = target instanceof FetchedSignal ? target.dataSource : undefined;
  const [registry, key] = source ? [source.saves, (target as FetchedSignal<unknown>).recordKey] : [logs, target];
  const openLogs = registry as Map<unknown, ChangeLog>;
  const close = () => {
    openLogs.delete(key);
    // Refetch even if the target has moved to another record, which may be a list that contains the saved item.
    source?.refresh();
  };
  if (!openLogs.has(key)) {
    const base = target.peek();
    const snapshot = target instanceof StoreField ? createSnapshotter(base) : (value: unknown) => value;
    openLogs.set(key, { target, base, changes: [], lastValue: base, snapshot, close });
  }
  return openLogs.get(key)!;
}

/**
 * Returns the `snapshot` function for a store field, whose value is mutated in place. The function deep-copies a value,
 * except for the objects that it shares with `base`. Those need no copy, because a write to a shared object updates the
 * base too.
 */
function createSnapshotter(base: unknown): ChangeLog["snapshot"] {
  const isContainer = (value: unknown) => constructorOf(value) === Object || constructorOf(value) === Array;
  const shared = new Set([base]);
  for (const part of shared)
    if (isContainer(part)) for (const inner of Object.values(part as object)) shared.add(inner);
  return (value) =>
    copyWith(value, {
      ...PLAIN_DATA_COPIER,
      create: (part) => (shared.has(part) ? undefined : PLAIN_DATA_COPIER.create(part)),
    });
}

/** If other code has written to the target, appends that write to the log as a change, so that a rollback keeps it. */
function recordExternalWrite(log: ChangeLog): void {
  const [before, after] = [log.lastValue, log.snapshot(log.target.peek())];
  if (!equal(before, after)) log.changes.push({ apply: (value) => rebase(before, after, value), isSaving: false });
  log.lastValue = after;
}

function writeTarget(log: ChangeLog, value: unknown): void {
  log.target.set(value);
  log.lastValue = log.snapshot(log.target.peek());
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

/** Rolls `change` back if its save failed. Then folds the leading settled changes into the base, or closes the log. */
function settleChange(log: ChangeLog, change: PendingChange, hasFailed: boolean): void {
  change.isSaving = false;
  try {
    recordExternalWrite(log);
    if (hasFailed) {
      log.changes.splice(log.changes.indexOf(change), 1);
      writeTarget(log, log.changes.reduce(reapply, log.base));
    }
  } finally {
    const firstSaving = log.changes.findIndex(({ isSaving }) => isSaving);
    if (firstSaving < 0) log.close();
    else log.base = log.changes.splice(0, firstSaving).reduce(reapply, log.base);
  }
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
): Promise<Awaited<R>>;
export function optimistic(
  target: Signal<unknown>,
  apply: PendingChange["apply"],
  save: () => unknown,
): Promise<unknown> {
  if (!(target instanceof Writable)) throw invalidArgument("optimistic", target, "a writable signal");
  expectFunction("optimistic", apply);
  expectFunction("optimistic", save);
  // Several `field()` signals may point to one store property. `sharedField` makes them use the same change log.
  return applyAndSave(target instanceof StoreField ? target.sharedField() : target, { apply, isSaving: true }, save);
}

async function applyAndSave(target: Signal<unknown>, change: PendingChange, save: () => unknown): Promise<unknown> {
  // If the record is already being saved, another signal may hold its optimistic value. Start from that value.
  const currentTarget =
    target instanceof FetchedSignal ? (target.dataSource.saves.get(target.recordKey)?.target ?? target) : target;
  const value = runWithOwner(owner, dev?.withMutationCheck(change.apply) ?? change.apply, currentTarget.peek());
  const log = runWithOwner(undefined, openLog, target);
  loggedBatch(() => {
    recordExternalWrite(log);
    log.changes.push(change);
    writeTarget(log, value);
  });
  let hasFailed = true;
  try {
    const result = await runWithOwner(owner, save);
    hasFailed = false;
    return result;
  } finally {
    loggedBatch(() => settleChange(log, change, hasFailed));
  }
}

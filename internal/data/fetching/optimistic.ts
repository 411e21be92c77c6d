// `optimistic`: changes that show before they are saved, and that can each be undone alone.
//
// While saves are in flight, a signal's value is a base with a list of changes applied to it. A failure takes its change
// out of the list, and the rest are applied again.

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
  isSaving: boolean;
}

interface Log extends PendingSaves {
  base: unknown;
  changes: PendingChange[];
  /** What those came to. If the target holds something else, other code has written it. */
  shown: unknown;
  /** Gives a value of the target in a form that no later write alters. */
  freeze(value: unknown): unknown;
  /** Call it when the last save has ended. */
  close(): void;
}

const logs = new WeakMap<Signal<unknown>, PendingSaves>();

/** The log of the record that `target` shows. */
function openLog(target: Signal<unknown>): Log {
  const origin = target instanceof FetchedSignal ? target.dataSource : undefined;
  const [open, key] = origin ? [origin.saves, (target as FetchedSignal<unknown>).record] : [logs, target];
  const all = open as Map<unknown, Log>;
  const close = () => {
    all.delete(key);
    // Also if another record shows by now: it may be a list that has the saved item in it too.
    origin?.refresh();
  };
  if (!all.has(key)) {
    const base = target.peek();
    const freeze = target instanceof StoreField ? createFreezer(base) : (value: unknown) => value;
    all.set(key, { target, base, changes: [], shown: base, freeze, close });
  }
  return all.get(key)!;
}

/**
 * A store changes in place. What the base has too needs no care, since a write to that is a write to both. So this gives
 * a function that copies just the rest of a value.
 */
function createFreezer(base: unknown): Log["freeze"] {
  const isContainer = (value: unknown) => constructorOf(value) === Object || constructorOf(value) === Array;
  const shared = new Set([base]);
  for (const part of shared)
    if (isContainer(part)) for (const inner of Object.values(part as object)) shared.add(inner);
  return (value) =>
    copyWith(value, {
      ...PLAIN_DATA_COPIER,
      begin: (part) => (shared.has(part) ? undefined : PLAIN_DATA_COPIER.begin(part)),
    });
}

/** Takes any write by other code as the last change. */
function catchUp(log: Log): void {
  const [before, after] = [log.shown, log.freeze(log.target.peek())];
  if (!equal(before, after)) log.changes.push({ apply: (value) => rebase(before, after, value), isSaving: false });
  log.shown = after;
}

function show(log: Log, value: unknown): void {
  log.target.set(value);
  log.shown = log.freeze(log.target.peek());
}

/** A change that cannot do without the one that failed, as an edit of a card that was never made, is left out. */
function applyAgain(value: unknown, { apply }: PendingChange): unknown {
  try {
    return apply(value);
  } catch {
    return value;
  }
}

function endChange(log: Log, change: PendingChange, hasFailed: boolean): void {
  change.isSaving = false;
  try {
    catchUp(log);
    if (hasFailed) {
      log.changes.splice(log.changes.indexOf(change), 1);
      show(log, log.changes.reduce(applyAgain, log.base));
    }
  } finally {
    const firstSaving = log.changes.findIndex(({ isSaving }) => isSaving);
    if (firstSaving < 0) log.close();
    else log.base = log.changes.splice(0, firstSaving).reduce(applyAgain, log.base);
  }
}

/**
 * Shows `change(value)` in `target` at once, and gives the result of `save`. If that fails, this change alone is undone.
 * The `data` of a resource or a route is fetched again when its last save ends. `change` must be pure.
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
  return run(target instanceof StoreField ? target.pin() : target, { apply, isSaving: true }, save);
}

async function run(target: Signal<unknown>, change: PendingChange, save: () => unknown): Promise<unknown> {
  const showing =
    target instanceof FetchedSignal ? (target.dataSource.saves.get(target.record)?.target ?? target) : target;
  const value = runWithOwner(owner, dev?.asPureChange(change.apply) ?? change.apply, showing.peek());
  const log = runWithOwner(undefined, openLog, target);
  loggedBatch(() => {
    catchUp(log);
    log.changes.push(change);
    show(log, value);
  });
  let hasFailed = true;
  try {
    const result = await runWithOwner(owner, save);
    hasFailed = false;
    return result;
  } finally {
    loggedBatch(() => endChange(log, change, hasFailed));
  }
}

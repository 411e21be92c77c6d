// `optimistic`: changes that show before they are saved, and that can each be undone alone.
//
// While saves are in flight, a signal's value is a base with a list of changes applied to it. A failure takes its change
// out of the list, and the rest are applied again.

import { expectFunction, invalid } from "../../base/errors.js";
import { Fetched } from "../../reactive/fetched.js";
import { batch } from "../../reactive/graph.js";
import { owner, within } from "../../reactive/scope.js";
import type { Signal } from "../../reactive/types.js";
import { Writable } from "../../reactive/values.js";
import { dev } from "../dev.js";
import { rebase } from "./rebase.js";

interface PendingChange {
  apply(value: unknown): unknown;
  isSaving: boolean;
}

interface Log {
  base: unknown;
  changes: PendingChange[];
  /** What those came to. If the signal holds something else, other code has written it. */
  shown: unknown;
  /** Of fetched data, its `turn` when the log began. */
  turn: number | undefined;
}

const logs = new WeakMap<Signal<unknown>, Log>();

const turnOf = (target: Signal<unknown>) => (target instanceof Fetched ? target.turn : undefined);

/** The log of the record that `target` shows, with any write by other code as its last change. */
function currentLog(target: Signal<unknown>): Log | undefined {
  const log = logs.get(target);
  if (!log || log.turn !== turnOf(target)) return undefined;
  const [before, after] = [log.shown, target.peek()];
  if (!Object.is(before, after)) log.changes.push({ apply: (value) => rebase(before, after, value), isSaving: false });
  log.shown = after;
  return log;
}

function show(target: Signal<unknown>, log: Log, value: unknown): void {
  target.set(value);
  // Not always the same value: a store gives a proxy of it.
  log.shown = target.peek();
}

/** A change that cannot do without the one that failed, as an edit of a card that was never made, is left out. */
function applyAgain(value: unknown, { apply }: PendingChange): unknown {
  try {
    return apply(value);
  } catch {
    return value;
  }
}

function endChange(target: Signal<unknown>, log: Log, change: PendingChange, hasFailed: boolean): void {
  if (currentLog(target) !== log) return;
  change.isSaving = false;
  if (hasFailed) {
    log.changes.splice(log.changes.indexOf(change), 1);
    show(target, log, log.changes.reduce(applyAgain, log.base));
  }
  const firstSaving = log.changes.findIndex(({ isSaving }) => isSaving);
  if (firstSaving < 0) logs.delete(target);
  else log.base = log.changes.splice(0, firstSaving).reduce(applyAgain, log.base);
}

/** Counts a save of the record that `data` shows. Gives the function that ends it. */
function countSave(data: Fetched<unknown>): () => void {
  const { origin, record } = data;
  const { saves } = origin;
  saves.set(record, (saves.get(record) ?? 0) + 1);
  return () => {
    const left = saves.get(record)! - 1;
    if (left) saves.set(record, left);
    // Also if another record shows by now: it may be a list that has the saved item in it too.
    else if (saves.delete(record)) origin.refresh();
  };
}

/** One update. An effect that throws on seeing it is no failure of the save. */
function update(fn: () => void): void {
  try {
    batch(() => within(undefined, fn));
  } catch (error) {
    console.error(error);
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
  if (!(target instanceof Writable)) throw invalid("optimistic", target, "a writable signal");
  expectFunction("optimistic", apply);
  expectFunction("optimistic", save);
  return run(target, { apply, isSaving: true }, save);
}

async function run(target: Signal<unknown>, change: PendingChange, save: () => unknown): Promise<unknown> {
  const base = target.peek();
  const value = within(owner, dev?.asPureChange(change.apply) ?? change.apply, base);
  const log = currentLog(target) ?? { base, changes: [], shown: base, turn: turnOf(target) };
  logs.set(target, log);
  log.changes.push(change);
  const endSave = target instanceof Fetched ? countSave(target) : undefined;
  update(() => show(target, log, value));
  let hasFailed = true;
  try {
    const result = await within(owner, save);
    hasFailed = false;
    return result;
  } finally {
    update(() => {
      endChange(target, log, change, hasFailed);
      endSave?.();
    });
  }
}

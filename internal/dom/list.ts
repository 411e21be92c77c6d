// `list`: a row of nodes for each item, kept in step with the fewest moves.

import { expectFunction, invalidArgument } from "../base/errors.js";
import { Effect, isSameValue, startEffect } from "../reactive/graph.js";
import {
  addCleanup,
  createScopeUnder,
  dispose,
  handleError,
  type Owner,
  runWithOwner,
  UNATTACHED,
} from "../reactive/scope.js";
import type { Live, ReadonlySignal } from "../reactive/types.js";
import { Readable, toSignal, writeIfChanged } from "../reactive/values.js";
import { collectItems } from "./children.js";
import { dev } from "./dev.js";
import { createRange, type Item } from "./ranges/items.js";
import { prepareFragment } from "./ranges/normalize/repair.js";
import { removeMovedNodes, updateRange } from "./ranges/update.js";
import type { Child } from "./types/jsx.js";

/** A row is its own scope. */
interface Row extends Owner {
  key: unknown;
  value: Readable<unknown>;
  index: Readable<number>;
  /** Nearly always one item, which needs no array. */
  content: Item | Item[];
}

type Rows<T> = Live<Iterable<T> | null | undefined>;

/**
 * Shows a row for each item. A key keeps its nodes wherever it moves, and its `item$` and `index$` follow.
 * @example
 * <ul>{list(todos, (todo) => todo.id, (todo$) => <li>{() => todo$.get().text}</li>)}</ul>
 */
export function list<T>(
  items: Rows<T>,
  keyFn: (item: T) => unknown,
  render: (item$: ReadonlySignal<T>, index$: ReadonlySignal<number>) => Child,
): Node;
/**
 * Shows a row for each item. A row is rebuilt when the value at its index changes.
 * @example
 * <ul>{list(names, (name) => <li>{name}</li>)}</ul>
 */
export function list<T>(items: Rows<T>, render: (item: T, index: number) => Child): Node;
export function list(
  items: Rows<unknown>,
  second: (item: never, index: number) => unknown,
  keyed?: (item$: ReadonlySignal<unknown>, index$: ReadonlySignal<number>) => Child,
): Node {
  expectFunction("list", second);
  if (keyed) keyed = dev?.asNestedBody(keyed, "a row") ?? keyed;
  else second = dev?.asNestedBody(second, "a row") ?? second;
  const range = createRange();
  const source = toSignal(items, { equals: false });
  let rows: Row[] = [];

  const render = ({ value, index }: Row) =>
    collectItems(keyed ? keyed(value, index) : second(value.value as never, index.value));

  function reconcile(values: unknown[], keys: unknown[]): void {
    const [next, gone] = match(rows, keys, !!keyed);
    const content: Item[] = [];
    for (const row of gone) dispose(row);
    for (let index = 0; index < keys.length; index++) {
      let row = next[index];
      if (row) {
        writeIfChanged(row.value, values[index]);
        writeIfChanged(row.index, index);
      } else {
        row = createRow(scope, keys[index], values[index], index, render);
        next[index] = row;
      }
      if (Array.isArray(row.content)) for (const item of row.content) content.push(item);
      else content.push(row.content);
    }
    if (keyed && keys.length > rows.length - gone.length) dev?.checkKeys(range, keys);
    rows = next as Row[];
    updateRange(range, content);
  }

  const effect = new Effect(() => {
    const given = source.get() ?? [];
    if (!(Symbol.iterator in Object(given))) throw invalidArgument("list", given, "an array");
    const values = [...given];
    const keys = keyed ? values.map((value) => (second as (item: unknown) => unknown)(value)) : values;
    runWithOwner(scope, () => reconcile(values, keys));
  });
  const scope = createScopeUnder(effect);
  addCleanup(scope, () => removeMovedNodes(range));
  startEffect(effect);
  return prepareFragment(range.first.parentNode!, [range]);
}

function createRow(parent: Owner, key: unknown, value: unknown, index: number, render: (row: Row) => Item[]): Row {
  const row: Row = {
    parent,
    state: UNATTACHED,
    lastChild: undefined,
    previousSibling: undefined,
    nextSibling: undefined,
    key,
    value: new Readable(value),
    index: new Readable(index),
    content: NOTHING,
  };
  try {
    const items = runWithOwner(row, render, row);
    row.content = items.length === 1 ? items[0]! : items;
  } catch (error) {
    // It shows nothing, and no key will match it, so the next update tries again.
    dispose(row);
    handleError(row, error);
    row.key = row;
  }
  return row;
}

const NOTHING: Item[] = [];

/** For each key, the old row that has it, if any; and the rows left over. Unless `movable`, only at the same index. */
function match(rows: Row[], keys: unknown[], movable: boolean): [next: (Row | undefined)[], gone: Row[]] {
  const next = new Array<Row | undefined>(keys.length);
  let oldEnd = rows.length;
  let end = keys.length;
  while (movable && oldEnd && end && rows[oldEnd - 1]!.key === keys[end - 1]) next[--end] = rows[--oldEnd];

  // Only rows that are out of place are looked up by key.
  const loose: Row[] = [];
  for (let index = 0; index < oldEnd; index++) {
    const row = rows[index]!;
    if (index < end && isSameValue(row.key, keys[index])) next[index] = row;
    else loose.push(row);
  }
  if (!movable || !end || !loose.length) return [next, loose];
  // Of rows that share a key, the first may move, and the others are made again.
  const byKey = new Map<unknown, Row>();
  const gone: Row[] = [];
  for (const row of loose) {
    if (byKey.has(row.key)) gone.push(row);
    else byKey.set(row.key, row);
  }
  for (let index = 0; index < end; index++) {
    if (next[index]) continue;
    next[index] = byKey.get(keys[index]);
    if (next[index]) byKey.delete(keys[index]);
  }
  return [next, [...gone, ...byKey.values()]];
}

// `list`: renders a row for each item of an array, and updates the rows with the fewest DOM moves.
//
// The rows sit in a range, between two marker nodes. The type `Item` is the record of a DOM node or of a nested range
// (see `ranges/items.ts`), and not an item of the array.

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
import { moveSavings } from "./ranges/move-savings.js";
import { prepareFragment } from "./ranges/normalize/repair.js";
import { removeMovedNodes, updateRange } from "./ranges/update.js";
import type { Child } from "./types/jsx.js";

/** One rendered row. The row is also the owner of everything that its render callback creates. */
interface Row extends Owner {
  key: unknown;
  value: Readable<unknown>;
  index: Readable<number>;
  /** The records of the row's DOM nodes. A row nearly always has only one, which is stored without an array. */
  content: Item | Item[];
}

type Rows<T> = Live<Iterable<T> | null | undefined>;

/**
 * Renders a row for each item, identified by `keyFn`. A row keeps its DOM nodes when its key moves, and its `item$` and
 * `index$` signals are updated.
 * @example
 * <ul>{list(todos, (todo) => todo.id, (todo$) => <li>{() => todo$.get().text}</li>)}</ul>
 */
export function list<T>(
  items: Rows<T>,
  keyFn: (item: T) => unknown,
  render: (item$: ReadonlySignal<T>, index$: ReadonlySignal<number>) => Child,
): Node;
/**
 * Renders a row for each item. A row is rendered again when the value at its index changes.
 * @example
 * <ul>{list(names, (name) => <li>{name}</li>)}</ul>
 */
export function list<T>(items: Rows<T>, render: (item: T, index: number) => Child): Node;
export function list(
  items: Rows<unknown>,
  keyFnOrRender: (item: never, index: number) => unknown,
  renderKeyed?: (item$: ReadonlySignal<unknown>, index$: ReadonlySignal<number>) => Child,
): Node {
  expectFunction("list", keyFnOrRender);
  // In development, name the callback for the warnings about untracked reads. See `reactive/dev/bodies.ts`.
  if (renderKeyed) renderKeyed = dev?.asNestedBody(renderKeyed, "a row") ?? renderKeyed;
  else keyFnOrRender = dev?.asNestedBody(keyFnOrRender, "a row") ?? keyFnOrRender;
  dev?.watchTyping();
  const range = createRange();
  // `equals: false`, so that an array that was mutated in place still updates the list.
  const source = toSignal(items, { equals: false });
  let rows: Row[] = [];

  const render = ({ value, index }: Row) =>
    collectItems(renderKeyed ? renderKeyed(value, index) : keyFnOrRender(value.value as never, index.value));

  function reconcile(values: unknown[], keys: unknown[]): void {
    const [next, removed] = matchRows(rows, keys, !!renderKeyed);
    const content: Item[] = [];
    if (keys.length === rows.length) dev?.checkReplacedRows(removed, !!renderKeyed);
    for (const row of removed) dispose(row);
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
    if (renderKeyed && keys.length > rows.length - removed.length) dev?.checkKeys(range, keys);
    rows = next as Row[];
    updateRange(range, content, moveSavings);
  }

  const effect = new Effect(() => {
    const iterable = source.get() ?? [];
    if (!(Symbol.iterator in Object(iterable))) throw invalidArgument("list", iterable, "an array");
    const values = [...iterable];
    const keys = renderKeyed ? values.map((value) => (keyFnOrRender as (item: unknown) => unknown)(value)) : values;
    runWithOwner(scope, () => reconcile(values, keys));
  });
  // The rows belong to this scope and not to the effect, so that they survive the effect's reruns.
  const scope = createScopeUnder(effect);
  addCleanup(scope, () => removeMovedNodes(range));
  startEffect(effect);
  return prepareFragment(range.first.parentNode!, [range]);
}

function createRow(parent: Owner, key: unknown, value: unknown, index: number, render: (row: Row) => Item[]): Row {
  // The first five fields make the row an `Owner`, which saves allocating a separate scope.
  const row: Row = {
    parent,
    state: UNATTACHED,
    lastChild: undefined,
    previousSibling: undefined,
    nextSibling: undefined,
    key,
    value: new Readable(value),
    index: new Readable(index),
    content: NO_ITEMS,
  };
  try {
    const items = runWithOwner(row, render, row);
    row.content = items.length === 1 ? items[0]! : items;
  } catch (error) {
    // The failed row renders nothing. It gets a key that nothing can match, so the next update renders it again.
    dispose(row);
    handleError(row, error);
    row.key = row;
  }
  return row;
}

const NO_ITEMS: Item[] = [];

/**
 * Matches the new keys to the existing rows. Returns the row for each key (`undefined` for a new key), and the rows
 * that are left over. Unless `movable` is true, a row matches only at its current index.
 */
function matchRows(rows: Row[], keys: unknown[], movable: boolean): [next: (Row | undefined)[], removed: Row[]] {
  const next = new Array<Row | undefined>(keys.length);
  let oldEnd = rows.length;
  let end = keys.length;
  // Match the rows at the end first, since an insertion or a removal shifts all their indexes.
  while (movable && oldEnd && end && rows[oldEnd - 1]!.key === keys[end - 1]) next[--end] = rows[--oldEnd];

  // Only rows that are out of place are looked up by key.
  const unmatched: Row[] = [];
  for (let index = 0; index < oldEnd; index++) {
    const row = rows[index]!;
    if (index < end && isSameValue(row.key, keys[index])) next[index] = row;
    else unmatched.push(row);
  }
  if (!movable || !end || !unmatched.length) return [next, unmatched];
  // If several of these rows share a key, only the first is reused. The others are disposed and created again.
  const byKey = new Map<unknown, Row>();
  const removed: Row[] = [];
  for (const row of unmatched) {
    if (byKey.has(row.key)) removed.push(row);
    else byKey.set(row.key, row);
  }
  for (let index = 0; index < end; index++) {
    if (next[index]) continue;
    next[index] = byKey.get(keys[index]);
    if (next[index]) byKey.delete(keys[index]);
  }
  return [next, [...removed, ...byKey.values()]];
}

// `list`: a row of nodes for each item, kept in step with the fewest moves.

import { describe, expectFunction, invalid } from "../base/errors.js";
import { same } from "../reactive/graph.js";
import { addCleanup, createScope, dispose, fail, type Owner, owner, within } from "../reactive/scope.js";
import type { Live, ReadonlySignal } from "../reactive/types.js";
import { put, Readable, toSignal } from "../reactive/values.js";
import { follow } from "./binding.js";
import { addText, createFragment, nodesOf, quietly, remove, type Span, spanOf } from "./children.js";
import { resync } from "./forms.js";
import type { Child } from "./jsx-types.js";
import { arrange, type Placed } from "./reorder.js";

/** A row is its own scope. */
interface Row extends Owner, Placed {
  key: unknown;
  item: Readable<unknown>;
  index: Readable<number>;
}

type Items<T> = Live<Iterable<T> | null | undefined>;

/** Shows a row for each item. A key keeps its nodes wherever it moves, and its `item$` and `index$` follow. */
export function list<T>(
  items: Items<T>,
  keyFn: (item: T) => unknown,
  render: (item$: ReadonlySignal<T>, index$: ReadonlySignal<number>) => Child,
): Node;
/** Shows a row for each item. A row is rebuilt when the value at its index changes. */
export function list<T>(items: Items<T>, render: (item: T, index: number) => Child): Node;
export function list(
  items: Items<unknown>,
  second: (item: never, index: number) => unknown,
  keyed?: (item$: ReadonlySignal<unknown>, index$: ReadonlySignal<number>) => Child,
): Node {
  expectFunction("list", second);
  const fragment = createFragment();
  const head = addText(fragment);
  const tail = addText(fragment);
  let rows: Row[] = [];
  let warned = !keyed;

  const render = ({ item, index }: Row) =>
    spanOf(keyed ? keyed(item, index) : second(item.value as never, index.value));

  function createRow(key: unknown, item: unknown, index: number): Row {
    const row: Row = {
      parent: holder,
      ended: undefined,
      child: undefined,
      older: undefined,
      newer: undefined,
      first: head,
      last: head,
      key,
      at: -1,
      item: new Readable(item),
      index: new Readable(index),
    };
    let span: Span;
    try {
      span = within(row, render, row);
    } catch (error) {
      // It shows nothing, and no key will match it, so the next update tries again.
      dispose(row);
      fail(row, error);
      row.key = row;
      span = spanOf(null);
    }
    row.first = span.first;
    row.last = span.last;
    return row;
  }

  function reconcile(values: unknown[], keys: unknown[]): void {
    const parent = tail.parentNode;
    if (!parent) return;
    const [next, gone] = match(rows, keys, !!keyed);
    const keepsNone = gone.length === rows.length;
    const grew = keys.length > rows.length - gone.length;
    for (const row of gone) dispose(row);
    if (keepsNone && !head.previousSibling && !tail.nextSibling && gone.every((row) => row.first === row.last)) {
      if (gone.length) quietly(parent, () => parent.replaceChildren(head, tail));
    } else remove(parent, gone.flatMap(nodesOf));

    for (let index = 0; index < keys.length; index++) {
      const row = next[index];
      if (row) {
        row.at = row.index.value;
        put(row.item, values[index]);
        put(row.index, index);
      } else next[index] = createRow(keys[index], values[index], index);
    }
    rows = next as Row[];
    quietly(parent, () => arrange(parent, head, rows));
    resync(parent);

    if (grew && !warned && new Set(keys).size < keys.length) {
      const seen = new Set();
      warned = true;
      console.warn(
        `list(): two items have the key ${describe(keys.find((key) => seen.size === seen.add(key).size))}; keys must be unique`,
      );
    }
  }

  // Rows are under the binding, so that it runs before them, but not among its children, which each run would end.
  // The spare signal keeps V8 from dropping that class's shape, and all code compiled for it, while the list is empty.
  const holder = { parent: owner, ended: false, spare: new Readable(0) };
  addCleanup(createScope(), () => dispose(holder));
  follow(toSignal(items, { equals: false }), tail, (_, value) => {
    if (!(Symbol.iterator in Object(value ?? []))) throw invalid("list", value, "an array");
    const values = [...((value ?? []) as unknown[])];
    const keys = keyed ? values.map((item) => (second as (item: unknown) => unknown)(item)) : values;
    holder.parent = owner;
    within(holder, () => reconcile(values, keys));
  });
  return fragment;
}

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
    if (index < end && same(row.key, keys[index])) next[index] = row;
    else loose.push(row);
  }
  if (!movable || !end || !loose.length) return [next, loose];
  const byKey = Map.groupBy(loose.reverse(), (row) => row.key);
  for (let index = 0; index < end; index++) next[index] ??= byKey.get(keys[index])?.pop();
  return [next, [...byKey.values()].flat()];
}

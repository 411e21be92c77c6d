// The objects that a form's `field()` and `array()` return, and the rows that an array's `list()` renders.
//
// The "draft" is the values being edited. A "slot" is one position in the draft, and a row's slot follows its array
// item when that moves (see `slots.ts`). An "address" is a path from a `base` slot, which is the draft's root or a row.

import { describe, expectFunction, invalidArgument } from "../base/errors.js";
import { clone } from "../data/store/clone.js";
import { field } from "../data/store/field.js";
import { trackContents } from "../data/store/proxy.js";
import { list } from "../dom/list.js";
import { batch } from "../reactive/graph.js";
import { Lens, type ResetGroup } from "../reactive/lens.js";
import { untrack } from "../reactive/primitives.js";
import { afterMouseRelease } from "./focus.js";
import type { Messages } from "./messages.js";
import { keysOf, valueAt } from "./paths.js";
import { type FieldAddress, slotAt } from "./registry.js";
import { type DraftSlot, type RowSlot, unownedComputed } from "./slots.js";
import type { FormArray, FormRow } from "./types.js";

/** The parts of a `form()` that its fields use. */
export interface FieldHost {
  messages: Messages;
  /** Returns what resets the field at `address` when the `<form>` around its control is reset. */
  resetGroupFor(address: FieldAddress): ResetGroup;
  /** Called with the control that has lost focus. */
  onBlur(control: Element): void;
}

interface Accessors {
  field(path?: string): unknown;
  array(path?: string): unknown;
}

/** Returns the `field` and `array` functions of the draft's root or of a row. Each path has one field and one array. */
export function createAccessors(host: FieldHost, base: DraftSlot): Accessors {
  function accessor(name: "field" | "array", create: (host: FieldHost, address: FieldAddress) => object) {
    const created = new Map<string, object>();
    return (path = "") => {
      // The empty path means a row's own item. The root, which has no parent, needs a path.
      if (typeof path !== "string" || (!path && !base.parent)) {
        throw invalidArgument(name, path, `a path such as ${name === "field" ? '"at.city"' : '"items"'}`);
      }
      const address = { base, path, isArray: name === "array" };
      if (!created.has(path))
        created.set(
          path,
          untrack(() => create(host, address)),
        );
      host.messages.register(address);
      return created.get(path);
    };
  }
  return { field: accessor("field", createField), array: accessor("array", createArray) };
}

/** Writes `value` at `address`. Call it untracked. */
function write({ base, path }: FieldAddress, value: unknown): void {
  const keys = keysOf(path);
  const key = keys.pop();
  if (key === undefined) {
    base.parent!.rows.replace((base as RowSlot).index.get(), value);
    return;
  }
  const holder = valueAt(base.value(), keys);
  if (!holder) throw invalidArgument("set", holder, `an object at ${base.resolve(keys).path()}, to hold ${key}`);
  field(holder as Record<string, unknown>, key).set(value);
}

/** Returns `value`, and tracks its contents if it is an array, so that checkboxes bound to it update after a `push`. */
function trackArray(value: unknown): unknown {
  if (Array.isArray(value)) trackContents(value);
  return value;
}

function createField(host: FieldHost, address: FieldAddress): object {
  const { base, path } = address;
  const keys = keysOf(path);
  const key = keys.pop();
  const holder = unownedComputed(() => valueAt(base.value(), keys) as Record<string, unknown> | undefined);
  const storeField = unownedComputed(() => (holder.get() ? field(holder.get()!, key!) : undefined));
  // With no path, the field is the row's item itself. `false` is the `equals` option: an array that was mutated in
  // place is the same object, but must still notify readers.
  const value = unownedComputed(() => (key === undefined ? trackArray(base.value()) : storeField.get()?.get()), false);
  const signal = new Lens(value, (next) =>
    untrack(() => {
      // Ignore a write to a removed row, as from an upload that finishes late. Also ignore an unchanged value, unless
      // the object that should hold the field is missing, which `write` reports as an error.
      if (!base.isInDraft() || (Object.is(value.peek(), next) && (holder.peek() || key === undefined))) return;
      batch(() => {
        write(address, next);
        host.messages.noteEdit(slotAt(address));
      });
    }),
  );
  signal.resetGroup = host.resetGroupFor(address);
  const error = host.messages.createError(address);
  const onBlur = ({ target }: Event) => {
    const slot = untrack(() => slotAt(address));
    host.onBlur(target as Element);
    // Touching shows the field's message. If a click caused the blur, wait until the mouse button is released.
    afterMouseRelease(() => host.messages.touch(slot));
  };
  const name = base.parent ? unownedComputed(() => (path ? `${base.path()}.${path}` : base.path())) : path;
  const props = { name, "aria-invalid": unownedComputed(() => !!error.get()), "on:blur": onBlur };
  return Object.assign(signal, { error, props });
}

function createArray(host: FieldHost, address: FieldAddress): FormArray<unknown> {
  const slot = unownedComputed(() => slotAt(address));
  const rows = unownedComputed(() => slot.get().rows.get());
  const value = () => slot.get().value();
  if (value() != null && !Array.isArray(value())) {
    throw invalidArgument("array", value(), `an array at ${slot.get().path()}`);
  }

  function expectIndex(caller: string, index: number, last: number): void {
    if (Number.isInteger(index) && index >= 0 && index <= last) return;
    const expected = last < 0 ? "the array has no rows" : `expected an index from 0 to ${last}`;
    throw new RangeError(`${caller}(): got ${describe(index)}; ${expected}`);
  }

  /** Calls `place` with a copy of `item`, so that adding one blank item twice makes two rows that can differ. */
  function add(item: unknown, place: (copy: unknown) => unknown): void {
    batch(() =>
      untrack(() => {
        if (value() == null) write(address, []);
        place(clone(item, "live"));
      }),
    );
  }

  return {
    list(render) {
      expectFunction("list", render);
      return list(
        rows,
        (row) => row,
        (row) => render(rowOf(host, row.peek())),
      );
    },
    // The rows catch up when they are next read, so that many calls in one batch take linear time.
    push: (item) => add(item, (copy) => (value() as unknown[]).push(copy)),
    insert(index, item) {
      expectIndex("insert", index, rows.peek().length);
      add(item, (copy) => slot.get().rows.splice(index, 0, copy));
    },
    remove(index) {
      expectIndex("remove", index, rows.peek().length - 1);
      slot.peek().rows.splice(index, 1);
    },
    move(from, to) {
      for (const index of [from, to]) expectIndex("move", index, rows.peek().length - 1);
      slot.peek().rows.move(from, to);
    },
    length: unownedComputed(() => rows.get().length),
    error: host.messages.createError(address),
  };
}

/** One object for each row, so that two lists of one array share their fields. */
const formRows = new WeakMap<RowSlot, FormRow<unknown>>();

function rowOf(host: FieldHost, slot: RowSlot): FormRow<unknown> {
  if (!formRows.has(slot)) {
    const remove = () => {
      if (slot.index.peek() >= 0) slot.parent.rows.splice(slot.index.peek(), 1);
    };
    formRows.set(slot, { ...createAccessors(host, slot), remove, index: slot.index } as FormRow<unknown>);
  }
  return formRows.get(slot)!;
}

// The public types of `form`. A form's "draft" is its copy of the values, which the user edits.

import type { FieldMessages, StandardSchema } from "../data/validation.js";
import type { Child } from "../dom/types/jsx.js";
import type { ReadonlySignal, Signal } from "../reactive/types.js";
import type { ArrayItem, ArrayPath, FieldPath, FieldValue } from "./paths.js";

/** One value of a form's draft, as a writable signal for `bind:`. */
export interface FormField<T> extends Signal<T> {
  /** The field's first message, once the field has lost focus or the form has been submitted. */
  error: ReadonlySignal<string | undefined>;
  /** Props to spread on the field's control. */
  props: { name: string; "aria-invalid": ReadonlySignal<boolean>; "on:blur": (event: Event) => void };
}

/** A field of a row. Its `name` is a signal, because the name contains the row's index. */
export interface RowField<T> extends Signal<T>, Pick<FormField<T>, "error"> {
  /** Props to spread on the field's control. */
  props: Omit<FormField<T>["props"], "name"> & { name: ReadonlySignal<string> };
}

/** An array in a form's draft, edited as rows. */
export interface FormArray<Item> {
  /** Renders a row for each item. A row keeps its elements while it is edited or moved, and while others come and go. */
  list: (render: (row: FormRow<Item>) => Child) => Node;
  /** Adds a copy of `item` at the end. */
  push: (item: Item) => void;
  /** Adds a copy of `item`, so that it has this index. */
  insert: (index: number, item: Item) => void;
  /** Removes the row at `index`. */
  remove: (index: number) => void;
  /** Moves the row at `from`, so that its index is `to`. */
  move: (from: number, to: number) => void;
  /** The number of rows. */
  length: ReadonlySignal<number>;
  /** The first message about the array itself, such as "Add at least one", once the form has been submitted. */
  error: ReadonlySignal<string | undefined>;
}

/** One item of a `FormArray`. */
export interface FormRow<Item> {
  /** Returns the field at `path` in the item. With no path, returns the item itself as a field, as for strings. */
  field: {
    (): RowField<Item>;
    <Path extends FieldPath<Item>>(path: Path): RowField<FieldValue<Item, Path>>;
  };
  /** Returns the array at `path` in the item. With no path, the item itself must be an array. */
  array: {
    (): Item extends readonly (infer Inner)[] ? FormArray<Inner> : never;
    <Path extends ArrayPath<Item>>(path: Path): FormArray<ArrayItem<Item, Path>>;
  };
  /** Removes this row, wherever it is now. Does nothing if the row has already been removed. */
  remove: () => void;
  /** The row's current index, or -1 once the row has been removed. */
  index: ReadonlySignal<number>;
}

/** What `form()` returns. */
export interface Form<T, Result = unknown> {
  /** The draft, as a store. */
  values: T;
  /** Returns the field at `path`, such as `"at.city"`. */
  field: <Path extends FieldPath<T>>(path: Path) => FormField<FieldValue<T, Path>>;
  /** Returns the array at `path`, to edit as rows. */
  array: <Path extends ArrayPath<T>>(path: Path) => FormArray<ArrayItem<T, Path>>;
  /** Validates, then saves. Resolves to the save's result, or to `undefined` if there was none. It never rejects. */
  submit: (event?: Event) => Promise<Result | undefined>;
  /** Whether a save is in progress. */
  pending: ReadonlySignal<boolean>;
  /** Whether the latest asynchronous validation is still running. */
  validating: ReadonlySignal<boolean>;
  /** What the save or the validator threw, or an Error with the messages that no field shows. */
  error: ReadonlySignal<unknown>;
  /** Whether the draft differs from `initial`, or from the draft that was last saved. */
  dirty: ReadonlySignal<boolean>;
  /** Clears all messages, and sets the draft to `initial`. If `values` is given, it first replaces `initial`. */
  reset: (values?: T | Event, options?: ResetOptions) => void;
}

/** The options of a form's `reset`. */
export interface ResetOptions {
  /** `true` keeps the fields that the user has changed, as for a record that loads late. */
  keepDirty?: boolean | undefined;
}

/** A function that returns messages by path, or nothing if the values are valid. */
export type Validator<T> = (
  values: T,
) => FieldMessages | null | undefined | PromiseLike<FieldMessages | null | undefined>;

/** The options of `form`. */
export interface FormOptions<T, Output = T, Result = unknown> {
  /** The values that the draft starts with. They are copied, and never changed. */
  initial: T;
  /** A Standard Schema, or a function that returns messages by path. */
  validate?: StandardSchema<Output> | Validator<T> | undefined;
  /** Saves valid values. It gets the schema's output, or else a copy of the draft. */
  submit: (values: Output) => Result;
}

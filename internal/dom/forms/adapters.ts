// Adapters that read and write the state of each kind of form control. `ControlBinding` (control-binding.ts) uses an
// adapter so that it can treat text inputs, selects, checkboxes and the rest alike.

import { serverDocument } from "../document.js";
import { contentEditableText } from "../text.js";
import { choiceValue, isChosen, markUnordered } from "./choices.js";

/** Any element that can be bound. The type combines the members that the adapters use; no real element has them all. */
export type Control = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedIndex">;

/** Reads and writes one piece of a control's state, such as its value or whether it is checked. */
export interface ControlAdapter {
  /** Returns the control's state as a signal value. `current` is the bound signal's value before the user's input. */
  get(control: Control, current: unknown): unknown;
  set(control: Control, value: unknown): unknown;
  /** Stores the control's current state as its default, which the browser restores when the form is reset. */
  setDefault?(control: Control): unknown;
}

/** The `value` of an input, textarea or output. A number or range input reads as a number, or `null` when empty. */
export const TEXT: ControlAdapter = {
  get: ({ type, value }) => (type === "number" || type === "range" ? (value ? +value : null) : value),
  set(control, value) {
    const text = String(value ?? "");
    // Leave half-typed text such as "1." or "-" alone if it already reads as `value`.
    if (control.value === text || TEXT.get(control, value) === value) return;
    const { selectionStart, selectionEnd } = control;
    const isCaretInside = selectionStart != null && selectionStart < control.value.length && control.matches(":focus");
    control.value = text;
    if (isCaretInside) control.setSelectionRange(selectionStart, selectionEnd);
  },
  setDefault(control) {
    if (control.defaultValue !== control.value) control.defaultValue = control.value;
  },
};

/** The value of a select's selected option, or an array of values if the select is `multiple`. */
const SELECT: ControlAdapter = {
  get(control) {
    const values = [...control.options].filter((option) => option.selected).map(choiceValue);
    return control.multiple ? markUnordered(values) : values[0];
  },
  set(control, value) {
    const options = [...control.options];
    if (control.multiple) for (const option of options) option.selected = isChosen(option, value);
    else {
      // Prefer an exact match. `null`, `undefined` and "" are equal as text, but each may have its own option.
      const exact = options.findIndex((option) => choiceValue(option) === value);
      control.selectedIndex = exact < 0 ? options.findIndex((option) => isChosen(option, value)) : exact;
    }
  },
  setDefault(control) {
    // Handle the unselected options first, so that old `selected` attributes are gone before the new ones are set.
    for (const option of [...control.options].sort((a, b) => +a.selected - +b.selected)) {
      option.toggleAttribute("selected", option.selected);
    }
  },
};

/** A select with `bind:value`. An option whose value is `undefined` acts as a placeholder, as with `null`. */
const BOUND_SELECT: ControlAdapter = {
  ...SELECT,
  set(control, value) {
    for (const option of control.options) {
      if (choiceValue(option) === undefined && !option.hasAttribute("value")) option.value = "";
    }
    SELECT.set(control, value);
  },
};

/** The `value` property of a custom element. Values are written without conversion to text. */
const CUSTOM: ControlAdapter = {
  get: TEXT.get,
  set: (control, value) => control.value !== value && Reflect.set(control, "value", value),
};

/** The text of a contenteditable element. */
const EDITABLE: ControlAdapter = {
  get: contentEditableText,
  set(control, value) {
    const text = String(value ?? "");
    if (contentEditableText(control) === text) return;
    // A line break at the very end does not show as an empty line, so a final newline is doubled.
    // biome-ignore lint/performance/useDomNodeTextContent: only innerText makes line breaks
    control.innerText = text.replace(/\n$/, "\n\n");
    if (control.matches(":focus")) control.ownerDocument.getSelection()!.collapse(control, control.childNodes.length);
  },
};

/** The `checked` state of a checkbox, radio or custom element. */
export const CHECKED: ControlAdapter = {
  get: (control) => control.checked,
  set: (control, value) => (control.checked = !!value),
  setDefault: (control) => control.localName === "input" && control.toggleAttribute("checked", control.checked),
};

/** For `bind:group`. Radios share the value of the checked radio. Checkboxes share an array of the checked values. */
export const GROUP: ControlAdapter = {
  ...CHECKED,
  get(control, current) {
    if (control.type === "radio") return control.checked ? choiceValue(control) : current;
    const values = (current ?? []) as unknown[];
    if (control.checked === isChosen(control, values)) return current;
    return markUnordered(
      control.checked ? [...values, choiceValue(control)] : values.filter((value) => !isChosen(control, value)),
    );
  },
  set: (control, value) => CHECKED.set(control, isChosen(control, value)),
};

/** For `bind:files`: the files of a file input, as an array. */
export const FILES: ControlAdapter = {
  get: (control, current) => (hasFiles(control, current) ? current : [...(control.files ?? [])]),
  set(control, value) {
    if (serverDocument || hasFiles(control, value ?? [])) return;
    const transfer = new DataTransfer();
    for (const file of (value ?? []) as File[]) transfer.items.add(file);
    control.files = transfer.files;
  },
};

/** Whether `value` is an array of exactly the control's files, in the same order. */
const hasFiles = ({ files }: Control, value: unknown) =>
  Array.isArray(value) && value.length === (files?.length ?? 0) && value.every((file, index) => file === files![index]);

/** For `bind:open`: the `open` attribute of a details or dialog element. */
export const OPEN: ControlAdapter = {
  get: (control) => control.hasAttribute("open"),
  set(control, value) {
    if (!value && control.localName === "dialog") (control as Element as HTMLDialogElement).close();
    control.toggleAttribute("open", !!value);
  },
};

/** Returns the adapter for an element's `value` prop, or `undefined` if the element has no editable value. */
export function valueAdapter({ localName }: Element): ControlAdapter | undefined {
  if (localName === "select") return SELECT;
  return /^(input|textarea|output)$/.test(localName) ? TEXT : localName.includes("-") ? CUSTOM : undefined;
}

/** Returns the adapter for `bind:value`. An element with no editable value is treated as contenteditable. */
export const boundValueAdapter = (element: Element): ControlAdapter =>
  element.localName === "select" ? BOUND_SELECT : (valueAdapter(element) ?? EDITABLE);

// What a form control holds, and how each kind of it is read and written.

import { serverDocument } from "../document.js";
import { editedText } from "../text.js";
import { choiceValue, isChosen } from "./choices.js";

export type Control = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedIndex">;

/** One aspect of a control. */
export interface ControlAdapter {
  /** `bound` is the signal's value before the user's input. */
  get(control: Control, bound: unknown): unknown;
  set(control: Control, value: unknown): unknown;
  /** Makes what the control shows now what a reset of its form gives it. */
  setDefault?(control: Control): unknown;
}

export const TEXT: ControlAdapter = {
  get: ({ type, value }) => (type === "number" || type === "range" ? (value ? +value : null) : value),
  set(control, value) {
    const text = String(value ?? "");
    // A half-typed "1." or "-" already reads as the value.
    if (control.value === text || TEXT.get(control, value) === value) return;
    const { selectionStart, selectionEnd } = control;
    const midway = selectionStart != null && selectionStart < control.value.length && control.matches(":focus");
    control.value = text;
    if (midway) control.setSelectionRange(selectionStart, selectionEnd);
  },
  setDefault(control) {
    if (control.defaultValue !== control.value) control.defaultValue = control.value;
  },
};

const SELECT: ControlAdapter = {
  get(control) {
    const values = [...control.options].filter((option) => option.selected).map(choiceValue);
    return control.multiple ? values : values[0];
  },
  set(control, value) {
    const options = [...control.options];
    if (control.multiple) for (const option of options) option.selected = isChosen(option, value);
    else {
      // `null`, `undefined` and "" are alike as text, and each may have an option of its own.
      const exact = options.findIndex((option) => choiceValue(option) === value);
      control.selectedIndex = exact < 0 ? options.findIndex((option) => isChosen(option, value)) : exact;
    }
  },
  setDefault(control) {
    for (const option of [...control.options].sort((a, b) => +a.selected - +b.selected)) {
      option.toggleAttribute("selected", option.selected);
    }
  },
};

/** In a bound select, an option whose value is `undefined` is a placeholder, like one whose value is `null`. */
const BOUND_SELECT: ControlAdapter = {
  ...SELECT,
  set(control, value) {
    for (const option of control.options) {
      if (choiceValue(option) === undefined && !option.hasAttribute("value")) option.value = "";
    }
    SELECT.set(control, value);
  },
};

const CUSTOM: ControlAdapter = {
  get: TEXT.get,
  set: (control, value) => control.value !== value && Reflect.set(control, "value", value),
};

const EDITABLE: ControlAdapter = {
  get: editedText,
  set(control, value) {
    const text = String(value ?? "");
    if (editedText(control) === text) return;
    // biome-ignore lint/performance/useDomNodeTextContent: only innerText makes line breaks
    control.innerText = text.replace(/\n$/, "\n\n");
    if (control.matches(":focus")) control.ownerDocument.getSelection()!.collapse(control, control.childNodes.length);
  },
};

export const CHECKED: ControlAdapter = {
  get: (control) => control.checked,
  set: (control, value) => (control.checked = !!value),
  setDefault: (control) => control.localName === "input" && control.toggleAttribute("checked", control.checked),
};

export const GROUP: ControlAdapter = {
  ...CHECKED,
  get(control, bound) {
    if (control.type === "radio") return control.checked ? choiceValue(control) : bound;
    const values = (bound ?? []) as unknown[];
    if (control.checked === isChosen(control, values)) return bound;
    return control.checked ? [...values, choiceValue(control)] : values.filter((value) => !isChosen(control, value));
  },
  set: (control, value) => CHECKED.set(control, isChosen(control, value)),
};

export const FILES: ControlAdapter = {
  get: (control, bound) => (hasFiles(control, bound) ? bound : [...(control.files ?? [])]),
  set(control, value) {
    if (serverDocument || hasFiles(control, value ?? [])) return;
    const transfer = new DataTransfer();
    for (const file of (value ?? []) as File[]) transfer.items.add(file);
    control.files = transfer.files;
  },
};

const hasFiles = ({ files }: Control, value: unknown) =>
  Array.isArray(value) && value.length === (files?.length ?? 0) && value.every((file, index) => file === files![index]);

export const OPEN: ControlAdapter = {
  get: (control) => control.hasAttribute("open"),
  set(control, value) {
    if (!value && control.localName === "dialog") (control as Element as HTMLDialogElement).close();
    control.toggleAttribute("open", !!value);
  },
};

/** What `value` means on an element. Nothing if it has no value that the user can edit. */
export function valueAdapter({ localName }: Element): ControlAdapter | undefined {
  if (localName === "select") return SELECT;
  return /^(input|textarea|output)$/.test(localName) ? TEXT : localName.includes("-") ? CUSTOM : undefined;
}

export const boundValueAdapter = (element: Element): ControlAdapter =>
  element.localName === "select" ? BOUND_SELECT : (valueAdapter(element) ?? EDITABLE);

// What a form control holds, and how each kind of it is read and written.

import { clock } from "../reactive/graph.js";

export type Control = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedIndex">;
type Choice = Control | HTMLOptionElement;

/** One aspect of a control. */
export interface Field {
  /** `bound` is the signal's value before the user's input. */
  get(control: Control, bound: unknown): unknown;
  set(control: Control, value: unknown): unknown;
  /** Makes what the control shows now what a reset of its form gives it. */
  keep?(control: Control): unknown;
}

/** What each option, radio and checkbox was given as its `value`, so that a number comes back a number. */
export const given = new WeakMap<Node, unknown>();
/** The members of each array of chosen values, worked out once a write for all the choices that look in it. */
const members = new WeakMap<unknown[], { at: number; chosen: Set<unknown> }>();

const ownValue = (choice: Choice) => (given.has(choice) ? given.get(choice) : choice.value);

function isChosen(choice: Choice, value: unknown): boolean {
  if (!Array.isArray(value)) return value === ownValue(choice) || String(value ?? "") === choice.value;
  if (members.get(value)?.at !== clock) {
    members.set(value, { at: clock, chosen: new Set([...value, ...value.map(String)]) });
  }
  const { chosen } = members.get(value)!;
  return chosen.has(ownValue(choice)) || chosen.has(choice.value);
}

export const TEXT: Field = {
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
  keep(control) {
    if (control.defaultValue !== control.value) control.defaultValue = control.value;
  },
};

const SELECT: Field = {
  get(control) {
    const values = [...control.options].filter((option) => option.selected).map(ownValue);
    return control.multiple ? values : values[0];
  },
  set(control, value) {
    if (control.multiple) for (const option of control.options) option.selected = isChosen(option, value);
    else control.selectedIndex = [...control.options].findIndex((option) => isChosen(option, value));
  },
  keep(control) {
    for (const option of [...control.options].sort((a, b) => +a.selected - +b.selected)) {
      option.toggleAttribute("selected", option.selected);
    }
  },
};

const CUSTOM: Field = {
  get: TEXT.get,
  set: (control, value) => control.value !== value && Reflect.set(control, "value", value),
};

const isBlock = (node: Node | null) => /^(DIV|P|LI)$/.test(node?.nodeName ?? "");

/** The text of a contenteditable element, with its lines. Unlike `innerText`, it does not depend on styles. */
export function editedText(node: Node): string {
  // The last break in a block only holds the line open.
  if (node.nodeName === "BR") return node.nextSibling && !isBlock(node.nextSibling) ? "\n" : "";
  if (node.nodeName === "#text") return node.nodeValue!;
  const startsLine = (child: Node) => child.previousSibling && (isBlock(child) || isBlock(child.previousSibling));
  return [...node.childNodes].map((child) => (startsLine(child) ? "\n" : "") + editedText(child)).join("");
}

const EDITABLE: Field = {
  get: editedText,
  set(control, value) {
    const text = String(value ?? "");
    if (editedText(control) === text) return;
    // biome-ignore lint/performance/useDomNodeTextContent: only innerText makes line breaks
    control.innerText = text.replace(/\n$/, "\n\n");
    if (control.matches(":focus")) control.ownerDocument.getSelection()!.collapse(control, control.childNodes.length);
  },
};

export const CHECKED: Field = {
  get: (control) => control.checked,
  set: (control, value) => (control.checked = !!value),
  keep: (control) => control.localName === "input" && control.toggleAttribute("checked", control.checked),
};

export const GROUP: Field = {
  ...CHECKED,
  get(control, bound) {
    if (control.type === "radio") return control.checked ? ownValue(control) : bound;
    const values = (bound ?? []) as unknown[];
    if (control.checked === isChosen(control, values)) return bound;
    return control.checked ? [...values, ownValue(control)] : values.filter((value) => !isChosen(control, value));
  },
  set: (control, value) => CHECKED.set(control, isChosen(control, value)),
};

export const OPEN: Field = {
  get: (control) => control.hasAttribute("open"),
  set(control, value) {
    if (!value && control.localName === "dialog") (control as Element as HTMLDialogElement).close();
    control.toggleAttribute("open", !!value);
  },
};

/** What `value` means on an element. Nothing if it has no value that the user can edit. */
export function valueField({ localName }: Element): Field | undefined {
  if (localName === "select") return SELECT;
  return /^(input|textarea|output)$/.test(localName) ? TEXT : localName.includes("-") ? CUSTOM : undefined;
}

export const boundValueField = (element: Element): Field => valueField(element) ?? EDITABLE;

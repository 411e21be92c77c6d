// The props that tie a control to a value: `value`, a live `checked`, and `bind:`.

import { invalid } from "../../base/errors.js";
import { read, Writable } from "../../reactive/values.js";
import { given } from "./choices.js";
import { boundValueField, CHECKED, type Control, FILES, GROUP, OPEN, TEXT, valueField } from "./fields.js";
import { tie } from "./ties.js";

export const setChecked = (element: Element, value: unknown): void => tie(element as Control, CHECKED, value);

/** `value` is live state where the user edits it, and elsewhere an attribute. */
export function setValue(
  element: Element,
  value: unknown,
  asAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  const field = valueField(control);
  if (field && !(field === TEXT && /^(radio|checkbox)$/.test(control.type))) {
    tie(control, field, value);
    return;
  }
  asAttribute(control, () => {
    const own = read(value);
    given.set(control, own);
    // With no attribute, an option would submit its text and a radio "on", and neither would count as missing.
    if (own === null && /^(option|input)$/.test(control.localName)) return "";
    return typeof own === "boolean" ? String(own) : own;
  });
}

export function bind(element: Element, kind: string, signal: unknown): void {
  const field =
    kind === "value" ? boundValueField(element) : { checked: CHECKED, files: FILES, group: GROUP, open: OPEN }[kind];
  if (!field) throw invalid("jsx", `bind:${kind}`, "a binding");
  if (!(signal instanceof Writable)) throw invalid("jsx", signal, `a writable signal for bind:${kind}`);
  tie(element as Control, field, signal, signal);
}

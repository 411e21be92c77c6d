// The props that tie a control to a value: `value`, a live `checked`, and `bind:`.

import { invalidArgument } from "../../base/errors.js";
import { read, Writable } from "../../reactive/values.js";
import { boundValueAdapter, CHECKED, type Control, FILES, GROUP, OPEN, TEXT, valueAdapter } from "./adapters.js";
import { givenValues } from "./choices.js";
import { bindControl } from "./control-binding.js";

export const setChecked = (element: Element, value: unknown): void => bindControl(element as Control, CHECKED, value);

/** `value` is live state where the user edits it, and elsewhere an attribute. */
export function setValue(
  element: Element,
  value: unknown,
  asAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  const field = valueAdapter(control);
  if (field && !(field === TEXT && /^(radio|checkbox)$/.test(control.type))) {
    bindControl(control, field, value);
    return;
  }
  asAttribute(control, () => {
    const own = read(value);
    givenValues.set(control, own);
    // With no attribute, an option would submit its text and a radio "on", and neither would count as missing.
    if (own === null && /^(option|input)$/.test(control.localName)) return "";
    return typeof own === "boolean" ? String(own) : own;
  });
}

export function bind(element: Element, kind: string, signal: unknown): void {
  const field =
    kind === "value" ? boundValueAdapter(element) : { checked: CHECKED, files: FILES, group: GROUP, open: OPEN }[kind];
  if (!field) throw invalidArgument("jsx", `bind:${kind}`, "a binding");
  if (!(signal instanceof Writable)) throw invalidArgument("jsx", signal, `a writable signal for bind:${kind}`);
  bindControl(element as Control, field, signal, signal);
}

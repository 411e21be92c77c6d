// The props that bind a form control to a value: `value`, a reactive `checked`, and `bind:*`.

import { invalidArgument } from "../../base/errors.js";
import { read, Writable } from "../../reactive/values.js";
import { boundValueAdapter, CHECKED, type Control, FILES, GROUP, OPEN, TEXT, valueAdapter } from "./adapters.js";
import { givenValues } from "./choices.js";
import { bindControl } from "./control-binding.js";

/** Applies a reactive `checked` prop. The user's changes are not written back to the prop. */
export const setChecked = (element: Element, value: unknown): void => bindControl(element as Control, CHECKED, value);

/**
 * Applies the `value` prop. On a control whose value the user edits, this sets the control's current state. On any
 * other element, including options, radios and checkboxes, it sets the attribute through `asAttribute`.
 */
export function setValue(
  element: Element,
  value: unknown,
  asAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  const adapter = valueAdapter(control);
  if (adapter && !(adapter === TEXT && /^(radio|checkbox)$/.test(control.type))) {
    bindControl(control, adapter, value);
    return;
  }
  asAttribute(control, () => {
    const current = read(value);
    givenValues.set(control, current);
    // Write `null` as an empty attribute. With no attribute, an option would submit its text and a radio would submit
    // "on", and neither would count as a missing value.
    if (current === null && /^(option|input)$/.test(control.localName)) return "";
    return typeof current === "boolean" ? String(current) : current;
  });
}

/** Applies the two-way binding `bind:<kind>`. Throws if `kind` is unknown or `signal` is not a writable signal. */
export function bind(element: Element, kind: string, signal: unknown): void {
  const adapter =
    kind === "value" ? boundValueAdapter(element) : { checked: CHECKED, files: FILES, group: GROUP, open: OPEN }[kind];
  if (!adapter) throw invalidArgument("jsx", `bind:${kind}`, "a binding");
  if (!(signal instanceof Writable)) throw invalidArgument("jsx", signal, `a writable signal for bind:${kind}`);
  bindControl(element as Control, adapter, signal, signal);
}

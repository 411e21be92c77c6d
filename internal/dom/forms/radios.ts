// When one radio is checked, the browser unchecks another radio of the group without firing an event on it. This module
// records the bound radios that are checked, by `name`, so that it can find the one that was unchecked and update its
// binding: the effect that keeps a control in sync with a value (see `control-binding.ts`).

import { afterBatch } from "../../reactive/after-batch.js";
import { batch } from "../../reactive/graph.js";
import { DISPOSED } from "../../reactive/scope.js";
import type { Control } from "./adapters.js";
import type { BoundControl } from "./controls.js";

const checkedByName = new Map<string, Set<BoundControl>>();
/** The name under which each binding was last recorded. A radio's `name` may have changed since. */
const trackedNames = new WeakMap<BoundControl, string>();

/** Records the binding if its control is a named, checked radio. Forgets the binding once unchecked or disposed. */
export function trackRadio(binding: BoundControl): void {
  const { control } = binding;
  if (control.type !== "radio") return;
  const oldName = trackedNames.get(binding)!;
  if (checkedByName.get(oldName)?.delete(binding) && !checkedByName.get(oldName)!.size) checkedByName.delete(oldName);
  const { name } = control;
  if (binding.state === DISPOSED || !control.checked || !name) return;
  trackedNames.set(binding, name);
  checkedByName.set(name, (checkedByName.get(name) ?? new Set()).add(binding));
}

/** Updates the bindings of the radios called `name` that were recorded as checked but are no longer checked. */
function readUncheckedRadios(name: string): void {
  for (const binding of checkedByName.get(name) ?? []) if (!binding.control.checked) binding.readControl();
}

/** Handles `input` or `change` from any control. For a radio, updates the bindings of the radios that it unchecked. */
export function handleRadioChange({ target }: Event): void {
  const { type, name } = target as Control;
  if (type === "radio") batch(() => readUncheckedRadios(name));
}

const pendingNames = new Set<string>();

/**
 * Call this when code has checked a radio. After the current batch, it updates the bindings of the radios that became
 * unchecked. The update runs once per name, however many radios the batch checks.
 */
export function readUncheckedRadiosAfterBatch({ name }: Control): void {
  if (pendingNames.has(name)) return;
  pendingNames.add(name);
  afterBatch(() => pendingNames.delete(name) && readUncheckedRadios(name));
}

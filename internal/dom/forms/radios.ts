// The radio that loses its check gets no event. So the tied ones that have it are kept by name, to be looked at.

import { afterBatch } from "../../reactive/after-batch.js";
import { batch } from "../../reactive/graph.js";
import { DISPOSED } from "../../reactive/scope.js";
import type { Control } from "./adapters.js";
import type { BoundControl } from "./controls.js";

const checked = new Map<string, Set<BoundControl>>();
const names = new WeakMap<BoundControl, string>();

/** Notes whether a tied control is a radio that has the check now. */
export function trackRadio(tie: BoundControl): void {
  const { control } = tie;
  if (control.type !== "radio") return;
  const old = names.get(tie)!;
  if (checked.get(old)?.delete(tie) && !checked.get(old)!.size) checked.delete(old);
  const { name } = control;
  if (tie.state === DISPOSED || !control.checked || !name) return;
  names.set(tie, name);
  checked.set(name, (checked.get(name) ?? new Set()).add(tie));
}

function readUncheckedRadios(name: string): void {
  for (const tie of checked.get(name) ?? []) if (!tie.control.checked) tie.readControl();
}

/** For the `input` or `change` event of any control. */
export function handleRadioChange({ target }: Event): void {
  const { type, name } = target as Control;
  if (type === "radio") batch(() => readUncheckedRadios(name));
}

const due = new Set<string>();

/** For a radio that a write has checked: once for all that a batch checks. */
export function readUncheckedRadiosAfterBatch({ name }: Control): void {
  if (due.has(name)) return;
  due.add(name);
  afterBatch(() => due.delete(name) && readUncheckedRadios(name));
}

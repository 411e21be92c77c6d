// The registry of form controls that are bound to a value, and helpers shared by the modules in this folder.

import { unshadowed } from "../../base/unshadowed.js";
import type { ResetGroup } from "../../reactive/lens.js";
import type { OwnerState } from "../../reactive/scope.js";
import type { Control } from "./adapters.js";

/** The part of `ControlBinding` (control-binding.ts) that the radio and reset code uses. */
export interface BoundControl {
  control: Control;
  state: OwnerState;
  /** Writes the value to the control again when the current batch ends. */
  refresh(): void;
  /** Reads the user's input from the control, and writes it to the bound signal if there is one. */
  readControl(): void;
  /** Returns the group that resets the bound signal together with others, as for the fields of a `form()`. */
  resetGroup(): ResetGroup | undefined;
  /** Called before the form is reset. Returns a callback that resets the bound signal, to run unless cancelled. */
  beforeReset(): () => void;
  /** Writes the prop's current value to the control, and stores that value as the control's default. */
  setDefault(): void;
  /** Called after the browser has reset the form. */
  afterReset(): void;
}

/** The binding of each bound control. If a control has several, this is the one created last. */
export const controlBindings = new WeakMap<Node, BoundControl>();

/**
 * Writes the bound value again to `node`, or to the select that contains `node`. This is needed when a control's
 * options or limits change, because a value that did not fit before may fit afterwards.
 */
export function refreshControl(node: Node): void {
  controlBindings.get(unshadowed(node as Element).closest?.("select") ?? node)?.refresh();
}

/**
 * Returns the form that `control` belongs to. A custom element's `form` property may be a string: either the id of a
 * form, or "" for the enclosing form.
 */
export function formOf(control: Element): Element | null {
  const { form } = control as { form?: Element | string | null };
  if (typeof form !== "string") return form?.nodeType ? form : null;
  return form ? ((control.getRootNode() as Document).getElementById?.(form) ?? null) : control.closest("form");
}

/**
 * Calls `fn` after `event` has been dispatched: in a microtask if dispatch has finished by then, and always in a
 * timeout. `fn` may therefore run twice.
 */
export function afterEvent(event: Event, fn: () => void): void {
  // For an event caused by the user, microtasks run between listeners, while `eventPhase` is still nonzero.
  queueMicrotask(() => event.eventPhase || fn());
  setTimeout(fn);
}

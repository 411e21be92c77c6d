// The controls that are tied to a value, and what the parts of `forms/` need to know of each.

import { unshadowed } from "../../base/unshadowed.js";
import type { OwnerState } from "../../reactive/scope.js";
import type { Control } from "./adapters.js";

export interface BoundControl {
  control: Control;
  state: OwnerState;
  /** Has the control show its value again, once the open batch ends. */
  refresh(): void;
  /** Takes the user's input from the control. */
  readControl(): void;
  /** Told that its form is about to be reset. Gives what to do if that is not called off. */
  beforeReset(): () => void;
  /** Shows the input's value, and makes that the control's default. */
  setDefault(): void;
  afterReset(): void;
}

export const controlBindings = new WeakMap<Node, BoundControl>();

/** The options or limits of the control around `node` have changed, so its value may now fit. */
export function refreshControl(node: Node): void {
  controlBindings.get(unshadowed(node as Element).closest?.("select") ?? node)?.refresh();
}

/** The form that `control` belongs to. A custom element's `form` may be the id of one, or "" for the one around it. */
export function formOf(control: Element): Element | null {
  const { form } = control as { form?: Element | string | null };
  if (typeof form !== "string") return form?.nodeType ? form : null;
  return form ? ((control.getRootNode() as Document).getElementById?.(form) ?? null) : control.closest("form");
}

/** Calls `fn` when the browser has finished with the event that is being dispatched: soon, and again to be sure. */
export function afterEvent(event: Event, fn: () => void): void {
  // After a real click, microtasks run between the listeners.
  queueMicrotask(() => event.eventPhase || fn());
  setTimeout(fn);
}

// The reset of a form, for its tied controls.

import { unshadowed } from "../../base/unshadowed.js";
import { batch } from "../../reactive/graph.js";
import { afterEvent, controlBindings, formOf } from "./controls.js";

const resets = new WeakSet<Event>();

/** Bound signals go back to their first values; then each control's default is what it should show, for the browser to apply. */
function onReset(event: Event): void {
  const form = event.target as HTMLFormElement;
  if (resets.has(event)) return;
  resets.add(event);
  const root = unshadowed(unshadowed(form).getRootNode() as Element);
  const controls = [...root.querySelectorAll("*")].filter((node) => controlBindings.has(node) && formOf(node) === form);
  // Last to first, so that the first of those that share a signal decides.
  let steps = controls.map((control) => controlBindings.get(control)!.beforeReset()).reverse();
  const settle = () => {
    for (const control of controls.splice(0)) controlBindings.get(control)!.afterReset();
  };
  const finish = () => {
    root.removeEventListener("reset", finish);
    if (event.defaultPrevented || !steps.length) return;
    batch(() => {
      for (const step of steps) step();
    });
    steps = [];
    for (const control of controls) controlBindings.get(control)!.setDefault();
    afterEvent(event, settle);
  };
  // After the app's own listeners, which may call it off, or stop it from getting that far.
  root.addEventListener("reset", finish);
  afterEvent(event, finish);
}

export const listenForReset = (target: EventTarget | null): void => target?.addEventListener("reset", onReset, true);

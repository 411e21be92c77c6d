// Keeps bound controls and their signals in sync when a form is reset.

import { unshadowed } from "../../base/unshadowed.js";
import { batch } from "../../reactive/graph.js";
import { afterEvent, controlBindings, formOf } from "./controls.js";

/** `onReset` listens on both the form and the document, so it can receive the same event twice. */
const handledEvents = new WeakSet<Event>();

/**
 * Restores each bound signal to its initial value. Then stores the value that each control should show as the control's
 * default, so that the browser's own reset applies that value.
 */
function onReset(event: Event): void {
  const form = event.target as HTMLFormElement;
  if (handledEvents.has(event)) return;
  handledEvents.add(event);
  const root = unshadowed(unshadowed(form).getRootNode() as Element);
  const controls = [...root.querySelectorAll("*")].filter((node) => controlBindings.has(node) && formOf(node) === form);
  // Reset in reverse order, so that when several controls share a signal, the first control's initial value wins.
  let signalResets = controls.map((control) => controlBindings.get(control)!.beforeReset()).reverse();
  const afterBrowserReset = () => {
    for (const control of controls.splice(0)) controlBindings.get(control)!.afterReset();
  };
  const applyReset = () => {
    root.removeEventListener("reset", applyReset);
    if (event.defaultPrevented || !signalResets.length) return;
    batch(() => {
      for (const resetSignal of signalResets) resetSignal();
    });
    signalResets = [];
    for (const control of controls) controlBindings.get(control)!.setDefault();
    afterEvent(event, afterBrowserReset);
  };
  // Listen on the root in order to run after the app's listeners, which may cancel the reset. `afterEvent` is the
  // fallback for when a listener stops propagation.
  root.addEventListener("reset", applyReset);
  afterEvent(event, applyReset);
}

/** Handles the reset of any form at or inside `target`. Calling this again for the same target has no effect. */
export const listenForReset = (target: EventTarget | null): void => target?.addEventListener("reset", onReset, true);

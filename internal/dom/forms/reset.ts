// Keeps bound controls and their signals in sync when a form is reset.
//
// A reset group resets several signals together, such as the fields of one `form()`. Any other signal is reset by its
// control's binding (see `control-binding.ts`).
//
// A reset has two phases, because a listener may cancel it. A group's `prepareReset` and a binding's `beforeReset` run
// as the event starts. Each returns a callback that resets the signals, which runs only if the event is not cancelled.

import { unshadowed } from "../../base/unshadowed.js";
import { batch } from "../../reactive/graph.js";
import type { ResetGroup } from "../../reactive/lens.js";
import { afterEvent, controlBindings, formOf } from "./controls.js";

/** `onReset` listens on both the form and the document, so it can receive the same event twice. */
const handledEvents = new WeakSet<Event>();

type PrepareReset = ResetGroup["prepareReset"];

/** For each form, the groups passed to `addResetGroup`. A group is identified by its `prepareReset` function. */
const registeredGroups = new WeakMap<Element, Set<PrepareReset>>();

/** Makes a group take part in every reset of `form`, even after the group's controls have been removed. */
export function addResetGroup(form: Element, prepareReset: PrepareReset): void {
  registeredGroups.set(form, (registeredGroups.get(form) ?? new Set()).add(prepareReset));
}

/**
 * Restores each bound signal to its initial value. Then stores the value that each control should show as the control's
 * default, so that the browser's own reset applies that value.
 */
function onReset(event: Event): void {
  const form = event.target as HTMLFormElement;
  if (handledEvents.has(event)) return;
  handledEvents.add(event);
  const root = unshadowed(unshadowed(form).getRootNode() as Element);
  const findBindings = () =>
    [...root.querySelectorAll("*")]
      .filter((node) => controlBindings.has(node) && formOf(node) === form)
      .map((control) => controlBindings.get(control)!);
  const groups = new Set(registeredGroups.get(form));
  const signalResets: (() => void)[] = [];
  // Reset in reverse order, so that when several controls share a signal, the first control's initial value wins.
  for (const binding of findBindings().reverse()) {
    const group = binding.resetGroup();
    if (group) groups.add(group.prepareReset);
    else signalResets.push(binding.beforeReset());
  }
  for (const prepareReset of groups) signalResets.push(prepareReset(form));
  let isApplied = false;
  const applyReset = () => {
    root.removeEventListener("reset", applyReset);
    if (event.defaultPrevented || isApplied) return;
    isApplied = true;
    batch(() => {
      for (const resetSignal of signalResets) resetSignal();
    });
    // Look again, because the reset or one of the app's listeners may have rendered new controls.
    const bindings = findBindings();
    for (const binding of bindings) binding.setDefault();
    afterEvent(event, () => {
      // `afterEvent` may call this twice. `splice` empties the list, so that each binding is called once.
      for (const binding of bindings.splice(0)) binding.afterReset();
    });
  };
  // Listen on the root in order to run after the app's listeners, which may cancel the reset. `afterEvent` is the
  // fallback for when a listener stops propagation.
  root.addEventListener("reset", applyReset);
  afterEvent(event, applyReset);
}

/** Handles the reset of any form at or inside `target`. Calling this again for the same target has no effect. */
export const listenForReset = (target: EventTarget | null): void => target?.addEventListener("reset", onReset, true);

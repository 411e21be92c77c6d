// The effect that keeps a form control in sync with a value. It implements `bind:` props, the `value` prop of an
// editable control, and a reactive `checked` prop.
//
// In this file, `input` is the prop's value: a constant, a signal or a function. `bound` is the signal that receives
// the user's edits, and only `bind:` props have one.

import { batch, Effect, startEffect } from "../../reactive/graph.js";
import type { Lens, ResetGroup } from "../../reactive/lens.js";
import { DISPOSED, owner, runWithOwner } from "../../reactive/scope.js";
import { retainShapes } from "../../reactive/shapes.js";
import { isLive, Readable, read, readUnowned, type Writable, writeIfChanged } from "../../reactive/values.js";
import { createObserver, serverDocument } from "../document.js";
import { setControlChangeHook } from "../hooks.js";
import { CHECKED, type Control, type ControlAdapter, GROUP, OPEN, TEXT } from "./adapters.js";
import { membersOf } from "./choices.js";
import { afterEvent, type BoundControl, controlBindings, formOf, refreshControl } from "./controls.js";
import { handleRadioChange, readUncheckedRadiosAfterBatch, trackRadio } from "./radios.js";
import { listenForReset } from "./reset.js";

/**
 * Listens for events that affect `control` but are not dispatched to it: a form reset, and a change of another radio.
 * Calling this repeatedly is safe, because the DOM ignores a duplicate listener.
 */
function listenOnFormAndDocument(control: Control): void {
  for (const target of [formOf(control), control.ownerDocument]) {
    listenForReset(target);
    if (control.type === "radio") target?.addEventListener("change", handleRadioChange, true);
  }
}

/**
 * Shows the most recent value in a control: either a new value of `input`, or the user's edit. Writes the user's edits
 * to `bound`, if there is one.
 */
class ControlBinding extends Effect implements BoundControl {
  /** A counter signal. `refresh` increments it to make the effect write to the control again. */
  refreshes = new Readable(0);
  control: Control;
  adapter: ControlAdapter;
  bound: Writable<unknown> | undefined;
  /** The value of `bound` when the binding was created. A form reset restores this value. */
  initial: unknown;
  /** The value that the control should show. */
  desired: unknown;
  /** The value and version of `input`, and the count of `refreshes`, in the last run. Unset before the first run. */
  lastRun: { value: unknown; version: unknown; count: number } | undefined;
  /** True during IME composition, when the effect must not write to the control. */
  composing = false;

  constructor(input: unknown, control: Control, adapter: ControlAdapter, bound?: Writable<unknown>) {
    super(input);
    this.control = control;
    this.adapter = adapter;
    this.bound = bound;
    const value = readUnowned(bound);
    this.initial = Array.isArray(value) ? membersOf(value, bound).values : value;
  }

  override run(): void {
    const { control, adapter, lastRun } = this;
    const value = read(this.input);
    // Compare versions as well as values, because a signal can notify without changing its value.
    const version = (this.input as Readable<unknown> | null)?.version;
    const count = this.refreshes.get();
    const isNew = !lastRun || value !== lastRun.value || version !== lastRun.version;
    this.lastRun = { value, version, count };
    if (isNew) this.desired = value;
    // The result is unused. If the array belongs to a store, this call subscribes the effect to its contents.
    if (Array.isArray(value)) membersOf(value, this.input);
    // Skip the write if nothing changed, so that a rerun does not undo a click that is still being dispatched. An array
    // is always written, because it may have been mutated in place.
    if (this.composing || !(isNew || count !== lastRun.count || Array.isArray(this.desired))) return;
    const isRadio = control.type === "radio";
    const wasUnchecked = isRadio && !control.checked;
    if (lastRun || isRadio) listenOnFormAndDocument(control);
    // Write untracked, because a custom element's accessors may read its own signals.
    if (control.localName.includes("-")) runWithOwner(owner, () => adapter.set(control, this.desired));
    else adapter.set(control, this.desired);
    if (!isRadio) return;
    trackRadio(this);
    // Checking this radio unchecks another. With `bind:group` both share one signal, so nothing more is needed. With
    // `checked`, the other radio has its own binding, which must read the new state.
    if (wasUnchecked && control.checked && adapter === CHECKED && control.parentNode)
      readUncheckedRadiosAfterBatch(control);
  }

  override release(): void {
    super.release();
    trackRadio(this);
  }

  refresh(): void {
    writeIfChanged(this.refreshes, this.refreshes.value + 1);
  }

  readControl(): void {
    const { control, bound } = this;
    listenOnFormAndDocument(control);
    trackRadio(this);
    this.desired = runWithOwner(undefined, () => this.adapter.get(control, bound?.peek()));
    // A removed dialog may be opened and closed again for its exit animation. Do not write that to the signal.
    if (!bound || (this.adapter === OPEN && this.state === DISPOSED)) return;
    if (this.lastRun) this.lastRun.value = this.desired;
    bound.set(this.desired);
    if (this.lastRun && (bound as Lens<unknown>).mayNormalize && this.adapter === TEXT && control.matches(":focus")) {
      // A writable computed may reformat the text, and "1" must not become "1.00" while the user is typing "12.5".
      // Treat the converted value as already shown, and write it to the control on blur.
      this.lastRun.value = bound.peek();
      control.addEventListener("blur", this);
      return;
    }
    // An effect may reject the edit by restoring the signal's old value. This binding would then see no change and
    // would not rerun, so force a refresh.
    refreshControl(control);
  }

  resetGroup(): ResetGroup | undefined {
    return (this.bound as Lens<unknown> | undefined)?.resetGroup;
  }

  beforeReset(): () => void {
    const { bound, initial } = this;
    const value = bound?.peek();
    // If an `onreset` handler has written the signal in the meantime, keep the handler's value.
    return () => bound && bound.peek() === value && bound.set(Array.isArray(initial) ? [...initial] : initial);
  }

  setDefault(): void {
    if (this.state === DISPOSED) return;
    this.showPropValue();
    this.adapter.setDefault?.(this.control);
  }

  /**
   * Writes the value again after the browser's reset. A default cannot express "no option selected", and the value may
   * have changed since `setDefault`. Also removes a temporary default (see `defersDefault`).
   */
  afterReset(): void {
    if (!isLive(this.input)) return;
    if (this.defersDefault()) {
      const { value } = this.control;
      this.control.removeAttribute("value");
      this.control.value = value;
    }
    this.showPropValue();
  }

  /** Writes the current value of `input` to the control immediately, without tracking. */
  showPropValue(): void {
    this.desired = readUnowned(this.input);
    this.adapter.set(this.control, this.desired);
    trackRadio(this);
  }

  /**
   * Whether the default is set only for the duration of a form reset. That is so for an `<input>` with a reactive
   * value, because its `value` attribute is also the base for `step`, and would expose a password in the markup.
   */
  defersDefault(): boolean {
    return this.adapter === TEXT && this.control.localName === "input" && isLive(this.input);
  }

  handleEvent(event: Event): void {
    const { control } = this;
    const { type } = event;
    if (type === "click") {
      this.listenForEdits();
      // When a click is cancelled, the browser restores the old `checked` state. That overwrites any write made by the
      // click's handler, so refresh the control afterwards.
      afterEvent(event, () => event.defaultPrevented && refreshControl(control));
    } else if (type === "blur") {
      if (this.state !== DISPOSED) this.showPropValue();
    } else if (type.startsWith("composition")) {
      this.composing = type === "compositionstart";
      refreshControl(control);
    } else {
      batch(() => {
        this.readControl();
        handleRadioChange(event);
      });
    }
  }

  /** Adds the control's event listeners. For a select, also observes changes to its options. */
  listen(): void {
    const { control, adapter } = this;
    const isCheckable = adapter === CHECKED || adapter === GROUP;
    for (const type of isCheckable ? ["click"] : ["compositionstart", "compositionend"]) {
      control.addEventListener(type, this, true);
    }
    // A checkbox or radio with no bound signal needs no edit listeners until its first click.
    if (this.bound || !isCheckable) this.listenForEdits();
    if (control.localName === "select") {
      const options = { childList: true, characterData: true, subtree: true };
      // On each write, the browser copies the selected option into `<selectedcontent>`. Ignore those mutations, because
      // the options have not changed.
      const affectsOptions = ({ target }: MutationRecord) => !(target as Element).closest?.("selectedcontent");
      createObserver((records) => records.some(affectsOptions) && refreshControl(control)).observe(control, options);
    }
  }

  listenForEdits(): void {
    const { control } = this;
    // A custom element updates its value in response to an event from a control inside it. So read the value in the
    // bubble phase instead of the capture phase, and again after the event has been dispatched.
    const isCustom = control.localName.includes("-");
    for (const type of this.adapter === OPEN ? ["toggle", "close"] : ["input", "change"]) {
      control.addEventListener(type, this, !isCustom);
      if (isCustom) control.addEventListener(type, readControlLater, true);
    }
  }
}

function readControlLater(this: Node, event: Event): void {
  afterEvent(event, () => batch(() => controlBindings.get(this)!.readControl()));
}

// Keep one unused instance alive, so that V8 keeps its optimized code for this class. See `reactive/shapes.ts`.
retainShapes(new ControlBinding(undefined, {} as Control, CHECKED));

/**
 * Binds `control` to a value; see `startBinding` for the arguments. Runs untracked, so that the effect or component
 * that is creating the control does not subscribe to anything read here.
 */
export function bindControl(...args: Parameters<typeof startBinding>): void {
  runWithOwner(owner, () => startBinding(...args));
}

function startBinding(control: Control, adapter: ControlAdapter, input: unknown, bound?: Writable<unknown>): void {
  const binding = new ControlBinding(input, control, adapter, bound);
  // One control can have several bindings, such as `value` with `bind:value` or with `checked`. They share one counter,
  // so that a refresh reruns them all.
  binding.refreshes = (controlBindings.get(control) as ControlBinding | undefined)?.refreshes ?? binding.refreshes;
  setControlChangeHook(refreshControl);
  controlBindings.set(control, binding);
  if (!serverDocument) {
    binding.listen();
    binding.resetGroup()?.addControl(control);
  }
  // Set a constant's default before the value, as HTML markup does. Otherwise a range input rounds it to a step.
  if (adapter === TEXT && !isLive(input) && input != null && input !== "") control.defaultValue = String(input);
  startEffect(binding);
  if (binding.defersDefault()) listenForReset(control.ownerDocument);
  else adapter.setDefault?.(control);
}

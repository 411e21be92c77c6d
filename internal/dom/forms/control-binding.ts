// Keeping a control and its value in step.

import { batch, Effect, startEffect } from "../../reactive/graph.js";
import { type Lens, WritableComputed } from "../../reactive/lens.js";
import { DISPOSED, owner, runWithOwner } from "../../reactive/scope.js";
import { retainShapes } from "../../reactive/shapes.js";
import { isLive, Readable, read, type Writable, writeIfChanged } from "../../reactive/values.js";
import { createObserver, serverDocument } from "../document.js";
import { setControlChangeHook } from "../hooks.js";
import { CHECKED, type Control, type ControlAdapter, GROUP, OPEN, TEXT } from "./adapters.js";
import { membersOf } from "./choices.js";
import { afterEvent, type BoundControl, controlBindings, formOf, refreshControl } from "./controls.js";
import { handleRadioChange, readUncheckedRadiosAfterBatch, trackRadio } from "./radios.js";
import { listenForReset } from "./reset.js";

/** Events that concern a control and do not pass through it. Adding a listener twice adds it once. */
function listenAround(control: Control): void {
  for (const target of [formOf(control), control.ownerDocument]) {
    listenForReset(target);
    if (control.type === "radio") target?.addEventListener("change", handleRadioChange, true);
  }
}

/** Keeps a control showing whichever came last: a new value of the input, or the user's, which goes to `bound`. */
class ControlBinding extends Effect implements BoundControl {
  /** Written to make the control show its value again. */
  again = new Readable(0);
  control: Control;
  field: ControlAdapter;
  bound: Writable<unknown> | undefined;
  initial: unknown;
  /** What the control should show. */
  wanted: unknown;
  /** The value, the version and the `again` that the last run saw. Nothing before the first. */
  seen: { value: unknown; version: unknown; again: number } | undefined;
  composing = false;

  constructor(input: unknown, control: Control, field: ControlAdapter, bound?: Writable<unknown>) {
    super(input);
    this.control = control;
    this.field = field;
    this.bound = bound;
    const value = bound?.peek();
    this.initial = Array.isArray(value) ? membersOf(value, bound).values : value;
  }

  override run(): void {
    const { control, field, seen } = this;
    const value = read(this.input);
    // A signal can notify with the value it had.
    const version = (this.input as Readable<unknown> | null)?.version;
    const again = this.again.get();
    const isNew = !seen || value !== seen.value || version !== seen.version;
    this.seen = { value, version, again };
    if (isNew) this.wanted = value;
    if (Array.isArray(value)) membersOf(value, this.input);
    // A rerun with the same value must not undo a click that is still being dispatched. An array may have changed in place.
    if (this.composing || !(isNew || again !== seen.again || Array.isArray(this.wanted))) return;
    const isRadio = control.type === "radio";
    const wasOff = isRadio && !control.checked;
    if (seen || isRadio) listenAround(control);
    // A custom element's accessors may read signals of its own.
    if (control.localName.includes("-")) runWithOwner(owner, () => field.set(control, this.wanted));
    else field.set(control, this.wanted);
    if (!isRadio) return;
    trackRadio(this);
    // A group follows its one signal. Radios that each have their own must be told.
    if (wasOff && control.checked && field === CHECKED && control.parentNode) readUncheckedRadiosAfterBatch(control);
  }

  override release(): void {
    super.release();
    trackRadio(this);
  }

  refresh(): void {
    writeIfChanged(this.again, this.again.value + 1);
  }

  readControl(): void {
    const { control, bound } = this;
    listenAround(control);
    trackRadio(this);
    this.wanted = runWithOwner(undefined, () => this.field.get(control, bound?.peek()));
    if (!bound) return;
    if (this.seen) this.seen.value = this.wanted;
    bound.set(this.wanted);
    if (this.seen && bound instanceof WritableComputed && this.field === TEXT && control.matches(":focus")) {
      // "1" on its way to "12.5" must not turn into "1.00". The converted value shows when the user has finished.
      this.seen.value = bound.peek();
      control.addEventListener("blur", this);
      return;
    }
    // An effect may put the old value back, which would wake nobody.
    refreshControl(control);
  }

  beforeReset(): () => void {
    const { bound, initial } = this;
    const value = bound?.peek();
    const first = () => {
      const own = (bound as Lens<unknown>).initial?.();
      return own !== undefined ? own : Array.isArray(initial) ? [...initial] : initial;
    };
    // An `onreset` that has written the signal knows best.
    return () => bound && bound.peek() === value && bound.set(first());
  }

  setDefault(): void {
    if (this.state === DISPOSED) return;
    this.showInput();
    this.field.setDefault?.(this.control);
  }

  /** A default cannot say "no option", and the value may have changed again since. */
  afterReset(): void {
    if (!isLive(this.input)) return;
    if (this.hasNoDefault()) {
      const { value } = this.control;
      this.control.removeAttribute("value");
      this.control.value = value;
    }
    this.showInput();
  }

  showInput(): void {
    this.wanted = runWithOwner(undefined, read, this.input);
    this.field.set(this.control, this.wanted);
    trackRadio(this);
  }

  /** An input's default is also the base of its steps, and shows a password in the markup. So a live one has it only for a reset. */
  hasNoDefault(): boolean {
    return this.field === TEXT && this.control.localName === "input" && isLive(this.input);
  }

  handleEvent(event: Event): void {
    const { control } = this;
    const { type } = event;
    if (type === "click") {
      this.listenForEdits();
      // A click that is called off puts the old check back, after any write that its handler has made.
      afterEvent(event, () => event.defaultPrevented && refreshControl(control));
    } else if (type === "blur") {
      if (this.state !== DISPOSED) this.showInput();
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

  listen(): void {
    const { control, field } = this;
    const isCheck = field === CHECKED || field === GROUP;
    for (const type of isCheck ? ["click"] : ["compositionstart", "compositionend"]) {
      control.addEventListener(type, this, true);
    }
    // A check that is not bound has nothing to hear of before its first click.
    if (this.bound || !isCheck) this.listenForEdits();
    if (control.localName === "select") {
      const changes = { childList: true, characterData: true, subtree: true };
      // Each write makes the browser copy the chosen option into `<selectedcontent>`, so that is no change of options.
      const isOwn = ({ target }: MutationRecord) => !(target as Element).closest?.("selectedcontent");
      createObserver((records) => records.some(isOwn) && refreshControl(control)).observe(control, changes);
    }
  }

  listenForEdits(): void {
    const { control } = this;
    // A custom element learns of an edit from a control inside it, so its value is new only on the way out, or later.
    const isCustom = control.localName.includes("-");
    for (const type of this.field === OPEN ? ["toggle", "close"] : ["input", "change"]) {
      control.addEventListener(type, this, !isCustom);
      if (isCustom) control.addEventListener(type, readControlLater, true);
    }
  }
}

function readControlLater(this: Node, event: Event): void {
  afterEvent(event, () => batch(() => controlBindings.get(this)!.readControl()));
}

retainShapes(new ControlBinding(undefined, {} as Control, CHECKED));

/** What it reads on the way is no concern of the effect or component that is making the control. */
export function bindControl(...args: Parameters<typeof startBinding>): void {
  runWithOwner(owner, () => startBinding(...args));
}

function startBinding(control: Control, field: ControlAdapter, source: unknown, bound?: Writable<unknown>): void {
  const own = new ControlBinding(source, control, field, bound);
  // `value` and a binding, or `value` and `checked`, may be on one control.
  own.again = (controlBindings.get(control) as ControlBinding | undefined)?.again ?? own.again;
  setControlChangeHook(refreshControl);
  controlBindings.set(control, own);
  if (!serverDocument) own.listen();
  // First, as in markup, or a range would round it to a step.
  if (field === TEXT && !isLive(source) && source != null && source !== "") control.defaultValue = String(source);
  startEffect(own);
  if (own.hasNoDefault()) listenForReset(control.ownerDocument);
  else field.setDefault?.(control);
}

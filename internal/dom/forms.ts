// Keeping a control and its value in step: `value`, a live `checked`, and the `bind:` props.

import { invalid } from "../base/errors.js";
import { afterBatch } from "../reactive/after-batch.js";
import { batch, Effect, keepShapes, start } from "../reactive/graph.js";
import { owner, within } from "../reactive/scope.js";
import { isLive, put, Readable, read, Writable } from "../reactive/values.js";
import { boundValueField, CHECKED, type Control, type Field, GROUP, given, OPEN, TEXT, valueField } from "./fields.js";

const ties = new WeakMap<Node, Tie>();

/** The options or limits of the control around `node` have changed, so its value may now fit. */
export function resync(node: Node): void {
  const again = ties.get((node as Element).closest?.("select") ?? node)?.again;
  if (again) put(again, again.value + 1);
}

/** The radio that loses its check gets no event. */
function pullOtherRadios(radio: Control): void {
  if (radio.type !== "radio" || !radio.name) return;
  for (const other of (radio.getRootNode() as Element).querySelectorAll("input")) {
    if (other.type === "radio" && other.name === radio.name && !other.checked) ties.get(other)?.pull();
  }
}

const rootsToPull = new Set<Node>();

/** Once for all the radios that a batch checks, since it looks through the whole page. */
function pullRadiosSoon(radio: Control): void {
  const root = radio.getRootNode() as Element;
  if (root === radio || rootsToPull.has(root)) return;
  rootsToPull.add(root);
  afterBatch(() => {
    rootsToPull.delete(root);
    for (const other of root.querySelectorAll("input")) {
      if (other.type === "radio" && !other.checked && ties.get(other)?.wanted === true) ties.get(other)!.pull();
    }
  });
}

/** Calls `fn` when the browser has finished with the event that is being dispatched: soon, and again to be sure. */
function afterEvent(event: Event, fn: () => void): void {
  // After a real click, microtasks run between the listeners.
  queueMicrotask(() => event.eventPhase || fn());
  setTimeout(fn);
}

const resets = new WeakSet<Event>();

/** Bound signals go back to their first values; then each control's default is what it should show, for the browser to apply. */
function onReset(event: Event): void {
  const form = event.target as HTMLFormElement;
  if (resets.has(event)) return;
  resets.add(event);
  const root = form.getRootNode() as Element;
  const controls = [...root.querySelectorAll<Control>("*")].filter((node) => node.form === form && ties.has(node));
  // Last to first, so that the first of those that share a signal decides.
  let steps = controls.map((control) => ties.get(control)!.beforeReset()).reverse();
  const settle = () => {
    for (const control of controls.splice(0)) ties.get(control)!.afterReset();
  };
  const finish = () => {
    root.removeEventListener("reset", finish);
    if (event.defaultPrevented || !steps.length) return;
    batch(() => {
      for (const step of steps) step();
    });
    steps = [];
    for (const control of controls) ties.get(control)!.keep();
    afterEvent(event, settle);
  };
  // After the app's own listeners, which may call it off, or stop it from getting that far.
  root.addEventListener("reset", finish);
  afterEvent(event, finish);
}

const onChange = (event: Event) => batch(() => pullOtherRadios(event.target as Control));

export const listenForReset = (target: EventTarget | null): void => target?.addEventListener("reset", onReset, true);

/** Events that concern a control and do not pass through it. Adding a listener twice adds it once. */
function listenAround(control: Control): void {
  for (const target of [control.form, control.ownerDocument]) {
    listenForReset(target);
    if (control.type === "radio") target?.addEventListener("change", onChange, true);
  }
}

const copyOf = (value: unknown) => (Array.isArray(value) ? [...value] : value);

/** Keeps a control showing whichever came last: a new value of the input, or the user's, which goes to `bound`. */
class Tie extends Effect {
  /** Written to make the control show its value again. */
  again = new Readable(0);
  control: Control;
  field: Field;
  bound: Writable<unknown> | undefined;
  initial: unknown;
  /** What the control should show. */
  wanted: unknown;
  /** The value, the version and the `again` that the last run saw. Nothing before the first. */
  seen: { value: unknown; version: unknown; again: number } | undefined;
  composing = false;

  constructor(input: unknown, control: Control, field: Field, bound?: Writable<unknown>) {
    super(input);
    this.control = control;
    this.field = field;
    this.bound = bound;
    this.initial = copyOf(bound?.peek());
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
    // A rerun with the same value must not undo a click that is still being dispatched. An array may have changed in place.
    if (this.composing || !(isNew || again !== seen.again || Array.isArray(this.wanted))) return;
    const isRadio = control.type === "radio";
    const wasOff = isRadio && !control.checked;
    if (seen || isRadio) listenAround(control);
    // A custom element's accessors may read signals of its own.
    if (control.localName.includes("-")) within(owner, () => field.set(control, this.wanted));
    else field.set(control, this.wanted);
    // A group follows its one signal. Radios that each have their own must be told.
    if (wasOff && control.checked && field === CHECKED) pullRadiosSoon(control);
  }

  /** Takes the user's input from the control. */
  pull(): void {
    const { control, bound } = this;
    listenAround(control);
    this.wanted = within(undefined, () => this.field.get(control, bound?.peek()));
    if (!bound) return;
    if (this.seen) this.seen.value = this.wanted;
    bound.set(this.wanted);
    // An effect may put the old value back, which would wake nobody.
    resync(control);
  }

  /** Told that its form is about to be reset. Gives what to do if that is not called off. */
  beforeReset(): () => void {
    const { bound, initial } = this;
    const value = bound?.peek();
    // An `onreset` that has written the signal knows best.
    return () => bound && bound.peek() === value && bound.set(copyOf(initial));
  }

  /** Shows the input's value, and makes that the control's default. */
  keep(): void {
    if (this.ended) return;
    this.showInput();
    this.field.keep?.(this.control);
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
    this.wanted = within(undefined, read, this.input);
    this.field.set(this.control, this.wanted);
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
      afterEvent(event, () => event.defaultPrevented && resync(control));
    } else if (type.startsWith("composition")) {
      this.composing = type === "compositionstart";
      resync(control);
    } else {
      batch(() => {
        this.pull();
        pullOtherRadios(control);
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
      new MutationObserver(() => resync(control)).observe(control, changes);
    }
  }

  listenForEdits(): void {
    const { control } = this;
    // A custom element learns of an edit from a control inside it, so its value is new only on the way out, or later.
    const isCustom = control.localName.includes("-");
    for (const type of this.field === OPEN ? ["toggle", "close"] : ["input", "change"]) {
      control.addEventListener(type, this, !isCustom);
      if (isCustom) control.addEventListener(type, pullLater, true);
    }
  }
}

function pullLater(this: Node, event: Event): void {
  afterEvent(event, () => batch(() => ties.get(this)!.pull()));
}

keepShapes(new Tie(undefined, {} as Control, CHECKED));

/** What it reads on the way is no concern of the effect or component that is making the control. */
function tie(...args: Parameters<typeof startTie>): void {
  within(owner, () => startTie(...args));
}

function startTie(control: Control, field: Field, source: unknown, bound?: Writable<unknown>): void {
  const own = new Tie(source, control, field, bound);
  // `value` and a binding, or `value` and `checked`, may be on one control.
  own.again = ties.get(control)?.again ?? own.again;
  ties.set(control, own);
  own.listen();
  // First, as in markup, or a range would round it to a step.
  if (field === TEXT && !isLive(source) && source != null && source !== "") control.defaultValue = String(source);
  start(own);
  if (own.hasNoDefault()) listenForReset(control.ownerDocument);
  else field.keep?.(control);
}

export const setChecked = (element: Element, value: unknown): void => tie(element as Control, CHECKED, value);

/** `value` is live state where the user edits it, and elsewhere an attribute. */
export function setValue(
  element: Element,
  value: unknown,
  asAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  const field = valueField(control);
  if (field && !(field === TEXT && /^(radio|checkbox)$/.test(control.type))) {
    tie(control, field, value);
    return;
  }
  asAttribute(control, () => {
    const own = read(value);
    given.set(control, own);
    return typeof own === "boolean" ? String(own) : own;
  });
}

export function bind(element: Element, kind: string, signal: unknown): void {
  const field = kind === "value" ? boundValueField(element) : { checked: CHECKED, group: GROUP, open: OPEN }[kind];
  if (!field) throw invalid("jsx", `bind:${kind}`, "a binding");
  if (!(signal instanceof Writable)) throw invalid("jsx", signal, `a writable signal for bind:${kind}`);
  tie(element as Control, field, signal, signal);
}

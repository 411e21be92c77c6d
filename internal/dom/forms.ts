// Keeping a control and its value in step: `value`, a live `checked`, and the `bind:` props.

import { invalid } from "../base/errors.js";
import { batch, Effect, start } from "../reactive/graph.js";
import { owner, within } from "../reactive/scope.js";
import { put, Readable, read, Writable } from "../reactive/values.js";
import { boundValueField, CHECKED, type Control, type Field, GROUP, given, OPEN, valueField } from "./fields.js";

/** What ties one control to its value. */
interface Tie {
  /** Written to make the control show its value again. */
  again: Readable<number>;
  /** Takes the user's input from the control. */
  pull(): void;
  /** Told that its form is about to be reset. Gives what to do if that is not called off. */
  beforeReset(): () => void;
  keep(): void;
}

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
  const finish = () => {
    root.removeEventListener("reset", finish);
    if (event.defaultPrevented || !steps.length) return;
    batch(() => {
      for (const step of steps) step();
    });
    steps = [];
    for (const control of controls) ties.get(control)!.keep();
  };
  // After the app's own listeners, which may call it off, or stop it from getting that far.
  root.addEventListener("reset", finish);
  afterEvent(event, finish);
}

const onChange = (event: Event) => batch(() => pullOtherRadios(event.target as Control));

/** Events that concern a control and do not pass through it. Adding a listener twice adds it once. */
function listenAround(control: Control): void {
  for (const target of [control.form, control.ownerDocument]) {
    target?.addEventListener("reset", onReset, true);
    if (control.type === "radio") target?.addEventListener("change", onChange, true);
  }
}

/** Keeps `control` showing whichever came last: a new value of `source`, or the user's input, which goes to `bound`. */
function tie(control: Control, field: Field, source: unknown, bound?: Writable<unknown>): void {
  const again = ties.get(control)?.again ?? new Readable(0);
  const first = bound?.peek();
  const initial = Array.isArray(first) ? [...first] : first;
  let seen: unknown = again;
  let seenVersion: unknown;
  let seenAgain: unknown;
  let wanted: unknown;
  let composing = false;

  const pull = () => {
    listenAround(control);
    wanted = within(undefined, () => field.get(control, bound?.peek()));
    if (!bound) return;
    seen = wanted;
    bound.set(wanted);
    // An effect may put the old value back, which would wake nobody.
    resync(control);
  };
  const beforeReset = () => {
    const value = bound?.peek();
    // An `onreset` that has written the signal knows best.
    return () => bound && bound.peek() === value && bound.set(Array.isArray(initial) ? [...initial] : initial);
  };
  const keep = () => {
    wanted = within(undefined, read, source);
    field.set(control, wanted);
    field.keep?.(control);
  };
  ties.set(control, { again, pull, beforeReset, keep });

  const onEvent = (event: Event) => {
    const { type } = event;
    if (type === "click") {
      // A click that is called off puts the old check back, after any write that its handler has made.
      afterEvent(event, () => event.defaultPrevented && resync(control));
    } else if (type.startsWith("composition")) {
      composing = type === "compositionstart";
      resync(control);
    } else {
      batch(() => {
        pull();
        pullOtherRadios(control);
      });
    }
  };
  listen(control, field, onEvent, pull);

  const show = () => {
    const value = read(source);
    // A signal can notify with the value it had.
    const version = (source as Readable<unknown> | null)?.version;
    const isNew = value !== seen || version !== seenVersion;
    const isAsked = again.get() !== seenAgain;
    if (isNew) wanted = seen = value;
    seenVersion = version;
    seenAgain = again.value;
    listenAround(control);
    // A rerun with the same value must not undo a click that is still being dispatched. An array may have changed in place.
    if (composing || !(isNew || isAsked || Array.isArray(wanted))) return;
    const wasOff = control.type === "radio" && !control.checked;
    // A custom element's accessors may read signals of its own.
    if (control.localName.includes("-")) within(owner, () => field.set(control, wanted));
    else field.set(control, wanted);
    if (wasOff && control.checked) pullOtherRadios(control);
  };
  start(new Effect(show));
  field.keep?.(control);
}

function listen(control: Control, field: Field, onEvent: (event: Event) => void, pull: () => void): void {
  const isCustom = control.localName.includes("-");
  const isCheck = field === CHECKED || field === GROUP;
  const edits = field === OPEN ? ["toggle", "close"] : ["input", "change"];
  for (const type of isCheck ? ["click"] : ["compositionstart", "compositionend"]) {
    control.addEventListener(type, onEvent, true);
  }
  for (const type of edits) {
    // A custom element learns of an edit from a control inside it, so its value is new only on the way out, or later.
    control.addEventListener(type, onEvent, !isCustom);
    if (isCustom) control.addEventListener(type, (event) => afterEvent(event, () => batch(pull)), true);
  }
  if (control.localName === "select") {
    new MutationObserver(() => resync(control)).observe(control, {
      childList: true,
      characterData: true,
      subtree: true,
    });
  }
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
  if (field && !/^(radio|checkbox)$/.test(control.type)) {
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

// Form controls: `value`, and the three `bind:` props.

import { invalid } from "../base/errors.js";
import { batch, clock, Effect, start, write } from "../reactive/graph.js";
import { Readable, read, Writable } from "../reactive/values.js";

type Control = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedIndex">;
type Choice = Control | HTMLOptionElement;

/** How one aspect of a control is read and written. `bound` is the signal's value before the user's input. */
interface Field {
  get(control: Control, bound: unknown): unknown;
  set(control: Control, value: unknown): unknown;
}

/** What each option, radio and checkbox was given as its `value`, so that a number comes back a number. */
const given = new WeakMap<Node, unknown>();
/** For each control, what makes it show its value again, and what reads the user's input from it. */
const held = new WeakMap<Node, { again: Readable<unknown>; pull(): void }>();
/** The members of each array of chosen values, worked out once a write for all the choices that look in it. */
const members = new WeakMap<unknown[], { at: number; chosen: Set<unknown> }>();

const ownValue = (choice: Choice) => (given.has(choice) ? given.get(choice) : choice.value);

function isChosen(choice: Choice, value: unknown): boolean {
  if (!Array.isArray(value)) return value === ownValue(choice) || String(value ?? "") === choice.value;
  if (members.get(value)?.at !== clock)
    members.set(value, { at: clock, chosen: new Set([...value, ...value.map(String)]) });
  const { chosen } = members.get(value)!;
  return chosen.has(ownValue(choice)) || chosen.has(choice.value);
}

/** The options or limits of the control around `node` have changed, so its value may now fit. */
export function resync(node: Node): void {
  const again = held.get((node as Element).closest?.("select") ?? node)?.again;
  if (again) write(again, 0, {});
}

const VALUE: Field = {
  get(control) {
    if (control.type === "number" || control.type === "range") return control.value ? +control.value : null;
    if (control.localName !== "select") return control.value;
    const values = [...control.options].filter((option) => option.selected).map(ownValue);
    return control.multiple ? values : values[0];
  },
  set(control, value) {
    const text = String(value ?? "");
    if (control.localName.includes("-")) control.value = value as string;
    else if (control.localName === "select") {
      if (control.multiple) for (const option of control.options) option.selected = isChosen(option, value);
      else control.selectedIndex = [...control.options].findIndex((option) => isChosen(option, value));
    } else if (control.value !== text && VALUE.get(control, value) !== value) {
      // A half-typed "1." or "-" already reads as the value, and so never gets here.
      const { selectionStart, selectionEnd } = control;
      const midway = selectionStart != null && selectionStart < control.value.length && control.matches(":focus");
      control.value = text;
      if (midway) control.setSelectionRange(selectionStart, selectionEnd);
    }
  },
};

const CHECKED: Field = {
  get: (control) => control.checked,
  set: (control, value) => (control.checked = !!value),
};

const GROUP: Field = {
  get(control, bound) {
    if (control.type === "radio") return control.checked ? ownValue(control) : bound;
    const values = (bound ?? []) as unknown[];
    if (control.checked === isChosen(control, values)) return bound;
    return control.checked ? [...values, ownValue(control)] : values.filter((value) => !isChosen(control, value));
  },
  set: (control, value) => CHECKED.set(control, isChosen(control, value)),
};

/** Keeps `control` showing whichever came last: a new value of `source`, or the user's input, which goes to `bound`. */
function hold(control: Control, field: Field, source: unknown, bound?: Writable<unknown>): void {
  const again = held.get(control)?.again ?? new Readable<unknown>(0);
  let seen: unknown = again;
  let seenVersion: unknown;
  let wanted: unknown;
  let composing = false;
  const pull = () => {
    wanted = field.get(control, bound?.peek());
    if (!bound) return;
    seen = wanted;
    bound.set(wanted);
    // An effect may put the old value back, which would wake nobody.
    resync(control);
  };
  held.set(control, { again, pull });

  const onEvent = ({ type }: Event) => {
    if (type.startsWith("composition")) {
      composing = type === "compositionstart";
      return resync(control);
    }
    // The radio that loses its check gets no event.
    const radios = control.type === "radio" ? (control.getRootNode() as Element).querySelectorAll("input") : [];
    batch(() => {
      pull();
      for (const radio of radios)
        if (radio.type === "radio" && radio.name === control.name && !radio.checked) held.get(radio)?.pull();
    });
  };
  for (const type of ["input", "change", "compositionstart", "compositionend"]) {
    control.addEventListener(type, onEvent, true);
  }
  if (control.localName === "select") {
    const changes = { childList: true, characterData: true, subtree: true };
    new MutationObserver(() => resync(control)).observe(control, changes);
  }

  const show = () => {
    const value = read(source);
    // A signal can notify with the value it had.
    const version = (source as Readable<unknown> | null)?.version;
    again.get();
    if (value !== seen || version !== seenVersion) wanted = seen = value;
    seenVersion = version;
    if (!composing) field.set(control, wanted);
  };
  start(new Effect(show));
}

/** `value` is live state where the user edits it, and elsewhere an attribute. */
export function setValue(
  element: Element,
  value: unknown,
  asAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  if (/^(input|select|textarea|output)$|-/.test(control.localName) && !/^(radio|checkbox)$/.test(control.type)) {
    hold(control, VALUE, value);
    return;
  }
  asAttribute(control, () => {
    const own = read(value);
    given.set(control, own);
    return typeof own === "boolean" ? String(own) : own;
  });
}

export function bind(element: Element, kind: string, signal: unknown): void {
  const field = { value: VALUE, checked: CHECKED, group: GROUP }[kind];
  if (!field) throw invalid("jsx", `bind:${kind}`, "bind:value, bind:checked or bind:group");
  if (!(signal instanceof Writable))
    throw invalid("jsx", signal, `a writable signal for bind:${kind}, not a read-only one`);
  hold(element as Control, field, signal, signal);
}

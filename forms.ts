// Form controls: `value`, and the three `bind:` props.

import { invalid } from "./errors.js";
import { batch, Effect, start, write } from "./graph.js";
import { Readable, read, Writable } from "./values.js";

type Control = HTMLInputElement & Pick<HTMLSelectElement, "options">;

/** What each option, radio and checkbox was given as its `value`, so that a number comes back a number. */
const given = new WeakMap<Node, unknown>();
/** For each control, what makes it show its value again, and what reads the user's input from it. */
const held = new WeakMap<Node, { again: Readable<unknown>; pull?: () => void }>();

const ownValue = (element: Control | HTMLOptionElement) => given.get(element) ?? element.value;

/** The options or limits of the control around `node` have changed, so its value may now fit. */
export function resync(node: Node): void {
  const again = held.get((node as Element).closest?.("select") ?? node)?.again;
  if (again) write(again, 0, {});
}

function readValue(control: Control): unknown {
  if (control.type === "number" || control.type === "range") return control.value ? +control.value : null;
  if (control.localName !== "select") return control.value;
  const values = [...control.options].filter((option) => option.selected).map(ownValue);
  return control.multiple ? values : values[0];
}

function writeValue(control: Control, value: unknown): void {
  const text = String(value ?? "");
  if (control.localName.includes("-")) control.value = value as string;
  else if (control.type === "select-multiple") {
    const texts = new Set([value ?? []].flat().map(String));
    for (const option of control.options) option.selected = texts.has(option.value);
    // A half-typed "1." or "-" already reads as the value, and so is left alone.
  } else if (control.options || (control.value !== text && readValue(control) !== value)) {
    const { selectionStart, selectionEnd } = control;
    const midway = selectionStart != null && selectionStart < control.value.length && control.matches(":focus");
    control.value = text;
    if (midway) control.setSelectionRange(selectionStart, selectionEnd);
  }
}

/**
 * Keeps `control` showing whichever came last: a new value of `source`, or the user's input.
 * If `bound`, that input is written to `source`.
 */
function hold(
  control: Control,
  source: unknown,
  get: (control: Control) => unknown,
  set: (control: Control, value: unknown) => void,
  bound?: Writable<unknown>,
): void {
  const again = held.get(control)?.again ?? new Readable<unknown>(0);
  let seen: unknown = again;
  let wanted: unknown;
  let composing = false;
  const pull = () => {
    wanted = get(control);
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
    const peers = control.type === "radio" ? (control.getRootNode() as Element).querySelectorAll("input") : [];
    batch(() => {
      pull();
      for (const peer of peers) if (peer.name === control.name && peer.type === "radio") held.get(peer)?.pull?.();
    });
  };
  for (const type of ["input", "change", "compositionstart", "compositionend"])
    control.addEventListener(type, onEvent, true);
  if (control.localName === "select") {
    new MutationObserver(() => resync(control)).observe(control, {
      childList: true,
      characterData: true,
      subtree: true,
    });
  }
  start(
    new Effect(() => {
      const value = read(source);
      again.get();
      if (value !== seen) wanted = seen = value;
      if (!composing) set(control, wanted);
    }),
  );
}

/** `value` is live state where the user edits it, and elsewhere an attribute. */
export function setValue(
  element: Element,
  value: unknown,
  setAttribute: (element: Element, value: unknown) => void,
): void {
  const control = element as Control;
  if (/^(input|select|textarea|output)$|-/.test(control.localName) && !/^(radio|checkbox)$/.test(control.type)) {
    hold(control, value, readValue, writeValue);
  } else setAttribute(control, () => given.set(control, read(value)).get(control));
}

export function bind(element: Element, kind: string, signal: unknown): void {
  if (!(signal instanceof Writable))
    throw invalid(`bind:${kind}`, signal, "a writable signal, not a read-only one or a value");
  const control = element as Control;
  if (kind === "value") hold(control, signal, readValue, writeValue, signal);
  else if (kind === "checked") {
    hold(
      control,
      signal,
      () => control.checked,
      (_, value) => (control.checked = !!value),
      signal,
    );
  } else if (kind === "group") {
    const isOwn = (value: unknown) => value === ownValue(control) || value === control.value;
    const get = () => {
      if (control.type === "radio") return control.checked ? ownValue(control) : signal.peek();
      const values = (signal.peek() ?? []) as unknown[];
      if (control.checked === values.some(isOwn)) return values;
      return control.checked ? [...values, ownValue(control)] : values.filter((value) => !isOwn(value));
    };
    hold(control, signal, get, (_, value) => (control.checked = [value].flat().some(isOwn)), signal);
  } else throw invalid("bind:", kind, "value, checked or group");
}

// Focus in a form: where it goes after a failed submit, and deciding when a blur may show a message.

import { unshadowed } from "../base/unshadowed.js";
import { focusedElement } from "../dom/focus.js";
import { formOf } from "../dom/forms/controls.js";

/** How long to wait for `mouseup`, in milliseconds. An open `<select>` or a drag swallows that event. */
const LONGEST_PRESS = 1000;

let isPressing = false;

function noteRelease(): void {
  isPressing = false;
}

function notePress(): void {
  isPressing = true;
  // A press moves the focus in the same task. `mouseup` also clears the flag, because on a busy page the release and
  // the next key may come before this timer.
  setTimeout(noteRelease);
}

/** Starts to track mouse presses. Calling it again has no effect, because the DOM ignores a duplicate listener. */
export function watchPresses(): void {
  globalThis.addEventListener?.("mousedown", notePress, true);
  globalThis.addEventListener?.("mouseup", noteRelease, true);
}

/**
 * Calls `showMessage` for a blur. If a mouse press caused the blur, waits for the release first: a new message could
 * move a button away from the pointer, and the click would be lost.
 */
export function afterMouseRelease(showMessage: () => void): void {
  if (!isPressing) {
    showMessage();
    return;
  }
  const finish = () => {
    clearTimeout(timer);
    removeEventListener("mouseup", finish, true);
    showMessage();
  };
  const timer = setTimeout(finish, LONGEST_PRESS);
  addEventListener("mouseup", finish, true);
}

/**
 * Returns a function that focuses the element in `form` that has the focus now, if nothing has the focus by then. A
 * control loses the focus when it is disabled during a save.
 */
export function saveFocusIn(form: Element | undefined): () => void {
  const safeForm = unshadowed(form);
  const focused = safeForm?.ownerDocument && (focusedElement(safeForm) as HTMLElement | undefined);
  if (!focused || !(formOf(focused) === form || safeForm.contains(focused))) return () => {};
  return () => {
    if (!focusedElement(safeForm)) unshadowed(focused).focus({ preventScroll: true });
  };
}

/**
 * Focuses the first control that has one of `names`. `start` is the `<form>` that was submitted, or one of its controls.
 * If there is no `<form>` element, an unrelated control may have the same name, so `aria-invalid` is required too.
 */
export function focusFirstInvalid(names: Set<string>, start: Element | undefined): void {
  // `unshadowed` reaches the DOM's own members of a `<form>`, even if a control's name hides one.
  const near = unshadowed(start)?.isConnected ? unshadowed(start) : undefined;
  const form = unshadowed(near && (near.closest("form") ?? formOf(near)));
  const root = (near?.getRootNode() ?? globalThis.document) as Document | undefined;
  // A control with a `form` attribute belongs to the form from anywhere on the page.
  const isOwn = (control: Element) =>
    form ? form.contains(control) || form.isSameNode(formOf(control)) : control.matches("[aria-invalid=true]");
  for (const control of root?.querySelectorAll<HTMLElement>("[name]") ?? []) {
    if (!names.has(control.getAttribute("name")!) || !isOwn(control)) continue;
    control.focus();
    // A hidden or disabled control takes no focus.
    if (root!.activeElement === control) return;
  }
}

// Focus in a form: moving it to the first control that has a message, and when its loss may show one.

import { unshadowed } from "../../base/unshadowed.js";

/** An open `<select>` or a drag takes the mouse's release for itself. */
const LONGEST_PRESS = 1000;

let isPressing = false;

function noteRelease(): void {
  isPressing = false;
}

function notePress(): void {
  isPressing = true;
  // The focus moves in this same task. On a busy page, the release and the next key may come before this timer.
  setTimeout(noteRelease);
}

/** Adding a listener twice adds it once. */
export function watchPresses(): void {
  globalThis.addEventListener?.("mousedown", notePress, true);
  globalThis.addEventListener?.("mouseup", noteRelease, true);
}

/** For a blur. If a press has caused it, a new message would move the button away before the click, so `show` waits. */
export function afterPress(show: () => void): void {
  if (!isPressing) {
    show();
    return;
  }
  const finish = () => {
    clearTimeout(timer);
    removeEventListener("mouseup", finish, true);
    show();
  };
  const timer = setTimeout(finish, LONGEST_PRESS);
  addEventListener("mouseup", finish, true);
}

/** `start` is the form, or a control in it. Without one, only `aria-invalid` tells this form's controls from another's. */
export function focusFirst(isInvalid: (name: string) => boolean, start: Element | undefined): void {
  const near = unshadowed(start);
  const form = near?.isConnected ? unshadowed(near.closest("form")) : null;
  const root = form ?? ((near?.isConnected ? near.getRootNode() : globalThis.document) as ParentNode | undefined);
  for (const control of root?.querySelectorAll<HTMLElement>(form ? "[name]" : "[name][aria-invalid=true]") ?? []) {
    if (!isInvalid(control.getAttribute("name")!)) continue;
    control.focus();
    // One that is hidden or disabled takes no focus.
    if ((control.getRootNode() as Document).activeElement === control) return;
  }
}

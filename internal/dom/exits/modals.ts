// Modal dialogs inside an element that is leaving.
//
// A modal dialog stays modal until it has gone. One that the user has just closed, as with Escape, is already hidden
// when the app removes it. Such a dialog is shown again for the length of its exit.

import { unshadowed } from "../../base/unshadowed.js";
import { focusedElement, isModal, modalClosedAt, returnFocus } from "../dialogs.js";

/** A dialog that was closed longer ago than this, in milliseconds, is not shown again. */
const MAX_TIME_SINCE_CLOSE = 200;
const DIALOG_EVENTS = ["cancel", "close", "beforetoggle", "toggle"];

/** The dialogs that are leaving. Those that were shown again have the element that had the focus before that. */
const leaving = new Map<HTMLDialogElement, Element | undefined>();
const afterExits: (() => void)[] = [];

/** Calls `fn` once no modal dialog is leaving. */
export function whenModalsHaveLeft(fn: () => void): void {
  if (leaving.size) afterExits.push(fn);
  else fn();
}

const wasJustClosed = (dialog: HTMLDialogElement) =>
  !dialog.open && performance.now() - (modalClosedAt.get(dialog) ?? -Infinity) < MAX_TIME_SINCE_CLOSE;

const stopEvent = (event: Event) => event.stopImmediatePropagation();

/** Returns the dialogs at or under `top` that are modal, or just were, and starts to treat them as leaving. */
export function beginModalExits(top: Element): HTMLDialogElement[] {
  const all = top.localName === "dialog" ? [top as HTMLDialogElement] : [];
  all.push(...unshadowed(top).querySelectorAll("dialog"));
  const dialogs = all.filter((dialog) => !leaving.has(dialog) && (isModal(dialog) || wasJustClosed(dialog)));
  for (const dialog of dialogs) {
    leaving.set(dialog, undefined);
    // A modal dialog does not inherit `inert` from the elements around it.
    dialog.inert = true;
    // The app has removed the dialog, so its handlers must not hear of it again.
    for (const type of DIALOG_EVENTS) dialog.addEventListener(type, stopEvent, true);
  }
  return dialogs;
}

/** Shows the closed ones among `dialogs` again. Returns those that the app's CSS is keeping visible as they close. */
export function showClosedModals(dialogs: HTMLDialogElement[]): HTMLDialogElement[] {
  return dialogs.filter((dialog) => {
    if (dialog.open || !dialog.isConnected) return false;
    if (dialog.getAnimations().some(({ playState }) => playState === "running")) return true;
    leaving.set(dialog, focusedElement(dialog));
    dialog.showModal();
    // To the user it has never left, so it must not enter again.
    for (const animation of dialog.getAnimations({ subtree: true })) {
      if (Number.isFinite(animation.effect?.getComputedTiming().endTime) && animation.playbackRate) animation.finish();
    }
    return false;
  });
}

/** Closes `dialogs`, which frees the rest of the page, and lets the code that waited for that move the focus. */
export function endModalExits(dialogs: HTMLDialogElement[]): void {
  for (const dialog of dialogs.toReversed()) {
    const unmute = () => {
      for (const type of DIALOG_EVENTS) dialog.removeEventListener(type, stopEvent, true);
    };
    const wasOpen = dialog.open;
    dialog.close();
    // The events of `close()` come later, and `close` is the last. The app may use the same dialog again after that.
    dialog.removeEventListener("close", stopEvent, true);
    const onClose = (event: Event) => [stopEvent(event), setTimeout(unmute)];
    if (wasOpen) dialog.addEventListener("close", onClose, { capture: true, once: true });
    else unmute();
    dialog.inert = false;
    returnFocus(dialog, leaving.get(dialog));
    leaving.delete(dialog);
  }
  // Later, because the caller has yet to remove the dialogs.
  if (dialogs.length) queueMicrotask(() => afterExits.splice(0).forEach(whenModalsHaveLeft));
}

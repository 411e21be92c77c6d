// Handles the modal dialogs inside an element that is leaving, meaning that `animateExit` keeps the element on the page
// until its exit animation finishes (see `exits.ts`).
//
// A modal dialog stays modal until its exit ends. A dialog that the user has just closed, as with Escape, is already
// hidden when the app removes it. Such a dialog is shown again for the length of its exit.

import { unshadowed } from "../../base/unshadowed.js";
import { isModal, returnFocus } from "../dialogs.js";
import { focusedElement } from "../focus.js";

/** A dialog that was closed longer ago than this, in milliseconds, is not shown again. */
const MAX_TIME_SINCE_CLOSE = 200;
const DIALOG_EVENTS = ["cancel", "close", "beforetoggle", "toggle"];

/** The dialogs that are leaving. A dialog that was shown again maps to the element that had the focus before that. */
const leaving = new Map<HTMLDialogElement, Element | undefined>();
const afterExits: (() => void)[] = [];

/** Calls `fn` once no modal dialog is leaving. */
export function whenModalsHaveLeft(fn: () => void): void {
  if (leaving.size) afterExits.push(fn);
  else fn();
}

/** When each modal dialog was last closed, by `performance.now()`. */
const modalClosedAt = new WeakMap<Element, number>();

export const noteModalClose = (dialog: Element): void => void modalClosedAt.set(dialog, performance.now());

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
    // The app has removed the dialog, so the app's listeners must not receive any more of its events.
    for (const type of DIALOG_EVENTS) dialog.addEventListener(type, stopEvent, true);
  }
  return dialogs;
}

/**
 * Shows each closed dialog again, unless the app's CSS is already animating it out. Returns the dialogs that the CSS is
 * animating out.
 */
export function showClosedModals(dialogs: HTMLDialogElement[]): HTMLDialogElement[] {
  return dialogs.filter((dialog) => {
    if (dialog.open || !dialog.isConnected) return false;
    if (dialog.getAnimations().some(({ playState }) => playState === "running")) return true;
    leaving.set(dialog, focusedElement(dialog));
    dialog.showModal();
    // The user never saw the dialog disappear, so skip the entry animations that `showModal` has started.
    for (const animation of dialog.getAnimations({ subtree: true })) {
      if (Number.isFinite(animation.effect?.getComputedTiming().endTime) && animation.playbackRate) animation.finish();
    }
    return false;
  });
}

/** Closes `dialogs`, so that the rest of the page is no longer inert, and runs the `whenModalsHaveLeft` callbacks. */
export function endModalExits(dialogs: HTMLDialogElement[]): void {
  for (const dialog of dialogs.toReversed()) {
    const restoreEvents = () => {
      for (const type of DIALOG_EVENTS) dialog.removeEventListener(type, stopEvent, true);
    };
    const wasOpen = dialog.open;
    dialog.close();
    // `close()` fires its events asynchronously, and the `close` event is the last. Keep stopping events until then,
    // but no longer, because the app may use the same dialog again.
    dialog.removeEventListener("close", stopEvent, true);
    const onClose = (event: Event) => [stopEvent(event), setTimeout(restoreEvents)];
    if (wasOpen) dialog.addEventListener("close", onClose, { capture: true, once: true });
    else restoreEvents();
    dialog.inert = false;
    returnFocus(dialog, leaving.get(dialog));
    leaving.delete(dialog);
  }
  // Wait a microtask, because the caller has yet to remove the dialogs.
  if (dialogs.length) queueMicrotask(() => afterExits.splice(0).forEach(whenModalsHaveLeft));
}

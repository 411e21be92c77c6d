// Returns the focus to the element that opened a modal `<dialog>`. A browser does that only when the dialog is closed,
// and only if its opener is still there. With JSX, a dialog is more often removed than closed, and may open while
// another dialog is playing its exit animation.

import { unshadowed } from "../base/unshadowed.js";
import { addCleanup, owner } from "../reactive/scope.js";
import { focusedElement } from "./focus.js";
import { afterModalExits, onModalClose } from "./hooks.js";

/** The element that had the focus before each dialog last opened. */
const openers = new WeakMap<Element, Element | undefined>();
/** The opener of a removed dialog, until the focus has returned to it. A dialog that opens meanwhile inherits it. */
let pendingOpener: Element | undefined;

/**
 * Focuses `opener`, unless the app has already moved the focus outside `dialog`. If `opener` was inside another dialog
 * that has been removed, focuses the opener of that dialog instead.
 */
export function returnFocus(dialog: Element, opener: Element | undefined): void {
  const visited = new Set<Element>();
  while (opener && !opener.isConnected && !visited.has(opener)) {
    visited.add(opener);
    opener = openers.get(unshadowed(opener).closest("dialog")!);
  }
  const focused = focusedElement(dialog);
  if (!focused || dialog.contains(focused))
    unshadowed(opener as HTMLElement | undefined)?.focus({ preventScroll: true });
}

/** Whether `dialog` is open as a modal. `showModal` is tested first, because jsdom lacks it and may reject `:modal`. */
export const isModal = (dialog: Element): boolean => "showModal" in dialog && dialog.matches(":modal");

/**
 * Records the dialog's opener, and returns the focus there when the dialog is closed or removed. Call it for each
 * `<dialog>` that JSX creates, with the dialog's scope as the owner.
 */
export function trackDialog(dialog: Element): void {
  let isOpen = false;
  let wasModal = false;
  const noteOpener = (opener: Element | null | undefined) => {
    if (!isOpen) openers.set(dialog, opener ?? pendingOpener);
    isOpen = true;
  };
  const listeners = {
    beforetoggle(event: ToggleEvent) {
      if (event.newState === "open") noteOpener(focusedElement(dialog));
      else if (isModal(dialog)) {
        wasModal = true;
        // Call the hook this early, because `bind:open` may remove the dialog on `toggle`, which precedes `close`.
        onModalClose?.(dialog);
      }
    },
    // For browsers whose dialogs have no `beforetoggle`.
    focusin(event: FocusEvent) {
      wasModal ||= isModal(dialog);
      if (wasModal) noteOpener(event.relatedTarget as Element | null);
    },
    close() {
      if (dialog.hasAttribute("open")) return;
      if (wasModal) {
        onModalClose?.(dialog);
        returnFocus(dialog, openers.get(dialog));
      }
      isOpen = wasModal = false;
    },
  };
  for (const [type, listener] of Object.entries(listeners)) dialog.addEventListener(type, listener as EventListener);
  if (!owner) return;
  addCleanup(owner, () => {
    if (!isOpen || !(wasModal || isModal(dialog))) return;
    const opener = openers.get(dialog);
    pendingOpener = opener;
    const finish = () => {
      if (pendingOpener === opener) pendingOpener = undefined;
      if (!dialog.isConnected) returnFocus(dialog, opener);
    };
    // Wait, because the dialog is removed only after its scope has been disposed and any exit animation has ended.
    queueMicrotask(() => afterModalExits(finish));
  });
}

// Returns the focus to the element that opened a modal `<dialog>`. A browser does that only when the dialog is closed,
// and only if its opener is still there. Here a dialog is more often removed, or opened while another is on its way out.

import { unshadowed } from "../base/unshadowed.js";
import { addCleanup, owner } from "../reactive/scope.js";
import { afterModalExits } from "./hooks.js";

/** The element that had the focus before each dialog last opened. */
const openers = new WeakMap<Element, Element | undefined>();
/** When each dialog that was modal was last closed, by `performance.now()`. */
export const modalClosedAt = new WeakMap<Element, number>();
/** The opener of a removed dialog, until the focus has returned to it. A dialog that opens meanwhile inherits it. */
let pendingOpener: Element | undefined;

/** Returns the focused element, also inside a shadow root, or `undefined` if nothing has the focus. */
export function focusedElement({ ownerDocument }: Element): Element | undefined {
  let element = ownerDocument.activeElement;
  while (unshadowed(element)?.shadowRoot?.activeElement) element = element!.shadowRoot!.activeElement;
  return element && element !== ownerDocument.body ? element : undefined;
}

/** Focuses `opener`, unless the app has put the focus somewhere. An opener inside a removed dialog stands for that one's. */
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

/** jsdom has no `showModal`, and may not know the selector. */
export const isModal = (dialog: Element): boolean => "showModal" in dialog && dialog.matches(":modal");

/** Call it for each `<dialog>` that JSX creates, with the dialog's scope as the owner. */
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
        // `toggle` comes before `close`, and a `bind:open` may remove the dialog on that.
        modalClosedAt.set(dialog, performance.now());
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
        modalClosedAt.set(dialog, performance.now());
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
    // The dialog is removed after its scope has been disposed.
    queueMicrotask(() => afterModalExits(finish));
  });
}

// Handles `submit` events whose method is `dialog`. In HTML, they close the dialog around the form and send nothing.
//
// `unshadowed(form)` reaches the DOM's own members even if a control's name hides one, as `name="elements"` would.

import { unshadowed } from "../base/unshadowed.js";

const isDialogMethod = (method: string | null | undefined) => method?.toLowerCase() === "dialog";

/** Whether `event` is a submit that the browser would answer by closing a dialog. */
function isDialogSubmit(event: Event | undefined): event is SubmitEvent {
  if (event?.type !== "submit") return false;
  const { submitter, target } = event as SubmitEvent;
  return isDialogMethod(submitter?.getAttribute("formmethod") ?? (target as Element | null)?.getAttribute?.("method"));
}

/**
 * Whether `event` comes from a Cancel button: one whose method is `dialog`, and that either has `formnovalidate`, or has
 * `formmethod="dialog"` beside a submit button without it.
 */
export function isDialogCancel(event: Event | undefined): boolean {
  if (!isDialogSubmit(event) || !event.submitter) return false;
  const closesDialog = (button: Element) => isDialogMethod(button.getAttribute("formmethod"));
  const isSaveButton = (control: Element) => (control as HTMLButtonElement).type === "submit" && !closesDialog(control);
  const { submitter, target } = event;
  const { elements } = unshadowed(target as HTMLFormElement);
  return submitter.hasAttribute("formnovalidate") || (closesDialog(submitter) && [...elements].some(isSaveButton));
}

/**
 * For a submit whose method is `dialog`, returns a function to call when the save is over. After a success it closes the
 * dialog, unless the user has closed that meanwhile: the dialog may be open again for something else.
 */
export function prepareDialogClose(event: Event | undefined): ((isSaved: boolean) => void) | undefined {
  const dialog = isDialogSubmit(event) && unshadowed(event.target as Element).closest("dialog");
  if (!dialog) return undefined;
  const returnValue = event.submitter?.getAttribute("value") ?? undefined;
  let wasClosed = false;
  const onClose = () => {
    wasClosed = true;
  };
  dialog.addEventListener("close", onClose);
  return (isSaved) => {
    dialog.removeEventListener("close", onClose);
    if (isSaved && !wasClosed && dialog.isConnected && !dialog.inert) dialog.close(returnValue);
  };
}

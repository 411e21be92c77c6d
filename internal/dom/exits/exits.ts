// `animateExit`: keeps an element on the page after its scope is disposed, until its exit animation finishes.
//
// A branch, list row, route view or portal removes only its top nodes, meaning the nodes that it placed directly. So
// the node that stays on the page is the nearest top node around the animated element. An element in a nested branch
// or list does not delay the removal of the outer one. For example, a list row does not delay the removal of its page.

import { invalidArgument } from "../../base/errors.js";
import { unshadowed } from "../../base/unshadowed.js";
import { onCleanup } from "../../reactive/primitives.js";
import { createObserver } from "../document.js";
import { setExitHook, setModalHooks } from "../hooks.js";
import { ITEM, type NodeWithItem } from "../ranges/items.js";
import { startAnimations } from "./animations.js";
import { beginModalExits, endModalExits, noteModalClose, showClosedModals, whenModalsHaveLeft } from "./modals.js";

/** A top node that is being removed, and the elements in it (possibly itself) that use `animateExit`. */
interface Exit {
  top: Element;
  elements: Element[];
  /** The dialogs in it that are modal, or that have just been closed. */
  modals: HTMLDialogElement[];
}

/** Maps a top node whose scope is disposed to its elements that use `animateExit`, until the exit begins. */
const pendingExits = new WeakMap<Node, Element[]>();
/** The top nodes whose exit is in progress. */
const leaving = new WeakSet<Node>();
/** A `form` attribute that detaches a control from every form, because a valid id cannot be a space. */
const NO_FORM = " ";
/** The original `form` attribute of each control that an exit has detached from its form. */
const formIds = new WeakMap<Element, string | null>();

/**
 * Animates an element's removal. Use it as a `ref`. When the element's branch, row, view or portal is disposed, the
 * element becomes `inert` and gets the attribute `data-leaving`. It stays on the page until the CSS animations and
 * transitions that this starts have finished.
 * @example
 * // p { transition: opacity 0.2s } p[data-leaving] { opacity: 0 }
 * {when(saved, () => <p ref={animateExit}>Saved</p>)}
 */
export function animateExit(element: Element): void {
  if (element?.nodeType !== 1) throw invalidArgument("animateExit", element, "an element, as in ref={animateExit}");
  // The code that removes nodes calls this hook for each one, and leaves the node in place if the hook returns true.
  setExitHook((node) => leaving.has(node) || (pendingExits.has(node) && beginExit(node as Element)));
  setModalHooks(whenModalsHaveLeft, noteModalClose);
  onCleanup(() => {
    let top: NodeWithItem | null = element;
    while (top && !isTopNode(top)) top = top.parentNode;
    if (top) pendingExits.set(top, [...(pendingExits.get(top) ?? []), element]);
  });
}

/**
 * Whether reactive content, a mount or a portal placed `node`. False for a static JSX child of an element. For
 * `placedBy`, see `ranges/items.ts`.
 */
function isTopNode(node: NodeWithItem): boolean {
  const placedBy = node[ITEM]?.placedBy;
  return !!placedBy && ("placedBy" in placedBy || !!placedBy.isExternal);
}

/**
 * Each `getAnimations()` call goes through all the animations on the page. So only this many exits start synchronously,
 * and any more start together in the next microtask.
 */
const MAX_SYNC_EXITS = 10;
/** How many exits have begun since `animateQueued` last ran. */
let exitCount = 0;
const queuedExits: Exit[] = [];

/** Begins or queues the exit of `top`. Returns whether `top` must stay on the page for now. */
function beginExit(top: Element): boolean {
  const elements = pendingExits.get(top)!;
  pendingExits.delete(top);
  const element = unshadowed(top);
  if (!element.isConnected || !element.getAnimations) return false;
  // Blur now, while the code that is removing `top` suppresses blur events (`withoutBlurEvents` in `ranges/update.ts`).
  // Otherwise `inert` would take the focus away later, and the app's listeners would run.
  const { activeElement } = element.getRootNode() as Document;
  if (element.contains(activeElement)) unshadowed(activeElement as HTMLElement).blur();
  leaving.add(top);
  const exit = { top, elements, modals: beginModalExits(top) };
  if (!exitCount++) queueMicrotask(animateQueued);
  // A dialog that was just closed is shown again for its exit (see `modals.ts`). Queue that exit, so that the dialog's
  // `close` handler, which may move the focus, finishes first.
  if (exitCount > MAX_SYNC_EXITS || exit.modals.some(({ open }) => !open)) queuedExits.push(exit);
  else animate([exit]);
  return leaving.has(top);
}

function animateQueued(): void {
  exitCount = 0;
  for (const { top } of animate(queuedExits.splice(0))) unshadowed(top).remove();
}

function setLeaving({ top, elements }: Exit, isLeaving: boolean): void {
  for (const element of elements) unshadowed(element).toggleAttribute("data-leaving", isLeaving);
  for (const element of [top, ...elements]) unshadowed(element).toggleAttribute("inert", isLeaving);
  if (!isLeaving) leaving.delete(top);
}

/** Starts the exits. Returns the exits that started no animation that will end, whose nodes can be removed at once. */
function animate(exits: Exit[]): Exit[] {
  if (!exits.length) return exits;
  const closing = showClosedModals(exits.flatMap(({ modals }) => modals));
  const start = () => {
    for (const exit of exits) setLeaving(exit, true);
  };
  const endings = startAnimations(
    exits.map(({ top }) => top),
    start,
    closing,
  );
  return exits.filter((exit) => {
    const ending = endings.get(exit.top);
    if (ending) removeAfterAnimations(exit, ending);
    else endExit(exit);
    return !ending;
  });
}

function endExit(exit: Exit): void {
  endModalExits(exit.modals);
  setLeaving(exit, false);
}

async function removeAfterAnimations(exit: Exit, ending: Promise<unknown>): Promise<void> {
  const top = unshadowed(exit.top);
  // Detach the leaving controls from their form, which must neither submit nor validate them.
  const controls = [exit.top, ...top.querySelectorAll("*")].filter(
    (node) => "form" in node && node.localName !== "form",
  );
  for (const control of controls) {
    if (!formIds.has(control)) formIds.set(control, control.getAttribute("form"));
    control.setAttribute("form", NO_FORM);
  }
  const observer = createObserver(() =>
    controls.filter((control) => !top.contains(control)).forEach(restoreFormAttribute),
  );
  observer.observe(exit.top, { childList: true, subtree: true });
  await ending;
  endExit(exit);
  top.remove();
  observer.disconnect();
  // Skip the controls that have moved out of `top`, because they may be part of a later exit by now.
  controls.filter((control) => top.contains(control)).forEach(restoreFormAttribute);
}

/**
 * Reattaches `control` to its form. A control can outlive an exit: children that were passed to a branch are placed
 * again when the branch reopens, possibly before the exit has finished.
 */
function restoreFormAttribute(control: Element): void {
  const id = formIds.get(control);
  if (!formIds.delete(control)) return;
  if (id === null) control.removeAttribute("form");
  else control.setAttribute("form", id!);
}

// Saves and restores UI state around a hot update: focus, a field's text selection, a select's selected options, open
// modals and popovers, and scroll positions. Each `save…` function returns a callback that restores the state.

import { deepActiveElement } from "../dom/focus.js";

/**
 * These events are stopped during an update, because from the user's point of view focus does not move. `change` is
 * included because an edited field fires it on losing focus.
 */
const FOCUS_EVENTS = ["blur", "focusout", "change", "focus", "focusin"];

/** Matches open modals and popovers, which the browser draws in its "top layer", above the rest of the page. */
const TOP_LAYER = "dialog:modal, :popover-open";

/**
 * Returns a function that finds `element` after an update. If the element was removed, the function finds its
 * replacement: the new element with the same tag, id, name and type, matched in document order.
 */
function createLocator<E extends Element>(element: E): () => E | undefined {
  const root = element.getRootNode() as Document | ShadowRoot;
  const describe = (other: Element) => ["id", "name", "type"].map((name) => other.getAttribute(name)).join();
  const description = describe(element);
  const findSimilar = () =>
    [...root.querySelectorAll<E>(CSS.escape(element.localName))].filter((other) => describe(other) === description);
  const before = findSimilar();
  return () => {
    if (element.isConnected) return element;
    const known = new Set(before);
    const gone = before.filter((other) => !other.isConnected);
    const added = findSimilar().filter((other) => !known.has(other));
    return added[gone.indexOf(element)];
  };
}

function saveFocus(): () => void {
  const active = deepActiveElement(document) as HTMLInputElement | null;
  if (!active || active === document.body) return () => {};
  const { selectionStart, selectionEnd, selectionDirection } = active;
  const find = createLocator(active);
  return () => {
    const element = find();
    if (!element || element.matches(":focus")) return;
    element.focus({ preventScroll: true });
    if (selectionStart != null)
      element.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
  };
}

function saveScroll(element: Element): () => void {
  const { scrollLeft: left, scrollTop: top } = element;
  const find = createLocator(element);
  return () => find()?.scrollTo({ left, top, behavior: "instant" });
}

/** Saves which options are selected. That is lost if a remounted component renders the select's options. */
function saveSelectedOptions(select: HTMLSelectElement): () => void {
  const chosen = [...select.selectedOptions];
  const values = new Set(chosen.map((option) => option.value));
  return () => {
    if (chosen.every((option) => select.contains(option))) return;
    for (const option of select.options) option.selected = values.has(option.value);
  };
}

/**
 * Saves an open modal or popover. Moving either one in the DOM removes it from the top layer, and a recreated dialog
 * may be open without being modal.
 */
function saveTopLayer(element: HTMLElement): () => void {
  const find = createLocator(element);
  const isModal = element.matches(":modal");
  return () => {
    const found = find();
    if (!found || found.matches(TOP_LAYER)) return;
    if (isModal && found.hasAttribute("open")) {
      found.removeAttribute("open");
      (found as HTMLDialogElement).showModal();
    } else if (!isModal && found === element) found.showPopover();
  };
}

/** Runs `update`, and then restores the UI state that the page had before. */
export function preserveUiState(update: () => void): void {
  const scrolled = [...document.querySelectorAll("*")].filter((element) => element.scrollTop || element.scrollLeft);
  const restorers = [
    ...Array.from(document.querySelectorAll<HTMLElement>(TOP_LAYER), saveTopLayer),
    saveFocus(),
    ...scrolled.map(saveScroll),
    ...Array.from(document.querySelectorAll("select"), saveSelectedOptions),
  ];
  const listeners = new AbortController();
  for (const type of FOCUS_EVENTS)
    addEventListener(type, (event) => event.stopPropagation(), { capture: true, signal: listeners.signal });
  try {
    update();
    for (const restore of restorers) restore();
  } finally {
    listeners.abort();
  }
}

// Where the user is on the page: focus, a field's selected text, a select's choice, open modals and popovers, and how far things are scrolled.

/** To the user, focus does not move. */
const FOCUS_EVENTS = ["blur", "focusout", "change", "focus", "focusin"];

const TOP_LAYER = "dialog:modal, :popover-open";

/** Gives a way to find `element` later: itself, or the one that has its place among those like it. */
function remember<E extends Element>(element: E): () => E | undefined {
  const root = element.getRootNode() as Document | ShadowRoot;
  const describe = (other: Element) => ["id", "name", "type"].map((name) => other.getAttribute(name)).join();
  const description = describe(element);
  const findAlike = () =>
    [...root.querySelectorAll<E>(CSS.escape(element.localName))].filter((other) => describe(other) === description);
  const before = findAlike();
  return () => {
    if (element.isConnected) return element;
    const known = new Set(before);
    const gone = before.filter((other) => !other.isConnected);
    const added = findAlike().filter((other) => !known.has(other));
    return added[gone.indexOf(element)];
  };
}

function rememberFocus(): () => void {
  let active = document.activeElement as HTMLInputElement | null;
  while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement as HTMLInputElement;
  if (!active || active === document.body) return () => {};
  const { selectionStart, selectionEnd, selectionDirection } = active;
  const find = remember(active);
  return () => {
    const element = find();
    if (!element || element.matches(":focus")) return;
    element.focus({ preventScroll: true });
    if (selectionStart != null)
      element.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined);
  };
}

function rememberScroll(element: Element): () => void {
  const { scrollLeft: left, scrollTop: top } = element;
  const find = remember(element);
  return () => find()?.scrollTo({ left, top, behavior: "instant" });
}

/** For a select whose options come from a component. */
function rememberChoice(select: HTMLSelectElement): () => void {
  const chosen = [...select.selectedOptions];
  const values = new Set(chosen.map((option) => option.value));
  return () => {
    if (chosen.every((option) => select.contains(option))) return;
    for (const option of select.options) option.selected = values.has(option.value);
  };
}

/** Moving a dialog or a popover takes it out of the top layer. A dialog that was made again may be open, but not modal. */
function rememberTopLayer(element: HTMLElement): () => void {
  const find = remember(element);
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

/** Runs `change`, and then puts all of that back as it was. */
export function keepPosition(change: () => void): void {
  const scrolled = [...document.querySelectorAll("*")].filter((element) => element.scrollTop || element.scrollLeft);
  const restorers = [
    ...Array.from(document.querySelectorAll<HTMLElement>(TOP_LAYER), rememberTopLayer),
    rememberFocus(),
    ...scrolled.map(rememberScroll),
    ...Array.from(document.querySelectorAll("select"), rememberChoice),
  ];
  const listening = new AbortController();
  for (const type of FOCUS_EVENTS)
    addEventListener(type, (event) => event.stopPropagation(), { capture: true, signal: listening.signal });
  try {
    change();
    for (const restore of restorers) restore();
  } finally {
    listening.abort();
  }
}

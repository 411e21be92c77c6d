// `animateExit`: an element that stays on the page, after its scope has ended, until it has been animated away.
//
// What a branch, row, view or portal removes is its own top nodes. So the top node around the element is what lingers. An
// element in a part of its own further in, such as a row of a page that goes, holds nothing up.

import { invalid } from "../../base/errors.js";
import { onCleanup } from "../../reactive/primitives.js";
import { allowLingering } from "../hooks.js";
import { ITEM, type Tagged } from "./items.js";

/** For a top node whose scope has ended, the elements in it that have an exit. */
const ended = new WeakMap<Node, Element[]>();
const leaving = new WeakSet<Node>();

/**
 * As a `ref`: when its branch, row, view or portal ends, the element stays, `inert` and with the attribute `data-leaving`,
 * until the CSS animations and transitions that this starts have ended.
 * @example
 * // p { transition: opacity 0.2s } p[data-leaving] { opacity: 0 }
 * {when(saved, () => <p ref={animateExit}>Saved</p>)}
 */
export function animateExit(element: Element): void {
  if (element?.nodeType !== 1) throw invalid("animateExit", element, "an element, as in ref={animateExit}");
  allowLingering((node) => leaving.has(node) || (ended.has(node) && beginExit(node as Element)));
  onCleanup(() => {
    let top: Tagged | null = element;
    while (top && !isTop(top)) top = top.parentNode;
    if (top) ended.set(top, [...(ended.get(top) ?? []), element]);
  });
}

/** Whether a range, a mount or a portal has placed `node`, as opposed to the JSX of its parent. */
function isTop(node: Tagged): boolean {
  const home = node[ITEM]?.home;
  return !!home && ("home" in home || !!home.isForeign);
}

/** Gives whether there is anything to wait for. */
function beginExit(top: Element): boolean {
  const elements = ended.get(top)!;
  ended.delete(top);
  if (!top.isConnected || !top.getAnimations) return false;
  const animations = () => top.getAnimations({ subtree: true });
  const before = new Set(animations());
  // Now, while its handlers are held back. Being inert would take the focus away later.
  const { activeElement } = top.getRootNode() as Document;
  if (top.contains(activeElement)) (activeElement as HTMLElement).blur();
  const mark = (isLeaving: boolean) => {
    for (const element of elements) element.toggleAttribute("data-leaving", isLeaving);
    for (const element of [top, ...elements]) element.toggleAttribute("inert", isLeaving);
  };
  mark(true);
  const started = animations().filter(
    (animation) => !before.has(animation) && animation.effect?.getComputedTiming().endTime !== Infinity,
  );
  if (!started.length) {
    mark(false);
    return false;
  }
  leaving.add(top);
  // One that is cancelled, as when the element is hidden, is over too.
  Promise.allSettled(started.map(({ finished }) => finished)).then(() => {
    leaving.delete(top);
    for (const dialog of [top, ...top.querySelectorAll("dialog")]) if (dialog.matches(":modal")) closeQuietly(dialog);
    top.remove();
    mark(false);
  });
  return true;
}

/** A modal has kept the rest of the page inert. Closing it gives the focus back, and is no news to the app. */
function closeQuietly(dialog: Element): void {
  for (const type of ["close", "beforetoggle", "toggle"]) {
    dialog.addEventListener(type, (event) => event.stopImmediatePropagation(), { capture: true, once: true });
  }
  (dialog as HTMLDialogElement).close();
}

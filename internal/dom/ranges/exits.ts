// `animateExit`: an element that stays on the page, after its scope has ended, until it has been animated away.
//
// What a branch, row, view or portal removes is its own top nodes. So the top node around the element is what lingers. An
// element in a part of its own further in, such as a row of a page that goes, holds nothing up.

import { invalidArgument } from "../../base/errors.js";
import { unshadowed } from "../../base/unshadowed.js";
import { onCleanup } from "../../reactive/primitives.js";
import { createObserver } from "../document.js";
import { setExitHook } from "../hooks.js";
import { ITEM, type NodeWithItem } from "./items.js";

interface Exit {
  top: Element;
  elements: Element[];
}

/** For a top node whose scope has ended, the elements in it that have an exit. */
const ended = new WeakMap<Node, Element[]>();
const leaving = new WeakSet<Node>();
/** No element has a space for an id. */
const NO_FORM = " ";
/** The `form` attribute that each control which is leaving had. */
const formIds = new WeakMap<Element, string | null>();

/**
 * As a `ref`: when its branch, row, view or portal ends, the element stays, `inert` and with the attribute `data-leaving`,
 * until the CSS animations and transitions that this starts have ended.
 * @example
 * // p { transition: opacity 0.2s } p[data-leaving] { opacity: 0 }
 * {when(saved, () => <p ref={animateExit}>Saved</p>)}
 */
export function animateExit(element: Element): void {
  if (element?.nodeType !== 1) throw invalidArgument("animateExit", element, "an element, as in ref={animateExit}");
  setExitHook((node) => leaving.has(node) || (ended.has(node) && beginExit(node as Element)));
  onCleanup(() => {
    let top: NodeWithItem | null = element;
    while (top && !isTop(top)) top = top.parentNode;
    if (top) ended.set(top, [...(ended.get(top) ?? []), element]);
  });
}

/** Whether a range, a mount or a portal has placed `node`, as opposed to the JSX of its parent. */
function isTop(node: NodeWithItem): boolean {
  const home = node[ITEM]?.placedBy;
  return !!home && ("placedBy" in home || !!home.isExternal);
}

/** Each look for animations goes through all of the page's. So past this many in one turn, exits begin together, in a microtask. */
const MAX_AT_ONCE = 10;
let begun = 0;
const waiting: Exit[] = [];

/** Gives whether `top` is to stay for now. */
function beginExit(top: Element): boolean {
  const exit = { top, elements: ended.get(top)! };
  ended.delete(top);
  const element = unshadowed(top);
  if (!element.isConnected || !element.getAnimations) return false;
  // Now, while its handlers are held back. Being inert would take the focus away later.
  const { activeElement } = element.getRootNode() as Document;
  if (element.contains(activeElement)) unshadowed(activeElement as HTMLElement).blur();
  leaving.add(top);
  if (!begun++) queueMicrotask(animateWaiting);
  if (begun > MAX_AT_ONCE) waiting.push(exit);
  else animate([exit]);
  return leaving.has(top);
}

function animateWaiting(): void {
  begun = 0;
  for (const { top } of animate(waiting.splice(0))) unshadowed(top).remove();
}

function mark({ top, elements }: Exit, isLeaving: boolean): void {
  for (const element of elements) unshadowed(element).toggleAttribute("data-leaving", isLeaving);
  for (const element of [top, ...elements]) unshadowed(element).toggleAttribute("inert", isLeaving);
  if (!isLeaving) leaving.delete(top);
}

/** Gives those that start no animation, and so can go at once. */
function animate(exits: Exit[]): Exit[] {
  const roots = new Set(exits.map(({ top }) => unshadowed(top).getRootNode() as Document));
  const animations = () => [...roots].flatMap((root) => root.getAnimations?.() ?? []);
  const before = new Set(animations());
  for (const exit of exits) mark(exit, true);
  const started = new Map<Element, Animation[]>(exits.map(({ top }) => [top, []]));
  for (const animation of animations()) {
    if (before.has(animation) || animation.effect?.getComputedTiming().endTime === Infinity) continue;
    for (let node = (animation.effect as KeyframeEffect).target; node; node = unshadowed(node).parentElement) {
      started.get(node)?.push(animation);
    }
  }
  return exits.filter((exit) => {
    const own = started.get(exit.top)!;
    if (own.length) linger(exit, own);
    else mark(exit, false);
    return !own.length;
  });
}

async function linger(exit: Exit, animations: Animation[]): Promise<void> {
  const top = unshadowed(exit.top);
  // A form must neither send its controls nor wait for them to be valid.
  const controls = [exit.top, ...top.querySelectorAll("*")].filter(
    (node) => "form" in node && node.localName !== "form",
  );
  for (const control of controls) {
    if (!formIds.has(control)) formIds.set(control, control.getAttribute("form"));
    control.setAttribute("form", NO_FORM);
  }
  const moves = createObserver(() => controls.filter((control) => !top.contains(control)).forEach(rejoin));
  moves.observe(exit.top, { childList: true, subtree: true });
  // One that is cancelled, as when the element is hidden, is over too.
  await Promise.allSettled(animations.map(({ finished }) => finished));
  for (const dialog of [top, ...top.querySelectorAll("dialog")]) if (dialog.matches(":modal")) closeQuietly(dialog);
  top.remove();
  mark(exit, false);
  moves.disconnect();
  // One that has left may be in a later exit by now.
  controls.filter((control) => top.contains(control)).forEach(rejoin);
}

/** Children that were handed to a branch are placed again when it opens, perhaps before its exit has ended. */
function rejoin(control: Element): void {
  const id = formIds.get(control);
  if (!formIds.delete(control)) return;
  if (id === null) control.removeAttribute("form");
  else control.setAttribute("form", id!);
}

/** A modal has kept the rest of the page inert. Closing it gives the focus back, and is no news to the app. */
function closeQuietly(dialog: Element): void {
  for (const type of ["close", "beforetoggle", "toggle"]) {
    dialog.addEventListener(type, (event) => event.stopImmediatePropagation(), { capture: true, once: true });
  }
  (dialog as HTMLDialogElement).close();
}

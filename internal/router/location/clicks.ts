// Decides which link clicks the router may intercept, and when. The router only considers a click that, on a page with
// no script, would open a link in the same window.
//
// `unshadowed(node)` reaches a DOM member even on a form that has a control of the same name.

import { unshadowed } from "../../base/unshadowed.js";
import { combineDisposers, listenTo } from "../history/driver.js";

/** Whether the browser sent this click to a form's first submit button because the user pressed Enter in a field. */
function isImplicitSubmit(event: MouseEvent, button: HTMLElement): boolean {
  const focused = (button.getRootNode() as Document).activeElement;
  // `detail` is the click count, which is 0 for a click that no pointer made.
  return event.isTrusted && !event.detail && /^(input|select)$/.test(focused?.localName ?? "");
}

/**
 * Whether `node` handles the click itself, which stops the browser from following a link around `node`. `path` is the
 * event's composed path.
 */
function consumesClick(event: MouseEvent, node: HTMLElement, path: HTMLElement[]): boolean {
  const { localName, type, form, control } = node as HTMLInputElement & HTMLLabelElement;
  // A label dispatches a second click on its control, and that click is checked separately.
  if (localName === "label") return !!control && !path.includes(control);
  if (localName === "summary") return node.parentElement?.localName === "details";
  if (localName !== "input" && localName !== "button") return false;
  // A button with no `type` is a submit button only by default. Inside a link, assume that it is only for styling.
  if (!node.getAttribute("type")) return localName === "button" && !!form && isImplicitSubmit(event, node);
  return /^(checkbox|radio|file)$/.test(type) || (!!form && /^(submit|image|reset)$/.test(type));
}

/** Returns the link in an event's composed path, if a plain click would open that link in the same window. */
export function linkOf(eventPath: EventTarget[]): Element | undefined {
  const path = eventPath as HTMLElement[];
  const linkIndex = path.findIndex((node) => node.localName === "a" || node.localName === "area");
  const link = path[linkIndex];
  if (!link || link.hasAttribute("download")) return undefined;
  // An SVG link has no `isContentEditable`, so use that of the nearest HTML ancestor.
  const isEditable = path.slice(linkIndex).find((node) => "isContentEditable" in node)?.isContentEditable;
  return isEditable || !opensInSameWindow(link, link.getAttribute("target")) ? undefined : link;
}

/** Returns the link that this click would open in the same window, if there is one. */
export function clickedLink(event: MouseEvent): Element | undefined {
  const path = event.composedPath() as HTMLElement[];
  const link = linkOf(path);
  const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (!link || modified || event.defaultPrevented) return undefined;
  const inside = path.slice(0, path.indexOf(link as HTMLElement));
  return inside.some((node) => consumesClick(event, node, path)) ? undefined : link;
}

/** Whether a link or a form with this `target` attribute opens in its own window. `<base target>` is the default. */
export function opensInSameWindow(element: Element, target: string | null): boolean {
  const { ownerDocument } = unshadowed(element);
  return /^(_self|)$/i.test(target || (ownerDocument.querySelector("base[target]")?.getAttribute("target") ?? ""));
}

/** Returns the action to run instead of the browser's default, or `undefined` if the router ignores the event. */
type ActionFinder<E> = (event: E) => (() => void) | undefined;

/**
 * Replaces the default action of `type` events under `root` with the action that `findAction` returns. Returns a
 * function that stops intercepting.
 *
 * The page's own listeners run first, so that they can prevent the default. An event is intercepted when it bubbles to
 * `root`, or wherever its propagation is stopped, because stopping propagation does not stop the browser's default
 * action. If `shouldRunLast` returns true, listeners that were added to `root` after this call run first too.
 */
export function interceptEvents<E extends Event>(
  root: Partial<EventTarget>,
  type: string,
  findAction: ActionFinder<E>,
  shouldRunLast?: (event: E) => boolean,
): () => void {
  function intercept(event: E): void {
    const action = findAction(event);
    if (action) event.preventDefault();
    action?.();
  }

  /** Runs in the capture phase at `root`. Adds temporary listeners that catch the event if it is stopped. */
  function watchEvent(event: E): void {
    if (!findAction(event)) return;
    const interceptIfStopped = () => event.cancelBubble && intercept(event);
    // `listenTo` adds a listener immediately, and returns its remover. Each `setTimeout` below therefore removes
    // listeners after this event has been dispatched.
    if (shouldRunLast?.(event))
      setTimeout(listenTo(root, { [type]: (current: E) => current === event && intercept(event) }));
    // Listeners added during dispatch run after each node's existing listeners.
    const listen = (node: EventTarget) =>
      [true, false].map((capture) => listenTo(node, { [type]: interceptIfStopped }, capture));
    setTimeout(combineDisposers(event.composedPath().flatMap(listen)));
    // No other listener runs after `stopImmediatePropagation`, so intercept inside that call. The calling listener may
    // still call `preventDefault` afterwards, so the action waits for a microtask.
    event.stopImmediatePropagation = () => {
      Object.getPrototypeOf(event).stopImmediatePropagation.call(event);
      let action = findAction(event);
      if (!action) return;
      event.preventDefault();
      event.preventDefault = () => {
        action = undefined;
      };
      queueMicrotask(() => action?.());
    };
    interceptIfStopped();
  }

  return combineDisposers([
    listenTo(root, { [type]: watchEvent }, /* capture */ true),
    listenTo(root, { [type]: (event: E) => shouldRunLast?.(event) || intercept(event) }),
  ]);
}

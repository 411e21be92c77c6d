// Which clicks the router may take, and when: those that, on a page with no script, would open a link in this very window.

import { unshadowed } from "../../base/unshadowed.js";
import { combineDisposers, listenTo } from "../history/driver.js";

/** Whether the browser sent this click to a form's first submit button because Enter was pressed in one of its fields. */
function isImplicitSubmit(event: MouseEvent, button: HTMLElement): boolean {
  const focused = (button.getRootNode() as Document).activeElement;
  return event.isTrusted && !event.detail && /^(input|select)$/.test(focused?.localName ?? "");
}

/** Whether `node` acts on a click that came by `path`, and so keeps a link around it from being followed. */
function keepsClick(event: MouseEvent, node: HTMLElement, path: HTMLElement[]): boolean {
  const { localName, type, form, control } = node as HTMLInputElement & HTMLLabelElement;
  // A label sends its control a click of its own, which is judged in turn.
  if (localName === "label") return !!control && !path.includes(control);
  if (localName === "summary") return node.parentElement?.localName === "details";
  if (localName !== "input" && localName !== "button") return false;
  // A button with no `type` is a submit button only by default. Inside a link, it is there for its looks.
  if (!node.getAttribute("type")) return localName === "button" && !!form && isImplicitSubmit(event, node);
  return /^(checkbox|radio|file)$/.test(type) || (!!form && /^(submit|image|reset)$/.test(type));
}

export function clickedLink(event: MouseEvent): Element | undefined {
  const path = event.composedPath() as HTMLElement[];
  const at = path.findIndex((node) => node.localName === "a" || node.localName === "area");
  const link = path[at];
  const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (!link || modified || event.defaultPrevented || link.hasAttribute("download")) return undefined;
  if (path.slice(0, at).some((node) => keepsClick(event, node, path))) return undefined;
  // An SVG link takes after the HTML around it.
  const isEdited = path.slice(at).find((node) => "isContentEditable" in node)?.isContentEditable;
  return isEdited || !opensHere(link, link.getAttribute("target")) ? undefined : link;
}

/** Whether a link or a form with this `target` stays in its own window. */
export function opensHere(element: Element, target: string | null): boolean {
  const { ownerDocument } = unshadowed(element);
  return /^(_self|)$/i.test(target || (ownerDocument.querySelector("base[target]")?.getAttribute("target") ?? ""));
}

/** Gives what to do in place of the browser, if the event is the router's. */
type Claim<E> = (event: E) => (() => void) | undefined;

/**
 * Takes over the events of `type` under `root` that `claim` wants, once the page's own handlers have had them: at `root`,
 * or wherever one is stopped, since that would not stop the browser. Where it `goesLast`, so do the listeners
 * that `root` gets later. Gives the function that ends this.
 */
export function interceptEvents<E extends Event>(
  root: Partial<EventTarget>,
  type: string,
  claim: Claim<E>,
  goesLast?: (event: E) => boolean,
): () => void {
  function take(event: E): void {
    const act = claim(event);
    if (act) event.preventDefault();
    act?.();
  }

  function watchEvent(event: E): void {
    if (!claim(event)) return;
    const takeIfStopped = () => event.cancelBubble && take(event);
    if (goesLast?.(event)) setTimeout(listenTo(root, { [type]: (current: E) => current === event && take(event) }));
    // Added now, these come after each node's own listeners.
    const listen = (node: EventTarget) =>
      [true, false].map((capture) => listenTo(node, { [type]: takeIfStopped }, capture));
    setTimeout(combineDisposers(event.composedPath().flatMap(listen)));
    // No listener runs after this call, but the handler that makes it may yet prevent the default.
    event.stopImmediatePropagation = () => {
      Object.getPrototypeOf(event).stopImmediatePropagation.call(event);
      let act = claim(event);
      if (!act) return;
      event.preventDefault();
      event.preventDefault = () => {
        act = undefined;
      };
      queueMicrotask(() => act?.());
    };
    takeIfStopped();
  }

  return combineDisposers([
    listenTo(root, { [type]: watchEvent }, true),
    listenTo(root, { [type]: (event: E) => goesLast?.(event) || take(event) }),
  ]);
}

// Hooks for forms, exit animations and custom elements. The core DOM code uses these hooks instead of importing those
// features.

import type { Owner } from "../reactive/scope.js";

/** For form bindings: called after an element's children, `value`, `name`, `type`, `min` and so on are written. */
export let onControlChanged: ((node: Node) => void) | undefined;

export function setControlChangeHook(listener: typeof onControlChanged): void {
  onControlChanged = listener;
}

/** For `animateExit`: returns whether `node`, which is being removed, must stay in place for its exit animation. */
export let staysForExit: ((node: Node) => boolean) | undefined;

export function setExitHook(test: typeof staysForExit): void {
  staysForExit = test;
}

/** For `defineElement`: the scope in which JSX created a custom element, or set markup that may contain some. */
export const creatorScopes = new WeakMap<Node, Owner | undefined>();

/** For `animateExit`: calls `fn` once no modal dialog is leaving. Until then the page is inert, and takes no focus. */
export let afterModalExits = (fn: () => void): void => fn();

/** For `animateExit`: called when a modal dialog is closed. */
export let onModalClose: ((dialog: Element) => void) | undefined;

export function setModalHooks(afterExits: typeof afterModalExits, onClose: typeof onModalClose): void {
  afterModalExits = afterExits;
  onModalClose = onClose;
}

// Where the features that build on the core of the DOM plug in, so that the core imports none of them.

import type { Owner } from "../reactive/scope.js";

/** For forms: told of an element whose children, or whose `value`, `name`, `type` or limits, have just been written. */
export let onControlChanged: ((node: Node) => void) | undefined;

export function setControlChangeHook(listener: typeof onControlChanged): void {
  onControlChanged = listener;
}

/** For `animateExit`: whether `node`, which has been removed, stays where it is for now. */
export let staysForExit: ((node: Node) => boolean) | undefined;

export function setExitHook(test: typeof staysForExit): void {
  staysForExit = test;
}

/** For `defineElement`: the scope in which JSX made a custom element, or wrote markup that may have some. */
export const creatorScopes = new WeakMap<Node, Owner | undefined>();

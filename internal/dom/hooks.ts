// Where the features that build on the core of the DOM plug in, so that the core imports none of them.

import type { Owner } from "../reactive/scope.js";

/** For forms: told of an element whose children, or whose `value`, `name`, `type` or limits, have just been written. */
export let onReshaped: ((node: Node) => void) | undefined;

export function hearReshapes(listener: typeof onReshaped): void {
  onReshaped = listener;
}

/** For `animateExit`: whether `node`, which has been removed, stays where it is for now. */
export let lingers: ((node: Node) => boolean) | undefined;

export function allowLingering(test: typeof lingers): void {
  lingers = test;
}

/** For `defineElement`: the scope in which JSX made a custom element, or wrote markup that may have some. */
export const makers = new WeakMap<Node, Owner | undefined>();

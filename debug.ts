// Finding out why something ran.

import { dev } from "./internal/reactive/dev/hooks.js";

/**
 * Call it inside an effect, a computed or a function child. On each rerun it logs which signal woke that, the signal's old
 * and new value, and where it was written. In production it does nothing.
 * @example
 * const count = signal(0, { name: "count" });
 * effect(() => {
 *   trace();
 *   document.title = `${count.get()} unread`;
 * });
 */
export function trace(): void {
  dev?.noteTrace();
}

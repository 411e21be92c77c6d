// Debugging tools: finding out why an effect or a computed ran again.

import { dev } from "./internal/reactive/dev/hooks.js";

/**
 * Logs why the enclosing effect, computed or function child runs again. On each rerun, it logs the signal that changed,
 * the old and new values, and the line that wrote the signal. In production it does nothing.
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

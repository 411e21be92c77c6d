// Makes a double press act once. By its second press, the first may have put another row under the pointer, moved the
// focus, or given the button another meaning.

import { onCleanup } from "signalbox";

const DOUBLE_PRESS_MS = 500;

/** Ignores the second press on any button or checkbox, until the current scope is disposed. */
export function ignoreSecondPresses(): void {
  /** The last press by a key, and where the focus was after it. */
  let last: { time: number; focused: Element | null } | undefined;

  function isSecondPress({ detail, target, timeStamp, isTrusted }: MouseEvent): boolean {
    if (!(target instanceof Element) || !target.matches("button[type=button], [type=checkbox]")) return false;
    // `detail` counts the clicks of a pointer, and is 0 for a key.
    if (detail > 0 || !isTrusted) return detail > 1;
    return target === last?.focused && timeStamp - last.time < DOUBLE_PRESS_MS;
  }

  function filter(event: MouseEvent) {
    if (!isSecondPress(event)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  function remember({ detail, target, timeStamp }: MouseEvent) {
    const isKeyOnButton = detail === 0 && target instanceof HTMLButtonElement;
    last = isKeyOnButton ? { time: timeStamp, focused: document.activeElement } : undefined;
  }

  const controller = new AbortController();
  addEventListener("click", filter, { capture: true, signal: controller.signal });
  addEventListener("click", remember, { signal: controller.signal });
  onCleanup(() => controller.abort());
}

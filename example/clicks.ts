/**
 * Wraps a click handler so that it ignores the second click of a double click. By then the first click may have put
 * another row under the pointer, or given the button another meaning.
 */
export const singleClick = (handle: (event: MouseEvent) => unknown) => (event: MouseEvent) =>
  event.detail > 1 || handle(event);

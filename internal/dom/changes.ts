// How the core of the DOM tells the forms that what surrounds a control's value has changed, without knowing of them.

/** Told of an element whose children, or whose `value`, `name`, `type` or limits, have just been written. */
export let onReshaped: ((node: Node) => void) | undefined;

export function hearReshapes(listener: (node: Node) => void): void {
  onReshaped = listener;
}

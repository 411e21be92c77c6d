// Emulates slots for a custom element that has no shadow root (a "light DOM" element). The element's children are moved
// to where its `setup` rendered `slot()`. The custom element is called the host.
//
// Each slot is a range: a place in the DOM between two empty text nodes, called markers (see `ranges/items.ts`).

import { unshadowed } from "../../base/unshadowed.js";
import type { Dispose } from "../../reactive/types.js";
import { mount } from "../mount.js";
import { createItem, createMarker, createRange, type Item, isRangeStart, itemOf, nodesOf } from "../ranges/items.js";
import { prepareFragment, undoMerges, watchMerges } from "../ranges/normalize/repair.js";
import type { Child } from "../types/jsx.js";
import { slottedIn } from "./context.js";

interface LightSlots {
  /** Returns the fragment to render for the slot `name`, or for the default slot. */
  slot(name?: string): Node;
  /** Moves a child of the host to its slot. */
  assign(node: Node): void;
  /** Returns all slotted nodes, grouped by slot. */
  collect(): Node[];
}

function createLightSlots(host: Node): LightSlots {
  const slots = new Map<string, { fragment: Node; range: Item }>();
  const getOrCreateSlot = (name: string) => {
    if (!slots.has(name)) {
      const range = createRange();
      // The range keeps no record of the slotted nodes. So if `normalize()` merges or removes its text nodes, only a
      // mutation observer can restore them. `adaptToParent` is called with each new parent, and starts that observer.
      range.adaptToParent = watchMerges;
      slots.set(name, { fragment: prepareFragment(range.first.parentNode!, [range]), range });
    }
    return slots.get(name)!;
  };
  return {
    slot: (name = "") => getOrCreateSlot(name).fragment,
    assign(node) {
      const { range } = getOrCreateSlot(unshadowed(node as Element).slot ?? "");
      slottedIn.set(node, host);
      range.last.parentNode?.insertBefore(node, range.last);
      if (isRangeStart(node)) itemOf(node).placedBy = range;
    },
    // The slice leaves out the two markers.
    collect: () => [...slots.values()].flatMap(({ range }) => nodesOf(range).slice(1, -1)),
  };
}

/**
 * Mounts `render` directly in `host`, and moves the host's current and future children to their slots. Calls
 * `onReplaced` if other code replaces all of the host's children. Returns a function that unmounts and moves the
 * slotted children back.
 */
export function mountLight(
  host: HTMLElement,
  render: (slot: (name?: string) => Node) => Child,
  onReplaced: () => void,
): Dispose {
  const slots = createLightSlots(host);
  const children = [...host.childNodes];
  // Two markers go around the rendered content, to tell it from children that are added to the host later.
  const content = createItem(createMarker(), createMarker());
  // Having `items` is what makes the record a range.
  content.items = [];
  for (const node of children) slots.assign(node);
  let unmount: Dispose;
  try {
    unmount = mount(host, () => [content.first, render(slots.slot), content.last]);
  } catch (error) {
    host.replaceChildren(...children);
    throw error;
  }
  const isReplaced = () => {
    undoMerges(host);
    return content.first.parentNode !== host;
  };
  // Watch for new children, because the HTML parser adds them after the element has connected.
  const observer = new MutationObserver(() => {
    if (isReplaced()) return onReplaced();
    const rendered = new Set(nodesOf(content));
    for (const node of [...host.childNodes]) if (!rendered.has(node)) slots.assign(node);
  });
  observer.observe(host, { childList: true });
  return () => {
    observer.disconnect();
    const slotted = isReplaced() ? [] : slots.collect();
    const { firstChild } = host;
    for (const node of slotted) {
      slottedIn.delete(node);
      host.insertBefore(node, firstChild);
    }
    unmount();
  };
}

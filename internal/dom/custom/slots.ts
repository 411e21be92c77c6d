// Slots for a custom element with no shadow root: its children are moved to where `slot()` was placed.

import { unshadowed } from "../../base/unshadowed.js";
import type { Dispose } from "../../reactive/types.js";
import { mount } from "../mount.js";
import { createItem, createMarker, createRange, type Item, isRangeStart, itemOf, nodesOf } from "../ranges/items.js";
import { prepareFragment, undoMerges, watchMerges } from "../ranges/normalize/repair.js";
import type { Child } from "../types/jsx.js";
import { slottedIn } from "./context.js";

interface LightSlots {
  slot(name?: string): Node;
  /** Moves a child of the host to its slot. */
  assign(node: Node): void;
  /** The slotted nodes, slot by slot. */
  collect(): Node[];
}

function createLightSlots(host: Node): LightSlots {
  const slots = new Map<string, { fragment: Node; range: Item }>();
  const find = (name: string) => {
    if (!slots.has(name)) {
      const range = createRange();
      // What is slotted is not among the range's items, so only an observer could put it back after `normalize()`.
      range.adaptToParent = watchMerges;
      slots.set(name, { fragment: prepareFragment(range.first.parentNode!, [range]), range });
    }
    return slots.get(name)!;
  };
  return {
    slot: (name = "") => find(name).fragment,
    assign(node) {
      const { range } = find(unshadowed(node as Element).slot ?? "");
      slottedIn.set(node, host);
      range.last.parentNode?.insertBefore(node, range.last);
      if (isRangeStart(node)) itemOf(node).placedBy = range;
    },
    collect: () => [...slots.values()].flatMap(({ range }) => nodesOf(range).slice(1, -1)),
  };
}

/** Mounts in the host itself, moving its children, now and later, to their slots. `onWiped` is for when other code replaces them all. */
export function mountLight(
  host: HTMLElement,
  render: (slot: (name?: string) => Node) => Child,
  onWiped: () => void,
): Dispose {
  const slots = createLightSlots(host);
  const children = [...host.childNodes];
  const own = createItem(createMarker(), createMarker());
  own.items = [];
  for (const node of children) slots.assign(node);
  let unmount: Dispose;
  try {
    unmount = mount(host, () => [own.first, render(slots.slot), own.last]);
  } catch (error) {
    host.replaceChildren(...children);
    throw error;
  }
  const isWiped = () => {
    undoMerges(host);
    return own.first.parentNode !== host;
  };
  // The parser adds children after the element has connected.
  const observer = new MutationObserver(() => {
    if (isWiped()) return onWiped();
    const ours = new Set(nodesOf(own));
    for (const node of [...host.childNodes]) if (!ours.has(node)) slots.assign(node);
  });
  observer.observe(host, { childList: true });
  return () => {
    observer.disconnect();
    const slotted = isWiped() ? [] : slots.collect();
    const { firstChild } = host;
    for (const node of slotted) {
      slottedIn.delete(node);
      host.insertBefore(node, firstChild);
    }
    unmount();
  };
}

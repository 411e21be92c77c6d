// Undoing `normalize()` in parents that JSX did not make: the target of a mount or a portal, a slot, and wherever plain DOM
// calls have put a fragment.
//
// `normalize()` removes markers, which are empty, and merges the texts around them. We do not know what else such a parent
// holds, so an observer records each merge. Elements that JSX made need none: see `recovery.ts`.

import { isRange, isText, type Tagged } from "./items.js";

/** One for each parent, since happy-dom and jsdom keep all that an observer has ever watched. */
const observers = new WeakMap<Node, MutationObserver>();

/** A test on jsdom may have made only `document` a global. */
export const createObserver = (callback: MutationCallback): MutationObserver =>
  new document.defaultView!.MutationObserver(callback);

export function watchMerges(parent: Node): void {
  if (observers.has(parent)) return;
  const observer = createObserver(undo);
  observer.observe(parent, { childList: true });
  observers.set(parent, observer);
}

/** Puts back now what `normalize()` has removed from `parent`. Left alone, that happens in a microtask. */
export const undoMerges = (parent: Node): void => undo(observers.get(parent)?.takeRecords() ?? []);

/** For after changes of our own: a text that has been removed could be taken for one that was merged. */
export const forgetChanges = (parent: Node): unknown => observers.get(parent)?.takeRecords();

function isMerge({ addedNodes, removedNodes, previousSibling, nextSibling }: MutationRecord): boolean {
  const node = removedNodes[0];
  if (addedNodes.length || removedNodes.length > 1 || !isText(node) || node.parentNode) return false;
  if (isText(previousSibling)) return true;
  // happy-dom empties an element child by child, which looks like this. Its `normalize()` never does.
  return !node.data && !(isText(nextSibling) && "happyDOM" in globalThis);
}

/** Merges are left as they are if other text has come or gone after them, or if they touched no marker. */
function undo(records: MutationRecord[]): void {
  const lastOther = records.findLastIndex(
    (record) => !isMerge(record) && (record.removedNodes.length || isText(record.addedNodes[0])),
  );
  const merges = records.slice(lastOther + 1).filter(isMerge);
  const lostMarker = merges.some(({ removedNodes }) => !removedNodes[0]!.nodeValue);
  const nodes = merges.flatMap(({ removedNodes, previousSibling }) => [removedNodes[0], previousSibling]);
  if (lostMarker && (nodes as Tagged[]).some(isRange)) merges.reverse().forEach(undoMerge);
}

function undoMerge({ target, removedNodes, previousSibling }: MutationRecord): void {
  const node = removedNodes[0] as Text;
  if (node.data) {
    const merged = previousSibling as Text;
    if (!merged.data.endsWith(node.data)) return;
    merged.data = merged.data.slice(0, -node.length);
  }
  target.insertBefore(node, previousSibling ? previousSibling.nextSibling : target.firstChild);
}

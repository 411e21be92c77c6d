// Undoing `normalize()` in parents that JSX did not make: the target of a mount or a portal, a slot, and wherever plain DOM
// calls have put a fragment.
//
// `normalize()` removes markers, which are empty, and merges the texts around them. We do not know what else such a parent
// holds, so an observer records each merge. Elements that JSX made need none: see `recovery.ts`.

import { createObserver } from "../../document.js";
import { ITEM, isRangeStart, isText, type NodeWithItem } from "../items.js";

/** One for each parent, since happy-dom and jsdom keep all that an observer has ever watched. */
const observers = new WeakMap<Node, MutationObserver>();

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

/** Whether the change has taken away a text, or an element of ours. Merges before that cannot be made out any more. */
const isUpheaval = (record: MutationRecord) =>
  !isMerge(record) && [...record.removedNodes].some((node: NodeWithItem) => isText(node) || node[ITEM]);

/** Whether the parent was emptied child by child, by which the last markers went as `normalize()` takes them. */
function isEmptying(records: MutationRecord[]): boolean {
  const end = records.findIndex(({ previousSibling, nextSibling }) => !previousSibling && !nextSibling);
  const steps = records.slice(0, end + 1);
  return steps.length > 1 && steps.every(({ addedNodes }) => !addedNodes.length);
}

/** Whether each text that has gone is at the end of the one before it, and ours come out as they should be. */
function addsUp(latestFirst: MutationRecord[]): boolean {
  const left = new Map<NodeWithItem, string>();
  for (const { removedNodes, previousSibling } of latestFirst) {
    const removed = left.get(removedNodes[0]!) ?? removedNodes[0]!.nodeValue!;
    if (!isText(previousSibling)) continue;
    const data = left.get(previousSibling) ?? previousSibling.data;
    if (!data.endsWith(removed)) return false;
    left.set(previousSibling, data.slice(0, data.length - removed.length));
  }
  return [...left].every(([node, data]) => (node[ITEM]?.text ?? data) === data);
}

/** Merges are left as they are if they touched no marker. */
function undo(records: MutationRecord[]): void {
  const upheaval = records.findLastIndex(isUpheaval);
  if (upheaval >= 0 && isEmptying(records.slice(upheaval))) return;
  const merges = records
    .slice(upheaval + 1)
    .filter(isMerge)
    .reverse();
  const lostMarker = merges.some(({ removedNodes }) => !removedNodes[0]!.nodeValue);
  const nodes = merges.flatMap(({ removedNodes, previousSibling }) => [removedNodes[0], previousSibling]);
  if (lostMarker && (nodes as NodeWithItem[]).some(isRangeStart) && addsUp(merges)) merges.forEach(undoMerge);
}

function undoMerge({ target, removedNodes, previousSibling, nextSibling }: MutationRecord): void {
  const node = removedNodes[0] as Text;
  if (node.data) (previousSibling as Text).data = previousSibling!.nodeValue!.slice(0, -node.length);
  const isThere = (other: Node | null) => other?.parentNode === target;
  // Other code may have put something beside it since, which must stay outside the range; or have removed a neighbour.
  const goesByNext = isThere(nextSibling) && (isRangeStart(node) || !isThere(previousSibling));
  if (goesByNext) target.insertBefore(node, nextSibling);
  else if (isThere(previousSibling)) target.insertBefore(node, previousSibling!.nextSibling);
  else target.insertBefore(node, previousSibling ? null : target.firstChild);
}

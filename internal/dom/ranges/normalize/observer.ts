// Undoes `normalize()` in parents that JSX did not create: the target of a mount or a portal, a slot, and any element
// into which plain DOM calls have inserted a fragment.
//
// A range is reactive content between two empty text nodes, called markers (see `../items.ts`). `normalize()` removes
// the markers, and merges the text nodes around them. The other children of such a parent are unknown, so a
// MutationObserver records each merge. An element that JSX created needs no observer, because its children are known:
// see `split.ts`.

import { createObserver } from "../../document.js";
import { ITEM, isRangeStart, isText, type NodeWithItem } from "../items.js";

/** Each parent has its own observer, because in happy-dom and jsdom an observer retains every node it has observed. */
const observers = new WeakMap<Node, MutationObserver>();

/** Starts observing `parent`, so that a later `normalize()` there is undone. */
export function watchMerges(parent: Node): void {
  if (observers.has(parent)) return;
  const observer = createObserver(undoRecords);
  observer.observe(parent, { childList: true });
  observers.set(parent, observer);
}

/** Restores at once what `normalize()` has removed from `parent`. Otherwise the observer does so in a microtask. */
export const undoMerges = (parent: Node): void => undoRecords(observers.get(parent)?.takeRecords() ?? []);

/**
 * Discards the pending records of `parent`. Call it after the library changes `parent`, because a text node that an
 * update removed could be mistaken for a merged node.
 */
export const discardRecords = (parent: Node): unknown => observers.get(parent)?.takeRecords();

/** Whether a record looks like one step of `normalize()`: the removal of an empty or merged text node. */
function isMerge({ addedNodes, removedNodes, previousSibling, nextSibling }: MutationRecord): boolean {
  const node = removedNodes[0];
  if (addedNodes.length || removedNodes.length > 1 || !isText(node) || node.parentNode) return false;
  if (isText(previousSibling)) return true;
  // happy-dom clears an element child by child, which can remove an empty text node that has text after it. Its
  // `normalize()` never does that, so such a record is not a merge there.
  return !node.data && !(isText(nextSibling) && "happyDOM" in globalThis);
}

/**
 * Whether a change other than a merge removed a text node, or a node that the library tracks. Merges from before such
 * a change can no longer be reconstructed.
 */
const isOtherRemoval = (record: MutationRecord) =>
  !isMerge(record) && [...record.removedNodes].some((node: NodeWithItem) => isText(node) || node[ITEM]);

/** Whether the parent was cleared child by child. The removal of the last markers then only looks like a merge. */
function isEmptying(records: MutationRecord[]): boolean {
  const end = records.findIndex(({ previousSibling, nextSibling }) => !previousSibling && !nextSibling);
  const steps = records.slice(0, end + 1);
  return steps.length > 1 && steps.every(({ addedNodes }) => !addedNodes.length);
}

/**
 * Checks that the records really are merges. Each removed text must be at the end of the previous text node, and
 * undoing the merges must leave each of the library's text nodes with its recorded text.
 */
function canUndoMerges(latestFirst: MutationRecord[]): boolean {
  const remainingText = new Map<NodeWithItem, string>();
  for (const { removedNodes, previousSibling } of latestFirst) {
    const removed = remainingText.get(removedNodes[0]!) ?? removedNodes[0]!.nodeValue!;
    if (!isText(previousSibling)) continue;
    const data = remainingText.get(previousSibling) ?? previousSibling.data;
    if (!data.endsWith(removed)) return false;
    remainingText.set(previousSibling, data.slice(0, data.length - removed.length));
  }
  return [...remainingText].every(([node, data]) => (node[ITEM]?.text ?? data) === data);
}

/** Undoes the merges among `records`, but only if they affected a marker. */
function undoRecords(records: MutationRecord[]): void {
  const lastRemoval = records.findLastIndex(isOtherRemoval);
  if (lastRemoval >= 0 && isEmptying(records.slice(lastRemoval))) return;
  const merges = records
    .slice(lastRemoval + 1)
    .filter(isMerge)
    .reverse();
  const lostMarker = merges.some(({ removedNodes }) => !removedNodes[0]!.nodeValue);
  const nodes = merges.flatMap(({ removedNodes, previousSibling }) => [removedNodes[0], previousSibling]);
  if (lostMarker && (nodes as NodeWithItem[]).some(isRangeStart) && canUndoMerges(merges)) merges.forEach(undoMerge);
}

function undoMerge({ target, removedNodes, previousSibling, nextSibling }: MutationRecord): void {
  const node = removedNodes[0] as Text;
  if (node.data) (previousSibling as Text).data = previousSibling!.nodeValue!.slice(0, -node.length);
  const isInTarget = (other: Node | null) => other?.parentNode === target;
  // Since the merge, other code may have inserted a node here, which must stay outside the range. It may also have
  // removed one of the siblings.
  const insertsBeforeNext = isInTarget(nextSibling) && (isRangeStart(node) || !isInTarget(previousSibling));
  if (insertsBeforeNext) target.insertBefore(node, nextSibling);
  else if (isInTarget(previousSibling)) target.insertBefore(node, previousSibling!.nextSibling);
  else target.insertBefore(node, previousSibling ? null : target.firstChild);
}

// Undoes the DOM's `Node.normalize()`, which merges adjacent text nodes and removes empty ones. That breaks reactive
// content, whose position is held by two empty text nodes called markers (see `../items.ts`).
//
// The "expected" nodes are the children that the library rendered into a parent. Each has a `text`, which is "" for a
// marker and undefined for an element. This module splits each merged text node back into the expected nodes.

import { getDocument } from "../../document.js";
import { type Container, isText } from "../items.js";
import {
  type ExpectedNode,
  expectedChildren,
  hasExpectedElement,
  insertExpected,
  isTextLike,
  joinText,
} from "../recovery.js";

/** Undoes `normalize()` without moving any element. Does nothing if the nodes have also changed in other ways. */
export function unmerge(parent: Node, expected: ExpectedNode[]): void {
  // Plan every split before applying any, so that a run that cannot be found leaves the DOM untouched.
  const splits: (() => void)[] = [];
  // The text nodes and markers since the last element. `normalize()` merges each such run into one text node.
  let run: ExpectedNode[] = [];
  let previous: Node | undefined;
  // The final `undefined` ends the last run.
  for (const entry of [...expected, undefined]) {
    if (entry?.text !== undefined) {
      run.push(entry);
      continue;
    }
    const split = planSplit(parent, run, previous, entry?.node);
    if (!split) return;
    splits.push(split);
    run = [];
    previous = entry?.node;
  }
  for (const split of splits) split();
}

/**
 * Finds the text node into which `run` was merged. A run is the text nodes and markers expected between the elements
 * `previous` and `next`. Returns a function that restores the run, or `undefined` if the run cannot be found.
 */
function planSplit(parent: Node, run: ExpectedNode[], previous?: Node, next?: Node): (() => void) | undefined {
  const between: Node[] = [];
  for (
    let node = previous ? previous.nextSibling : parent.firstChild;
    node !== (next ?? null);
    node = node.nextSibling
  ) {
    if (!node) return undefined;
    between.push(node);
  }
  const text = joinText(run);
  // Other code may have added text beside the run. Prefer the match that is nearest to the neighbouring element.
  if (!previous) between.reverse();
  const merged = between.filter(isText).find((node) => (text ? node.data.includes(text) : node === run[0]?.node));
  // With no element on either side, text that does not start with the run's text means that other code has replaced the
  // children.
  const hasUnexpectedText = text ? !merged?.data.startsWith(text) : between.some(isTextLike);
  const isReplaced = !previous && !next && hasUnexpectedText;
  if (isReplaced || (text && !merged)) return undefined;
  return () => {
    if (!run.length) return;
    const data = merged?.data ?? "";
    const start = previous ? data.indexOf(text) : data.lastIndexOf(text);
    let insertionPoint = merged || previous ? (merged ?? previous)!.nextSibling : (next ?? parent.firstChild);
    // A surviving node of the run is about to be moved, so it cannot be the insertion point.
    while (insertionPoint && run.some(({ node }) => node === insertionPoint))
      insertionPoint = insertionPoint.nextSibling;
    // Text that other code added may have been merged in too. Keep that text in nodes of its own.
    const [prefix, suffix] = [data.slice(0, start), data.slice(start + text.length)];
    const extraText = (text: string) => (text ? [{ node: getDocument().createTextNode(text) }] : []);
    merged?.remove();
    insertExpected(parent, [...extraText(prefix), ...run, ...extraText(suffix)], insertionPoint);
  };
}

/**
 * Restores the markers among an element's children, if `normalize()` is what removed them. `container` records the
 * element and the children that were rendered into it.
 */
export function unmergeChildren(container: Container): void {
  const expected = expectedChildren(container);
  // An external element is one that JSX did not create, such as a mount target. If none of the expected elements is
  // left there, other code may have emptied it on purpose.
  if (!container.isExternal || hasExpectedElement(container, expected)) unmerge(container.element, expected);
}

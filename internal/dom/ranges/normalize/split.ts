// Undoes `normalize()` in a parent whose expected children are known, by splitting each merged text node into the
// original text nodes and markers. Markers are the empty text nodes around reactive content (see `../items.ts`).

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
  const isOtherText = text ? !merged?.data.startsWith(text) : between.some(isTextLike);
  const isReplaced = !previous && !next && isOtherText;
  if (isReplaced || (text && !merged)) return undefined;
  return () => {
    if (!run.length) return;
    const data = merged?.data ?? "";
    const start = previous ? data.indexOf(text) : data.lastIndexOf(text);
    let end = merged || previous ? (merged ?? previous)!.nextSibling : (next ?? parent.firstChild);
    // A surviving node of the run is about to be moved, so it cannot be the insertion point.
    while (end && run.some(({ node }) => node === end)) end = end.nextSibling;
    const [prefix, suffix] = [data.slice(0, start), data.slice(start + text.length)];
    const extraText = (text: string) => (text ? [{ node: getDocument().createTextNode(text) }] : []);
    merged?.remove();
    insertExpected(parent, [...extraText(prefix), ...run, ...extraText(suffix)], end);
  };
}

/** Restores the markers among a container's children, if `normalize()` is what removed them. */
export function unmergeChildren(container: Container): void {
  const expected = expectedChildren(container);
  if (!container.isExternal || hasExpectedElement(container, expected)) unmerge(container.element, expected);
}

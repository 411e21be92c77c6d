// Undoing `normalize()` where the expected children are known: each merged text is split into those nodes again.

import { getDocument } from "../../document.js";
import { type Container, isText } from "../items.js";
import { expectedParts, hasElementOf, insertParts, type Part, standsForText, textOfParts } from "../recovery.js";

/** Undoes `normalize()`, and moves no element. If more than that has happened to `parts`, it does nothing. */
export function unmerge(parent: Node, parts: Part[]): void {
  const splits: (() => void)[] = [];
  let run: Part[] = [];
  let previous: Node | undefined;
  for (const part of [...parts, undefined]) {
    if (part?.text !== undefined) {
      run.push(part);
      continue;
    }
    const split = planSplit(parent, run, previous, part?.node);
    if (!split) return;
    splits.push(split);
    run = [];
    previous = part?.node;
  }
  for (const split of splits) split();
}

/** Finds what has become of a `run` of texts and markers between two elements, and gives the function that restores it. */
function planSplit(parent: Node, run: Part[], previous?: Node, next?: Node): (() => void) | undefined {
  const between: Node[] = [];
  for (
    let node = previous ? previous.nextSibling : parent.firstChild;
    node !== (next ?? null);
    node = node.nextSibling
  ) {
    if (!node) return undefined;
    between.push(node);
  }
  const text = textOfParts(run);
  // Other code may have put text beside ours. Ours is the nearest to our element.
  if (!previous) between.reverse();
  const merged = between.filter(isText).find((node) => (text ? node.data.includes(text) : node === run[0]?.node));
  // With no element of ours left, text that does not start with ours means that the children were replaced.
  const isOtherText = text ? !merged?.data.startsWith(text) : between.some(standsForText);
  const isReplaced = !previous && !next && isOtherText;
  if (isReplaced || (text && !merged)) return undefined;
  return () => {
    if (!run.length) return;
    const data = merged?.data ?? "";
    const start = previous ? data.indexOf(text) : data.lastIndexOf(text);
    let end = merged || previous ? (merged ?? previous)!.nextSibling : (next ?? parent.firstChild);
    // A marker that is still there is about to be moved.
    while (end && run.some(({ node }) => node === end)) end = end.nextSibling;
    const [lead, rest] = [data.slice(0, start), data.slice(start + text.length)];
    const around = (text: string) => (text ? [{ node: getDocument().createTextNode(text) }] : []);
    merged?.remove();
    insertParts(parent, [...around(lead), ...run, ...around(rest)], end);
  };
}

/** For a range whose markers are gone, if that was the work of `normalize()`. */
export function unmergeChildren(container: Container): void {
  const parts = expectedParts(container);
  if (!container.isExternal || hasElementOf(container, parts)) unmerge(container.element, parts);
}

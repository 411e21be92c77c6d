// Tracks where a component instance is in the DOM, so that hot reload can replace the instance's nodes.
//
// An instance is one rendered use of a component, and a remount renders it again after an edit. A range is the nodes
// between two empty text nodes, called markers. An item is the record of one node or one range, and is stored on its
// first node as `node[ITEM]` (see `dom/ranges/items.ts`).
//
// A component that returns one element, its root, has no markers around it, just as in production. A remount needs
// markers, because the new version may return other nodes. The surrounding list row, mount or fragment already holds
// the root's item, so the first remount turns that same item object into a range:
//
//   before:  row ─▶ item (the root)
//   after:   row ─▶ item (a range) ─▶ the new content
//
// Other code may still hold the old root, for example a component that received it as `children`. So the old root
// becomes an alias for the range: inserting or removing it inserts or removes the range's nodes.

import { collectItems } from "../dom/children.js";
import {
  adoptItems,
  createItem,
  createRange,
  ITEM,
  type Item,
  itemOf,
  type NodeWithItem,
  nodesOf,
  removeItem,
} from "../dom/ranges/items.js";
import { updateRange } from "../dom/ranges/update.js";
import { addCleanup, type Owner } from "../reactive/scope.js";

/** An instance's place in the DOM, which stays the same across remounts. */
export interface InstanceRange {
  /** The item that the surrounding list row, mount or fragment refers to. */
  item: Item;
  /** The node that the instance first returned, if it returned a single node. */
  root?: NodeWithItem & ChildNode;
  /**
   * The item for `root` itself, once `item` has been converted to a range. The component needs it to render `root`
   * again, for example if it received `root` as a child.
   */
  rootItem?: Item;
}

/**
 * The instance ranges that have each node as their root, innermost first. There are several when a component returns
 * another component's result.
 */
const rangesByRoot = new WeakMap<Node, InstanceRange[]>();
/** Maps each root that is no longer rendered to the range for which it is an alias. */
const replacedRoots = new Map<ChildNode, Item>();
let observer: MutationObserver | undefined;

const isSingleNode = (child: unknown): child is ChildNode =>
  child instanceof Node && !(child instanceof DocumentFragment);

/** Returns `child` if it is a single node. Otherwise returns a fragment that holds `child` inside one range. */
export function toSingleNode(child: unknown): Node {
  if (isSingleNode(child)) return child;
  const range = createRange();
  updateRange(range, collectItems(child));
  return range.first.parentNode!;
}

/** Creates the instance range for `node`, which must be a result of `toSingleNode`. */
export function createInstanceRange(node: Node): InstanceRange {
  // The fragment holds one range, so its first child is that range's start marker.
  if (!isSingleNode(node)) return { item: itemOf(node.firstChild!) };
  const instanceRange = { item: itemOf(node), root: node };
  rangesByRoot.set(node, [...(rangesByRoot.get(node) ?? []), instanceRange]);
  return instanceRange;
}

/**
 * Converts the instance's item into a range around its content. The item is changed in place, so that whatever holds it
 * holds the range from then on. Returns a new item for the content.
 */
function convertToRange(instanceRange: InstanceRange, root: Node): Item {
  const { item } = instanceRange;
  // Copy the item to `inner`. The item is already a range if an inner instance with the same root was remounted first.
  const inner = createItem(item.first, item.last);
  if (item.items) adoptItems(inner, item.items);
  if (item.text !== undefined) inner.text = item.text;
  (inner.first as NodeWithItem)[ITEM] = inner;
  // Inner instances with the same root share `item`. They belong inside the new range, so point them at the copy.
  const instanceRanges = rangesByRoot.get(root)!;
  for (const other of instanceRanges.slice(0, instanceRanges.indexOf(instanceRange)))
    if (other.item === item) other.item = inner;

  // Put markers around the content. `createRange` inserts both before the content, so the end marker is then moved.
  // Content that has no parent is instead moved between the markers, which are in a new fragment.
  const nodes = nodesOf(inner);
  const { first, last } = createRange(inner.first.parentNode ?? undefined, inner.first.parentNode && inner.first);
  if (nodes[0]!.parentNode) (inner.last as ChildNode).after(last);
  else (last as ChildNode).before(...nodes);
  // Make `item` the record of the new range, with the copy as its only content.
  Object.assign(item, { first, last, adaptToParent: undefined, text: undefined });
  (first as NodeWithItem)[ITEM] = item;
  adoptItems(item, [inner]);
  return inner;
}

/**
 * Replaces the instance's content with the node that `render` returns, which may reuse nodes that are there already.
 * `render` also returns the scope that owns the new content.
 */
export function replaceContent(instanceRange: InstanceRange, render: () => { node: Node; scope: Owner }): void {
  const { root } = instanceRange;
  if (root) {
    instanceRange.rootItem ??= convertToRange(instanceRange, root);
    // While rendering, `root` must stand for itself and not for the range, in case the component returns it again.
    root[ITEM] = instanceRange.rootItem;
  }
  const { node, scope } = render();
  updateRange(instanceRange.item, collectItems(node));
  // Unless the new content still includes the old root, make that root an alias for the range.
  if (root && !nodesOf(instanceRange.item).some((rendered) => rendered.contains(instanceRange.rootItem!.first)))
    forwardToRange(root, instanceRange.item, scope);
}

/**
 * Makes `root` an alias for `range`, so that even plain DOM calls that insert or remove `root` act on the range. Those
 * calls are forwarded until `scope` is disposed.
 */
function forwardToRange(root: NodeWithItem & ChildNode, range: Item, scope: Owner): void {
  root.parentNode?.removeChild(root);
  root[ITEM] = range;
  root.remove = () => removeItem(range);
  replacedRoots.set(root, range);
  addCleanup(scope, () => {
    replacedRoots.delete(root);
    Reflect.deleteProperty(root, "remove");
  });
  // An insertion by a plain DOM call cannot be intercepted. So watch for an old root to appear, and swap in the range.
  observer ??= new MutationObserver(() => {
    for (const [node, item] of replacedRoots) if (node.parentNode) node.replaceWith(...nodesOf(item));
  });
  observer.observe(document, { childList: true, subtree: true });
}

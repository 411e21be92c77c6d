// An instance's place on the page, which outlasts the nodes that are in it.
//
// A component that gives one element has no markers around it, just as in production. Rows, mounts and fragments hold
// that element's item, so at the first remake the item itself is turned into a range. From then on the old element
// stands for that range, for code that still has it, such as a component that was given it as `children`.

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

export interface InstanceRange {
  /** What those around the instance hold. */
  item: Item;
  /** The node that the instance first gave, if it gave just one. */
  root?: NodeWithItem & ChildNode;
  /** Once `item` has become a range: what `root` is to the component, which may have got it as a child. */
  rootItem?: Item;
}

/** A component may give what another gave. These are the seats of each such node, innermost first. */
const sharers = new WeakMap<Node, InstanceRange[]>();
/** The roots that are no longer shown, and the ranges that they stand for. */
const retired = new Map<ChildNode, Item>();
let observer: MutationObserver | undefined;

const isSingle = (child: unknown): child is ChildNode => child instanceof Node && !(child instanceof DocumentFragment);

/** Any child as one node: itself, or a fragment that holds one range. */
export function enclose(child: unknown): Node {
  if (isSingle(child)) return child;
  const range = createRange();
  updateRange(range, collectItems(child));
  return range.first.parentNode!;
}

/** The seat of an instance whose enclosed result is `node`. */
export function createInstanceRange(node: Node): InstanceRange {
  if (!isSingle(node)) return { item: itemOf(node.firstChild!) };
  const seat = { item: itemOf(node), root: node };
  sharers.set(node, [...(sharers.get(node) ?? []), seat]);
  return seat;
}

/** Makes the seat's item a range around what it was, and gives the item that now stands for that. */
function widen(seat: InstanceRange, root: Node): Item {
  const { item } = seat;
  const inner = createItem(item.first, item.last);
  if (item.items) adoptItems(inner, item.items);
  if (item.text !== undefined) inner.text = item.text;
  (inner.first as NodeWithItem)[ITEM] = inner;
  const seats = sharers.get(root)!;
  for (const other of seats.slice(0, seats.indexOf(seat))) if (other.item === item) other.item = inner;

  const nodes = nodesOf(inner);
  const { first, last } = createRange(inner.first.parentNode ?? undefined, inner.first.parentNode && inner.first);
  if (nodes[0]!.parentNode) (inner.last as ChildNode).after(last);
  else (last as ChildNode).before(...nodes);
  Object.assign(item, { first, last, adaptToParent: undefined, text: undefined });
  (first as NodeWithItem)[ITEM] = item;
  adoptItems(item, [inner]);
  return inner;
}

/** Shows in `seat` what `render` gives, which may take over nodes that are there now. `render` also gives its scope. */
export function refill(seat: InstanceRange, render: () => { node: Node; scope: Owner }): void {
  const { root } = seat;
  if (root) {
    seat.rootItem ??= widen(seat, root);
    root[ITEM] = seat.rootItem;
  }
  const { node, scope } = render();
  updateRange(seat.item, collectItems(node));
  if (root && !nodesOf(seat.item).some((shown) => shown.contains(seat.rootItem!.first))) retire(root, seat.item, scope);
}

/** While `scope` lasts, `root` stands for `range`, even in plain DOM calls that place or remove it. */
function retire(root: NodeWithItem & ChildNode, range: Item, scope: Owner): void {
  root.parentNode?.removeChild(root);
  root[ITEM] = range;
  root.remove = () => removeItem(range);
  retired.set(root, range);
  addCleanup(scope, () => {
    retired.delete(root);
    Reflect.deleteProperty(root, "remove");
  });
  observer ??= new MutationObserver(() => {
    for (const [node, item] of retired) if (node.parentNode) node.replaceWith(...nodesOf(item));
  });
  observer.observe(document, { childList: true, subtree: true });
}

// Putting an instance's new nodes in the place of its old ones.
//
// A component that gives one element has no markers around it, just as in production. So whoever kept that element as
// an end of a span (a row, a mount, an outer instance) is pointed at the new nodes. Other code may still have the very
// first element, as `children` for one; wherever it puts that, the present nodes take its place.

import { nodesOf, type Span, toNode } from "../dom/children.js";
import { addCleanup, type Owner } from "../reactive/scope.js";

/** For each end of an instance, the spans that end there too, innermost first. */
const sharers = new WeakMap<Node, Span[]>();
/** The first element of each instance that has been made again, and the nodes that it has now. */
const retired = new Map<Element, Span>();
let observer: MutationObserver | undefined;

const createMarker = () => document.createComment("");
const isFragment = (node: Node): node is DocumentFragment => node.nodeType === Node.DOCUMENT_FRAGMENT_NODE;

/** Any child as one node, whose ends change only if it is made again. */
export function enclose(child: unknown): Node {
  const node = toNode(child);
  return isFragment(node) ? toNode([createMarker(), node, createMarker()]) : node;
}

/** Gives a fragment ends of its own where it has an instance's, since the library remembers them out of our reach. */
export function anchor(node: Node): Node {
  if (!isFragment(node)) return node;
  if (sharers.has(node.firstChild!)) node.prepend(createMarker());
  if (sharers.has(node.lastChild!)) node.append(createMarker());
  return node;
}

const endsOf = (node: Node): Span =>
  isFragment(node) ? { first: node.firstChild!, last: node.lastChild! } : { first: node, last: node };

function share(node: Node, spans: Span[]): void {
  sharers.set(node, [...new Set([...(sharers.get(node) ?? []), ...spans])]);
}

/** The span of an instance whose enclosed result is `node`. */
export function openSpan(node: Node): Span {
  const span = endsOf(node);
  share(span.first, [span]);
  share(span.last, [span]);
  return span;
}

/** Has `span` follow any instance that it ends with. */
export function watchSpan(span: Span): Span {
  for (const end of [span.first, span.last]) if (sharers.has(end)) share(end, [span]);
  return span;
}

/** Moves the ends of `span` to `next`, and those of the spans around it. A list's row is both a span and an owner. */
function moveEnds(span: Span, next: Span, parent: Owner | undefined): void {
  const old = { ...span };
  const around = new Set([span]);
  for (const end of [old.first, old.last]) {
    const spans = sharers.get(end)!;
    // Those before it are inside it.
    if (spans.includes(span)) for (const outer of spans.splice(spans.indexOf(span))) around.add(outer);
  }
  const owners: Partial<Span>[] = [];
  for (let scope = parent; scope; scope = scope.parent) owners.push(scope as Partial<Span>);
  for (const end of ["first", "last"] as const) {
    share(
      next[end],
      [...around].filter((outer) => outer[end] === old[end]),
    );
    for (const outer of [...around, ...owners]) if (outer[end] === old[end]) outer[end] = next[end];
  }
}

/** Replaces the nodes of `span` with the enclosed result of `render`, which may take some of them over. */
export function replaceSpan(span: Span, parent: Owner | undefined, render: () => Node): void {
  const old = nodesOf(span) as ChildNode[];
  const fence = { first: createMarker(), last: createMarker() };
  if (!old[0]!.parentNode) document.createDocumentFragment().append(...old);
  old[0]!.before(fence.first);
  old.at(-1)!.after(fence.last);
  const select = fence.first.parentElement?.closest("select");
  const chosen = new Set(Array.from(select?.selectedOptions ?? [], (option) => option.value));

  const next = endsOf(render());
  const nodes = nodesOf(next);
  // They stay siblings, so that a live range among them, given as `children`, can be shown again.
  const discarded = document.createDocumentFragment();
  for (const node of nodesOf(fence).slice(1, -1)) discarded.append(node);
  for (const node of nodes) fence.last.before(node);
  fence.first.remove();
  fence.last.remove();
  moveEnds(span, next, parent);
  for (const option of select?.options ?? []) option.selected = chosen.has(option.value);
}

/** While `scope` lasts, `element` stands for the nodes of `span`. */
export function retire(element: Element, span: Span, scope: Owner): void {
  // It came in as `children`, and is still in use.
  if (nodesOf(span).some((node) => node.contains(element))) return;
  if (!retired.has(element) && !element.isConnected) element.parentNode?.removeChild(element);
  retired.set(element, span);
  element.remove = () => document.createDocumentFragment().append(...nodesOf(span));
  addCleanup(scope, () => {
    retired.delete(element);
    Reflect.deleteProperty(element, "remove");
  });
  observer ??= new MutationObserver(replaceRetired);
  observer.observe(document, { childList: true, subtree: true });
}

export function replaceRetired(): void {
  for (const [element, span] of retired) if (element.parentNode) element.replaceWith(...nodesOf(span));
}

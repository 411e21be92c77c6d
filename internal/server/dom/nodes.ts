// The nodes of the minimal DOM that `renderToString` uses. They implement only the parts of the standard DOM that JSX,
// reactive children and lists need.

export const ELEMENT = 1;
export const TEXT = 3;
export const FRAGMENT = 11;

export abstract class ServerNode {
  declare parentNode: ServerParent | null;
  declare previousSibling: ServerNode | null;
  declare nextSibling: ServerNode | null;
  abstract get nodeType(): number;
  abstract get textContent(): string;

  constructor() {
    this.parentNode = this.previousSibling = this.nextSibling = null;
  }

  remove(): void {
    this.parentNode?.removeChild(this);
  }

  replaceWith(node: ServerNode): void {
    this.parentNode?.insertBefore(node, this);
    this.remove();
  }
}

export class ServerText extends ServerNode {
  declare data: string;

  constructor(data: string) {
    super();
    this.data = data;
  }

  get nodeType(): number {
    return TEXT;
  }

  get nodeName(): string {
    return "#text";
  }

  get textContent(): string {
    return this.data;
  }

  get nodeValue(): string {
    return this.data;
  }

  set nodeValue(data: string) {
    this.data = data;
  }
}

/** A document fragment, and the base class of elements. The children form a linked list from `head` to `tail`. */
export class ServerParent extends ServerNode {
  declare head: ServerNode | null;
  declare tail: ServerNode | null;
  /**
   * The text content, when that is the only child. A text node is created for it only on demand. Most elements contain
   * only text, and never need the node.
   */
  declare text: string;

  constructor() {
    super();
    this.head = this.tail = null;
    this.text = "";
  }

  get nodeType(): number {
    return FRAGMENT;
  }

  get firstChild(): ServerNode | null {
    if (this.text) this.makeTextNode();
    return this.head;
  }

  get childNodes(): ServerNode[] {
    const nodes = [];
    for (let node = this.firstChild; node; node = node.nextSibling) nodes.push(node);
    return nodes;
  }

  get lastElementChild(): ServerNode | null {
    let node = this.tail;
    while (node && node.nodeType !== ELEMENT) node = node.previousSibling;
    return node;
  }

  get textContent(): string {
    let text = this.text;
    for (let node = this.head; node; node = node.nextSibling) text += node.textContent;
    return text;
  }

  set textContent(text: unknown) {
    while (this.head) this.removeChild(this.head);
    this.text = typeof text === "string" ? text : String(text ?? "");
  }

  /** Converts `text` to a real child node. */
  makeTextNode(): void {
    const node = new ServerText(this.text);
    this.text = "";
    this.insertBefore(node, null);
  }

  appendChild(node: ServerNode): ServerNode {
    return this.insertBefore(node, null);
  }

  insertBefore(node: ServerNode, before: ServerNode | null): ServerNode {
    if (!(node instanceof ServerNode)) {
      throw new TypeError(
        "renderToString(): got a node of the page's own DOM; make it inside the function that is rendered",
      );
    }
    if (node === before) return node;
    if (this.text) this.makeTextNode();
    node.parentNode?.removeChild(node);
    const previous = before ? before.previousSibling : this.tail;
    node.parentNode = this;
    node.previousSibling = previous;
    node.nextSibling = before;
    if (previous) previous.nextSibling = node;
    else this.head = node;
    if (before) before.previousSibling = node;
    else this.tail = node;
    return node;
  }

  removeChild(node: ServerNode): ServerNode {
    const { previousSibling: previous, nextSibling: next } = node;
    if (previous) previous.nextSibling = next;
    else this.head = next;
    if (next) next.previousSibling = previous;
    else this.tail = previous;
    node.parentNode = node.previousSibling = node.nextSibling = null;
    return node;
  }

  replaceChildren(...nodes: ServerNode[]): void {
    this.textContent = "";
    for (const node of nodes) this.appendChild(node);
  }

  /** No events are dispatched on the server, so listeners are ignored. */
  addEventListener(): void {}
  removeEventListener(): void {}
}

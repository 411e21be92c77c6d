// The nodes of the server's DOM: as much of the standard's tree as JSX, ranges and lists use.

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

/** A fragment, and what an element has of one. */
export class ServerParent extends ServerNode {
  declare head: ServerNode | null;
  declare tail: ServerNode | null;
  /** Its one text, until something asks for that as a node. Most elements have nothing else, and nothing ever does. */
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

  /** Nothing ever happens to these nodes. */
  addEventListener(): void {}
  removeEventListener(): void {}
}

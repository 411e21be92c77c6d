// The elements of the minimal DOM that `renderToString` uses. Form controls store their state, such as `value` and
// `checked`, in attributes or text, so that the state appears in the HTML.

import { cachedByName } from "../../base/cached.js";
import { describe } from "../../base/errors.js";
import { escapeText } from "../escapes.js";
import { ELEMENT, type ServerNode, ServerParent } from "./nodes.js";
import { ServerStyle } from "./style.js";
import { asciiLower, HTML, type Tag } from "./tags.js";

/** Returns an attribute name in lower case, or "" if it has a character that would end the tag or start a value. */
const htmlName = cachedByName((name) => (/^[^\s"'<>/=\p{Cc}]+$/u.test(name) ? asciiLower(name) : ""));

/** An element that implements only the DOM members that JSX uses. */
export class ServerElement extends ServerParent {
  /** These fields are private because a `prop:` prop can overwrite any public property. */
  readonly #tag: Tag;
  #style: ServerStyle | undefined;
  /** A flat list of pairs: `[name, value, name, value, …]`. */
  #attributes: string[] | undefined;
  #markup = "";

  constructor(tag: Tag) {
    super();
    this.#tag = tag;
  }

  override get nodeType(): number {
    return ELEMENT;
  }

  get tag(): Tag {
    return this.#tag;
  }

  get localName(): string {
    return this.#tag.name;
  }

  get nodeName(): string {
    return this.#tag.name.toUpperCase();
  }

  get namespaceURI(): string {
    return this.#tag.namespace;
  }

  /** The attributes to serialize, as a flat list of names and values. Includes `style` if any style is set. */
  get attributeList(): string[] | undefined {
    const style = this.#style?.toString();
    if (style) this.setAttribute("style", style);
    return this.#attributes;
  }

  get style(): ServerStyle {
    this.#style ??= new ServerStyle();
    return this.#style;
  }

  get innerHTML(): string {
    return this.#markup;
  }

  set innerHTML(markup: unknown) {
    this.replaceChildren();
    this.#markup = String(markup ?? "");
  }

  override replaceChildren(...nodes: ServerNode[]): void {
    this.#markup = "";
    super.replaceChildren(...nodes);
  }

  set innerText(text: unknown) {
    const lines = String(text).split(/\r\n|[\r\n]/);
    this.replaceChildren();
    this.#markup = lines.map(escapeText).join("<br>");
  }

  set className(text: unknown) {
    this.setAttribute("class", text);
  }

  #indexOf(name: string): number {
    const attributes = this.#attributes;
    if (attributes)
      for (let index = 0; index < attributes.length; index += 2) if (attributes[index] === name) return index;
    return -1;
  }

  getAttribute(name: string): string | null {
    const index = this.#indexOf(name);
    return index < 0 ? null : this.#attributes![index + 1]!;
  }

  hasAttribute(name: string): boolean {
    return this.#indexOf(name) >= 0;
  }

  setAttribute(rawName: string, value: unknown): void {
    const lower = htmlName(rawName);
    if (!lower) {
      console.warn(
        `renderToString(): dropped the attribute ${describe(rawName)}, whose name cannot be written as HTML`,
      );
      return;
    }
    const name = this.#tag.namespace === HTML ? lower : rawName;
    const text = typeof value === "string" ? value : String(value);
    const index = this.#indexOf(name);
    if (index >= 0) this.#attributes![index + 1] = text;
    else if (this.#attributes) this.#attributes.push(name, text);
    else this.#attributes = [name, text];
  }

  setAttributeNS(_namespace: string, name: string, value: unknown): void {
    this.setAttribute(name, value);
  }

  removeAttribute(name: string): void {
    const index = this.#indexOf(this.#tag.namespace === HTML ? htmlName(name) : name);
    if (index >= 0) this.#attributes!.splice(index, 2);
  }

  toggleAttribute(name: string, isOn: boolean): void {
    if (isOn) this.setAttribute(name, "");
    else this.removeAttribute(name);
  }

  cloneNode(): ServerElement {
    const copy = createElement(this.#tag);
    copy.#attributes = this.#attributes?.slice();
    return copy;
  }

  /** Supports only a tag name as the selector, which is all that the library passes. */
  closest(name: string): ServerElement | null {
    if (this.localName === name) return this;
    return this.parentNode instanceof ServerElement ? this.parentNode.closest(name) : null;
  }

  /** The library only tests `:focus`, and nothing has focus on the server. */
  matches(): boolean {
    return false;
  }

  /** A stub for `HTMLDialogElement.close`. */
  close(): void {}
}

class ServerTemplate extends ServerElement {
  readonly content = new ServerParent();
}

/** A textarea or output, whose value is its text content. */
class ServerTextControl extends ServerElement {
  get value(): string {
    return this.textContent;
  }

  set value(text: unknown) {
    this.textContent = text;
  }
}

/** An element whose `value` property reflects its `value` attribute, such as a button or a progress bar. */
class ServerValueElement extends ServerElement {
  get value(): string {
    return this.getAttribute("value") ?? "";
  }

  set value(value: unknown) {
    // An object is meant for a custom element's property, and has no attribute form.
    if (value == null || Object(value) === value) this.removeAttribute("value");
    else this.setAttribute("value", value);
  }

  /** Omits the value of a password or file input, because HTML gets cached, logged and saved, unlike input state. */
  override get attributeList(): string[] | undefined {
    if (/^(password|file)$/i.test(this.getAttribute("type") ?? "")) this.removeAttribute("value");
    return super.attributeList;
  }
}

class ServerCustomElement extends ServerValueElement {
  set checked(isOn: unknown) {
    this.toggleAttribute("checked", !!isOn);
  }

  set selected(isOn: unknown) {
    this.toggleAttribute("selected", !!isOn);
  }
}

class ServerInput extends ServerValueElement {
  get type(): string {
    return asciiLower(this.getAttribute("type") ?? "text");
  }

  override get value(): string {
    return this.getAttribute("value") ?? (/^(checkbox|radio)$/.test(this.type) ? "on" : "");
  }

  override set value(text: unknown) {
    this.setAttribute("value", text ?? "");
  }

  get checked(): boolean {
    return this.hasAttribute("checked");
  }

  set checked(isOn: unknown) {
    this.toggleAttribute("checked", !!isOn);
  }
}

class ServerOption extends ServerElement {
  get value(): string {
    return this.getAttribute("value") ?? this.textContent.replace(/[\t\n\f\r ]+/g, " ").replace(/^ | $/g, "");
  }

  set value(text: unknown) {
    this.setAttribute("value", text);
  }

  get selected(): boolean {
    return this.hasAttribute("selected");
  }

  set selected(isOn: unknown) {
    this.toggleAttribute("selected", !!isOn);
  }
}

function optionsIn(parent: ServerParent): ServerOption[] {
  return parent.childNodes.flatMap((node) =>
    node instanceof ServerOption ? node : node instanceof ServerParent ? optionsIn(node) : [],
  );
}

class ServerSelect extends ServerElement {
  get multiple(): boolean {
    return this.hasAttribute("multiple");
  }

  get options(): ServerOption[] {
    return optionsIn(this);
  }

  set value(text: unknown) {
    this.selectedIndex = this.options.findIndex(({ value }) => value === String(text));
  }

  set selectedIndex(chosen: number) {
    for (const [index, option] of this.options.entries()) option.selected = index === chosen;
  }
}

const CLASSES_BY_TAG = new Map<string, new (tag: Tag) => ServerElement>(
  Object.entries({
    template: ServerTemplate,
    textarea: ServerTextControl,
    output: ServerTextControl,
    input: ServerInput,
    option: ServerOption,
    select: ServerSelect,
    button: ServerValueElement,
    progress: ServerValueElement,
    meter: ServerValueElement,
    data: ServerValueElement,
    li: ServerValueElement,
  }),
);

const classFor = cachedByName(
  (name) => CLASSES_BY_TAG.get(name) ?? (name.includes("-") ? ServerCustomElement : ServerElement),
);

/** Creates an element of the class that implements `tag`. */
export function createElement(tag: Tag): ServerElement {
  return new (classFor(tag.name))(tag);
}

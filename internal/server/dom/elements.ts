// The elements of the server's DOM. A control keeps its state in the attributes that markup has for it.

import { cachedByName } from "../../base/cached.js";
import { describe } from "../../base/errors.js";
import { escapeText } from "../escapes.js";
import { ELEMENT, type ServerNode, ServerParent } from "./nodes.js";
import { ServerStyle } from "./style.js";
import { asciiLower, HTML, type Tag } from "./tags.js";

/** As HTML spells it, or "" for a name that would end the tag or start a value. */
const htmlName = cachedByName((name) => (/^[^\s"'<>/=\p{Cc}]+$/u.test(name) ? asciiLower(name) : ""));

export class ServerElement extends ServerParent {
  /** Private, since `prop:` can set any other property. */
  readonly #tag: Tag;
  #style: ServerStyle | undefined;
  /** Names and values, in turn. */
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

  /** With `style`, if it has one. */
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
    if (attributes) for (let at = 0; at < attributes.length; at += 2) if (attributes[at] === name) return at;
    return -1;
  }

  getAttribute(name: string): string | null {
    const at = this.#indexOf(name);
    return at < 0 ? null : this.#attributes![at + 1]!;
  }

  hasAttribute(name: string): boolean {
    return this.#indexOf(name) >= 0;
  }

  setAttribute(given: string, value: unknown): void {
    const lower = htmlName(given);
    if (!lower) {
      console.warn(`renderToString(): dropped the attribute ${describe(given)}, whose name cannot be written as HTML`);
      return;
    }
    const name = this.#tag.namespace === HTML ? lower : given;
    const text = typeof value === "string" ? value : String(value);
    const at = this.#indexOf(name);
    if (at >= 0) this.#attributes![at + 1] = text;
    else if (this.#attributes) this.#attributes.push(name, text);
    else this.#attributes = [name, text];
  }

  setAttributeNS(_namespace: string, name: string, value: unknown): void {
    this.setAttribute(name, value);
  }

  removeAttribute(name: string): void {
    const at = this.#indexOf(this.#tag.namespace === HTML ? htmlName(name) : name);
    if (at >= 0) this.#attributes!.splice(at, 2);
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

  /** All that is ever asked for is a tag. */
  closest(name: string): ServerElement | null {
    if (this.localName === name) return this;
    return this.parentNode instanceof ServerElement ? this.parentNode.closest(name) : null;
  }

  /** All that is ever asked for is `:focus`. */
  matches(): boolean {
    return false;
  }

  /** Of a dialog. */
  close(): void {}
}

class ServerTemplate extends ServerElement {
  readonly content = new ServerParent();
}

/** A textarea, or an output. */
class ServerTextControl extends ServerElement {
  get value(): string {
    return this.textContent;
  }

  set value(text: unknown) {
    this.textContent = text;
  }
}

/** A button, a progress bar and the like. */
class ServerValued extends ServerElement {
  get value(): string {
    return this.getAttribute("value") ?? "";
  }

  set value(value: unknown) {
    // An object is for a custom element's property alone.
    if (value == null || Object(value) === value) this.removeAttribute("value");
    else this.setAttribute("value", value);
  }

  /** Markup is cached, logged and saved in ways that a control's state is not. */
  override get attributeList(): string[] | undefined {
    if (/^(password|file)$/i.test(this.getAttribute("type") ?? "")) this.removeAttribute("value");
    return super.attributeList;
  }
}

class ServerCustom extends ServerValued {
  set checked(isOn: unknown) {
    this.toggleAttribute("checked", !!isOn);
  }

  set selected(isOn: unknown) {
    this.toggleAttribute("selected", !!isOn);
  }
}

class ServerInput extends ServerValued {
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

const KINDS = new Map<string, new (tag: Tag) => ServerElement>(
  Object.entries({
    template: ServerTemplate,
    textarea: ServerTextControl,
    output: ServerTextControl,
    input: ServerInput,
    option: ServerOption,
    select: ServerSelect,
    button: ServerValued,
    progress: ServerValued,
    meter: ServerValued,
    data: ServerValued,
    li: ServerValued,
  }),
);

const kindOf = cachedByName((name) => KINDS.get(name) ?? (name.includes("-") ? ServerCustom : ServerElement));

export function createElement(tag: Tag): ServerElement {
  return new (kindOf(tag.name))(tag);
}

// Props: what each name means, and the order in which they take effect.

import { expectFunction } from "../base/errors.js";
import { owner, within } from "../reactive/scope.js";
import { attribute, drop, property, setClass, setMarkup, setStyle } from "./attributes.js";
import { follow, type Setter } from "./binding.js";
import { append, textOf } from "./children.js";
import { bind, setValue } from "./forms.js";

export type Props = Record<string, unknown>;

type Apply = (element: Element, value: unknown) => unknown;
/** Props take effect by stage, whatever order they are written in. Children come after ATTRIBUTE. */
type Rule = [stage: number, apply: Apply];

const ATTRIBUTE = 0;
/** After `min` and `max`, from which a range takes its default. */
const TYPE = 1;
const PROPERTY = 2;
/** A select needs its options, and a range its limits, before a value means anything. */
const STATE = 3;
/** Before listeners, so that they find the signal written. */
const BINDING = 4;
const LISTENER = 5;
const REF = 6;

/** Each name is worked out once. */
const rules = new Map<string, Rule>();

const ruleFor = (name: string) => rules.get(name) ?? rules.set(name, createRule(name)).get(name)!;

/** The children among `props` go into `content`, and without it are left out. */
export function applyProps(element: Element, props: Props, content?: Node): void {
  const later: string[] = [];
  for (const name in props) {
    if (name === "children" || name === "key" || props[name] === undefined) continue;
    const rule = ruleFor(name);
    if (rule[0] === ATTRIBUTE) rule[1](element, props[name]);
    else later.push(name);
  }
  if (content) {
    const text = textOf(props["children"]);
    // Faster than appending, as no script object is made for the text node.
    if (text) content.textContent = text;
    else append(content, props["children"]);
  }
  if (later.length > 1) later.sort((a, b) => ruleFor(a)[0] - ruleFor(b)[0]);
  for (const name of later) ruleFor(name)[1](element, props[name]);
}

function createRule(name: string): Rule {
  const [, prefix, key = ""] = /^(on:|bind:|prop:|attr:|on|)(.*)/is.exec(name)!;
  if (/^on/i.test(name)) return [LISTENER, listen(name, prefix === "on:" ? key : key.toLowerCase())];
  if (prefix === "bind:") return [BINDING, (element, signal) => bind(element, key, signal)];
  if (prefix === "prop:") return [PROPERTY, live(property(key))];
  if (prefix) return [ATTRIBUTE, live(attribute(key))];
  if (name === "ref") return [REF, callRef];
  if (name === "value") return [STATE, (element, value) => setValue(element, value, live(attribute(name)))];
  if (name === "innerHTML") return [STATE, live(setMarkup)];
  if (/^(checked|selected|indeterminate|muted)$/.test(name)) return [STATE, live(property(name))];
  if (name === "class" || name === "className") return [ATTRIBUTE, live(setClass)];
  if (name === "style") return [ATTRIBUTE, live(setStyle)];
  return [name === "type" ? TYPE : ATTRIBUTE, live(attribute(name === "htmlFor" ? "for" : name, property(name)))];
}

/** An object may hold live values, so it gets a binding too. One that reads nothing is dropped at once. */
function live(set: Setter<Element>): Apply {
  return (element, value) => (textOf(value) === undefined ? follow(value, element, set) : set(element, value));
}

function listen(name: string, type: string): Apply {
  return (element, listener) => {
    const isObject = (listener as EventListenerObject | null)?.handleEvent;
    if (isObject || typeof listener === "function") {
      element.addEventListener(type, listener as EventListener, isObject && (listener as AddEventListenerOptions));
    } else if (element.localName.includes("-") && !(name in HTMLElement.prototype)) {
      // A custom element's own prop, such as `online`. As a property, text cannot become a handler.
      live(property(name))(element, listener);
    } else if (listener) drop(name, listener);
  };
}

function callRef(element: Element, ref: unknown): void {
  if (!ref) return;
  expectFunction("ref", ref);
  within(owner, ref as (element: Element) => void, element);
}

// Props: what each name means, and the order in which they take effect.

import { cachedByName } from "../../base/cached.js";
import { expectFunction } from "../../base/errors.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import { isLive } from "../../reactive/values.js";
import { dev } from "../dev.js";
import { serverDocument } from "../document.js";
import { bind, setChecked, setValue } from "../forms/props.js";
import { textOf } from "../text.js";
import { attributeSetter, isCustom, propertySetter, setInnerHtml, warnOfDropped } from "./attributes.js";
import { bindProp, type Setter } from "./binding.js";
import { setClass, setStyle } from "./styles.js";

export type Props = Record<string, unknown>;

type Apply = (element: Element, value: unknown) => unknown;

/** Props take effect by stage, whatever order they are written in. Children come after ATTRIBUTE. */
interface Rule {
  name: string;
  stage: number;
  apply: Apply;
}

const ATTRIBUTE = 0;
/** After `min` and `max`, from which a range takes its default; and `className` after `class`, which it joins. */
const LATE_ATTRIBUTE = 1;
const PROPERTY = 2;
/** A select needs its options, and a range its limits, before a value means anything. */
const STATE = 3;
/** Before listeners, so that they find the signal written. */
const BINDING = 4;
const LISTENER = 5;
const REF = 6;

const ruleFor = /* @__PURE__ */ cachedByName(createRule);

const byStage = (a: Rule, b: Rule) => a.stage - b.stage;

/** The children among `props` go to `fill`, and without it are left out. */
export function applyProps(element: Element, props: Props, isHtml: boolean, fill?: Apply): void {
  let children: unknown;
  let later: Rule[] | undefined;
  for (const name in props) {
    const value = props[name];
    if (name === "children") children = value;
    // The commonest prop of all. The property is the faster way, but only HTML's can be set.
    else if (name === "class" && isHtml && typeof value === "string" && value) {
      element.className = value;
    } else if (value === undefined ? name === "value" && element.localName === "option" : name !== "key") {
      const rule = ruleFor(name);
      if (rule.stage === ATTRIBUTE) rule.apply(element, value);
      else if (later) later.push(rule);
      else later = [rule];
    }
  }
  if (children !== undefined) fill?.(element, children);
  dev?.checkControlName(element, props);
  if (!later) return;
  if (later.length > 1) later.sort(byStage);
  for (const { name, apply } of later) apply(element, props[name]);
}

function createRule(name: string): Rule {
  dev?.checkPropName(name);
  const rule = (stage: number, apply: Apply) => ({ name, stage, apply });
  const [, prefix, key = ""] = /^(on:|bind:|prop:|attr:|on|)(.*)/is.exec(name)!;
  if (/^on/i.test(name)) return rule(LISTENER, listen(name, prefix === "on:" ? key : key.toLowerCase()));
  if (prefix === "bind:") return rule(BINDING, (element, signal) => bind(element, key, signal));
  if (prefix === "prop:") return rule(PROPERTY, live(propertySetter(key)));
  if (prefix) return rule(ATTRIBUTE, live(attributeSetter(key)));
  switch (name) {
    case "ref":
      return rule(REF, callRef);
    case "class":
      return rule(ATTRIBUTE, live(setClass));
    case "className":
      return rule(LATE_ATTRIBUTE, live(setClass));
    case "style":
      return rule(ATTRIBUTE, live(setStyle));
    case "innerHTML":
      return rule(STATE, live(setInnerHtml));
    case "value": {
      const asAttribute = live(attributeSetter(name));
      return rule(STATE, (element, value) => setValue(element, value, asAttribute));
    }
    case "checked":
    case "selected":
    case "muted":
    case "indeterminate":
      return rule(STATE, flag(name));
  }
  const set = attributeSetter(name === "htmlFor" ? "for" : name, propertySetter(name));
  return rule(name === "type" ? LATE_ATTRIBUTE : ATTRIBUTE, live(set));
}

/** An object may hold live values, so it gets a binding too. One that reads nothing is dropped at once. */
function live(set: Setter<Element>): Apply {
  return (element, value) => (textOf(value) === undefined ? bindProp(value, element, set) : set(element, value));
}

/** Live state that is on or off. As in HTML, what it starts with is also its default. */
function flag(name: string): Apply {
  const asProperty = live(propertySetter(name));
  return (element, value) => {
    if (name === "checked" && isLive(value) && element.localName === "input") {
      setChecked(element, value);
      return;
    }
    // As in markup, a constant with no text is on.
    asProperty(element, value === "" || value);
    const hasDefault = name !== "indeterminate" && !isCustom(element);
    if (hasDefault && Reflect.get(element, name)) element.setAttribute(name, "");
  };
}

/** An effect may set a handler off, as `input.focus()` does. It must neither depend on what that reads nor own what it makes. */
function callHandler(this: EventListenerOrEventListenerObject, event: Event): void {
  runWithOwner(undefined, () =>
    "handleEvent" in this ? this.handleEvent(event) : this.call(event.currentTarget, event),
  );
}

function listen(name: string, type: string): Apply {
  return (element, handler) => {
    if (typeof handler === "function") element.addEventListener(type, callHandler.bind(handler as EventListener));
    else if ((handler as Partial<EventListenerObject> | null)?.handleEvent) {
      element.addEventListener(type, callHandler.bind(handler as EventListener), handler as AddEventListenerOptions);
    } else if (isCustom(element) && (serverDocument || !(name in HTMLElement.prototype))) {
      // A custom element's own prop, such as `online`. As a property, text cannot become a handler.
      if (!serverDocument) live(propertySetter(name))(element, handler);
    } else if (handler) warnOfDropped(name, handler);
  };
}

function callRef(element: Element, ref: unknown): void {
  if (!ref || serverDocument) return;
  expectFunction("ref", ref);
  runWithOwner(owner, ref as (element: Element) => void, element);
}

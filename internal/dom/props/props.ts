// Applies JSX props to an element. Each prop name maps to a cached rule, which says how and when to apply the prop.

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

type ApplyProp = (element: Element, value: unknown) => unknown;

/**
 * How to apply the prop `name`. Props are applied in order of `stage`, whatever their order in the JSX. Children are
 * inserted after the `ATTRIBUTE` stage.
 */
interface PropRule {
  name: string;
  stage: number;
  apply: ApplyProp;
}

const ATTRIBUTE = 0;
/**
 * For `type`, which must come after `min` and `max` because a range input computes its default from them. Also for
 * `className`, which must come after `class` because it adds to the same attribute.
 */
const LATE_ATTRIBUTE = 1;
const PROPERTY = 2;
/** For `value`, `checked` and similar state. A select needs its options first, and a range input needs its limits. */
const STATE = 3;
/** For `bind:` props. They come before listeners, so that a handler sees the signal's updated value. */
const BINDING = 4;
const LISTENER = 5;
const REF = 6;

const ruleFor = /* @__PURE__ */ cachedByName(createRule);

const byStage = (a: PropRule, b: PropRule) => a.stage - b.stage;

/** `key` and undefined props are skipped, except that `undefined` is a valid `value` for an option. */
function isSkipped(element: Element, name: string, value: unknown): boolean {
  if (value !== undefined) return name === "key";
  return name !== "value" || element.localName !== "option";
}

/** Applies `props` to `element`. Passes `props.children` to `setChildren`, or ignores them if that is omitted. */
export function applyProps(element: Element, props: Props, isHtml: boolean, setChildren?: ApplyProp): void {
  let children: unknown;
  let deferred: PropRule[] | undefined;
  for (const name in props) {
    const value = props[name];
    if (name === "children") {
      children = value;
    } else if (name === "class" && isHtml && typeof value === "string" && value) {
      // A fast path for the most common prop. `className` is faster than the attribute, but is writable only in HTML.
      element.className = value;
    } else if (!isSkipped(element, name, value)) {
      const rule = ruleFor(name);
      if (rule.stage === ATTRIBUTE) rule.apply(element, value);
      else if (deferred) deferred.push(rule);
      else deferred = [rule];
    }
  }
  if (children !== undefined) setChildren?.(element, children);
  dev?.checkControlName(element, props);
  if (!deferred) return;
  if (deferred.length > 1) deferred.sort(byStage);
  for (const { name, apply } of deferred) apply(element, props[name]);
}

function createRule(name: string): PropRule {
  dev?.checkPropName(name);
  const rule = (stage: number, apply: ApplyProp) => ({ name, stage, apply });
  const [, prefix, key = ""] = /^(on:|bind:|prop:|attr:|on|)(.*)/is.exec(name)!;
  if (/^on/i.test(name)) return rule(LISTENER, eventListener(name, prefix === "on:" ? key : key.toLowerCase()));
  if (prefix === "bind:") return rule(BINDING, (element, signal) => bind(element, key, signal));
  if (prefix === "prop:") return rule(PROPERTY, reactive(propertySetter(key)));
  if (prefix) return rule(ATTRIBUTE, reactive(attributeSetter(key)));
  switch (name) {
    case "ref":
      return rule(REF, callRef);
    case "class":
      return rule(ATTRIBUTE, reactive(setClass));
    case "className":
      return rule(LATE_ATTRIBUTE, reactive(setClass));
    case "style":
      return rule(ATTRIBUTE, reactive(setStyle));
    case "innerHTML":
      return rule(STATE, reactive(setInnerHtml));
    case "value": {
      const asAttribute = reactive(attributeSetter(name));
      return rule(STATE, (element, value) => setValue(element, value, asAttribute));
    }
    case "checked":
    case "selected":
    case "muted":
    case "indeterminate":
      return rule(STATE, booleanState(name));
  }
  const set = attributeSetter(name === "htmlFor" ? "for" : name, propertySetter(name));
  return rule(name === "type" ? LATE_ATTRIBUTE : ATTRIBUTE, reactive(set));
}

/**
 * Wraps a setter so that it accepts signals and functions. A primitive is written directly. An object gets an effect
 * too, because it may contain signals. An effect that reads no signal is discarded after its first run.
 */
function reactive(set: Setter<Element>): ApplyProp {
  // `textOf` returns `undefined` only for an object or a function.
  return (element, value) => (textOf(value) === undefined ? bindProp(value, element, set) : set(element, value));
}

/** Handles `checked`, `selected`, `muted` and `indeterminate`. As in HTML, the initial value is also the default. */
function booleanState(name: string): ApplyProp {
  const asProperty = reactive(propertySetter(name));
  return (element, value) => {
    if (name === "checked" && isLive(value) && element.localName === "input") {
      setChecked(element, value);
      return;
    }
    // As in HTML markup, a constant empty string means `true`.
    asProperty(element, value === "" || value);
    const hasDefault = name !== "indeterminate" && !isCustom(element);
    if (hasDefault && Reflect.get(element, name)) element.setAttribute(name, "");
  };
}

/**
 * Calls an event handler untracked and with no owner. An effect can trigger a handler synchronously, for example with
 * `input.focus()`. That effect must not subscribe to what the handler reads, or own what the handler creates.
 */
function callHandler(this: EventListenerOrEventListenerObject, event: Event): void {
  runWithOwner(undefined, () =>
    "handleEvent" in this ? this.handleEvent(event) : this.call(event.currentTarget, event),
  );
}

function eventListener(name: string, type: string): ApplyProp {
  return (element, handler) => {
    if (typeof handler === "function") element.addEventListener(type, callHandler.bind(handler as EventListener));
    else if ((handler as Partial<EventListenerObject> | null)?.handleEvent) {
      element.addEventListener(type, callHandler.bind(handler as EventListener), handler as AddEventListenerOptions);
    } else if (isCustom(element) && (serverDocument || !(name in HTMLElement.prototype))) {
      // This is a custom element's own prop that happens to start with "on", such as `online`. Set it as a property,
      // because text in a property cannot become an inline handler.
      if (!serverDocument) reactive(propertySetter(name))(element, handler);
    } else if (handler) warnOfDropped(name, handler);
  };
}

function callRef(element: Element, ref: unknown): void {
  if (!ref || serverDocument) return;
  expectFunction("ref", ref);
  runWithOwner(owner, ref as (element: Element) => void, element);
}

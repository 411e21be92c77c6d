// Writing one value to an element, as an attribute or a property. Text never becomes code here.

import { describe } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import { serverDocument } from "../document.js";
import { creatorScopes, onControlChanged } from "../hooks.js";
import type { Setter } from "./binding.js";

/** With `to`, `from`, `by` and `values`, an SVG animation can write to `href`. */
const URL_NAMES = /^((xlink:)?href|src(set)?|(form)?action|data|poster|cite|ping|to|from|by|values)$/i;
const TRUE_OR_FALSE = /^(aria-|(draggable|spellcheck|contenteditable|writingsuggestions)$)/i;
/** The same in SVG and MathML. A custom element may have a plain flag with one of these names. */
const FOREIGN_TRUE_OR_FALSE =
  /^(accent(under)?|displaystyle|externalResourcesRequired|fence|focusable|largeop|movablelimits|preserveAlpha|separator|stretchy|symmetric)$/;
const ON_OR_OFF = /^auto(capitalize|complete|correct)$/i;
const NAMESPACES = new Map([
  ["xlink:", "http://www.w3.org/1999/xlink"],
  ["xml:", "http://www.w3.org/XML/1998/namespace"],
]);

export const isCustom = (element: Element): boolean => element.localName.includes("-") || element.hasAttribute("is");

export function warnOfDropped(name: string, value: unknown): true {
  console.warn(`jsx(): dropped ${name}=${describe(value)}; text is never run as code, so pass a function as a handler`);
  return true;
}

/** A URL parser skips leading control characters and spaces, and tabs and newlines anywhere. `values` is a list. */
function isScriptUrl(name: string, value: unknown): boolean {
  const url = String(value).replace(/[\0- ]/g, "");
  return (/values/i.test(name) ? /(^|;)javascript:/i : /^javascript:/i).test(url);
}

/** How the standards spell a boolean for this attribute. Nothing where it is left out. */
function spellBoolean(element: Element, name: string, value: boolean): string | undefined {
  if (TRUE_OR_FALSE.test(name) || (FOREIGN_TRUE_OR_FALSE.test(name) && !isCustom(element))) return String(value);
  if (name === "translate") return value ? "yes" : "no";
  if (ON_OR_OFF.test(name) && (name !== "autocomplete" || !isCustom(element))) return value ? "on" : "off";
  return value ? (name.startsWith("data-") ? "true" : "") : undefined;
}

/** `asProperty` takes the objects that are given to a custom element. */
export function attributeSetter(name: string, asProperty?: Setter<Element>): Setter<Element> {
  const isHandler = /^on/i.test(name);
  const isUrl = URL_NAMES.test(name);
  const namespace = NAMESPACES.get(name.slice(0, name.indexOf(":") + 1));
  const shapesValue = /^(value|name|type|min|max|step|multiple)$/.test(name);
  return (element, value, previous) => {
    // Once a property, always a property: `previous` stays an object.
    if (asProperty && (constructorOf(value) || constructorOf(previous)) && isCustom(element)) {
      if (!constructorOf(previous)) element.removeAttribute(name);
      asProperty(element, value);
      return {};
    }
    if (value === previous && !constructorOf(value)) return value;
    // Not made a string here, so that Trusted Types values pass.
    const text = (typeof value === "boolean" ? spellBoolean(element, name, value) : value) as string | undefined;
    if (text == null || ((isHandler || (isUrl && isScriptUrl(name, value))) && warnOfDropped(name, value))) {
      // Without this, a modal dialog would vanish and leave the page inert.
      if (name === "open" && element.localName === "dialog") (element as HTMLDialogElement).close();
      element.removeAttribute(name);
    } else if (namespace) element.setAttributeNS(namespace, name, text);
    else element.setAttribute(name, text);
    if (asProperty && typeof value === "boolean" && isCustom(element)) setFlag(element, name, value);
    if (shapesValue && (previous !== undefined || element.parentNode)) onControlChanged?.(element);
    return value;
  };
}

/** A custom element's flag may be on by default, and then the absence of an attribute cannot turn it off. */
function setFlag(element: Element, name: string, value: boolean): void {
  const key = name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  runWithOwner(owner, () => Reflect.get(element, key) === !value && Reflect.set(element, key, value));
  const tag = element.getAttribute("is") ?? element.localName;
  if (value || key in element || serverDocument || customElements.get(tag)) return;
  // Weakly, since the tag may never be defined.
  const reference = new WeakRef(element);
  customElements.whenDefined(tag).then(turnOff.bind(undefined, reference, name), () => {});
}

function turnOff(reference: WeakRef<Element>, name: string): void {
  const element = reference.deref();
  if (!element || element.hasAttribute(name)) return;
  customElements.upgrade(element);
  setFlag(element, name, false);
}

export function propertySetter(name: string): Setter<Element> {
  const isUrl = URL_NAMES.test(name);
  return (element, value, previous) => {
    if (name === "outerHTML") return warnOfDropped(name, value);
    // Writing the same value again would undo what the user has done since, such as scrolling.
    if (value === previous && value !== undefined && !constructorOf(value)) return value;
    // Plain data, such as the rows of a chart, is no URL, and may be too large or too odd to make a string of.
    const isData = isCustom(element) && constructorOf(value) && !/href|src|action/i.test(name);
    const safe = isUrl && !isData && isScriptUrl(name, value) && warnOfDropped(name, value) ? "" : value;
    // A custom element's accessors may read signals of its own.
    runWithOwner(owner, () => {
      // The first write always happens, since a getter may give a default that only a write makes real.
      if (previous === undefined || Reflect.get(element, name) !== safe) Reflect.set(element, name, safe);
    });
    return value;
  };
}

export const setInnerHtml: Setter<Element> = (element, value, previous) => {
  if (value === previous || (previous !== undefined && value === element.innerHTML)) return value;
  creatorScopes.set(element, owner);
  // Trusted Types would refuse even an empty string.
  if (value) element.innerHTML = value as string;
  else if (previous) element.replaceChildren();
  return value;
};

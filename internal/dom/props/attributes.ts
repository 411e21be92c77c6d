// Setters that write one value to an element, as an attribute or a property. They drop text that the browser would run
// as code: inline handler attributes and `javascript:` URLs.

import { describe } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import { serverDocument } from "../document.js";
import { creatorScopes, onControlChanged } from "../hooks.js";
import type { Setter } from "./binding.js";

/** Attributes that hold URLs. An SVG animation can write to `href` through `to`, `from`, `by` and `values`. */
const URL_NAMES = /^((xlink:)?href|src(set)?|(form)?action|data|poster|cite|ping|to|from|by|values)$/i;
/** Attributes whose booleans are written as "true" and "false", instead of by presence and absence. */
const TRUE_OR_FALSE = /^(aria-|(draggable|spellcheck|contenteditable|writingsuggestions)$)/i;
/**
 * Like `TRUE_OR_FALSE`, for SVG and MathML. Custom elements are exempt, because they may use one of these names for an
 * ordinary boolean attribute.
 */
const FOREIGN_TRUE_OR_FALSE =
  /^(accent(under)?|displaystyle|externalResourcesRequired|fence|focusable|largeop|movablelimits|preserveAlpha|separator|stretchy|symmetric)$/;
const ON_OR_OFF = /^auto(capitalize|complete|correct)$/i;
const NAMESPACES = new Map([
  ["xlink:", "http://www.w3.org/1999/xlink"],
  ["xml:", "http://www.w3.org/XML/1998/namespace"],
]);

/** Whether `element` is a custom element, including a customized built-in element (`is="…"`). */
export const isCustom = (element: Element): boolean => element.localName.includes("-") || element.hasAttribute("is");

/** Warns that an unsafe prop was dropped. Returns `true`, so that it can be called inside a condition. */
export function warnOfDropped(name: string, value: unknown): true {
  console.warn(`jsx(): dropped ${name}=${describe(value)}; text is never run as code, so pass a function as a handler`);
  return true;
}

/**
 * Whether `value` is a `javascript:` URL. A URL parser skips leading control characters and spaces, and skips tabs and
 * newlines anywhere, so these are removed first. The `values` attribute is a list separated by semicolons.
 */
function isScriptUrl(name: string, value: unknown): boolean {
  const url = String(value).replace(/[\0- ]/g, "");
  return (/values/i.test(name) ? /(^|;)javascript:/i : /^javascript:/i).test(url);
}

/** Returns the standard text for a boolean in this attribute, or `undefined` if the attribute should be absent. */
function serializeBoolean(element: Element, name: string, value: boolean): string | undefined {
  if (TRUE_OR_FALSE.test(name) || (FOREIGN_TRUE_OR_FALSE.test(name) && !isCustom(element))) return String(value);
  if (name === "translate") return value ? "yes" : "no";
  if (ON_OR_OFF.test(name) && (name !== "autocomplete" || !isCustom(element))) return value ? "on" : "off";
  return value ? (name.startsWith("data-") ? "true" : "") : undefined;
}

/**
 * Creates the setter for the attribute `name`. If `asProperty` is passed, it is used instead when a custom element
 * receives an object, and booleans are also written to the custom element's property.
 */
export function attributeSetter(name: string, asProperty?: Setter<Element>): Setter<Element> {
  const isHandler = /^on/i.test(name);
  const isUrl = URL_NAMES.test(name);
  const namespace = NAMESPACES.get(name.slice(0, name.indexOf(":") + 1));
  const affectsControlValue = /^(value|name|type|min|max|step|multiple)$/.test(name);
  return (element, value, previous) => {
    // After an object has been set as a property, later values are set as properties too. Returning `{}` records that,
    // by keeping `previous` an object. (`constructorOf` serves as the test for an object throughout this file.)
    if (asProperty && (constructorOf(value) || constructorOf(previous)) && isCustom(element)) {
      if (!constructorOf(previous)) element.removeAttribute(name);
      asProperty(element, value);
      return {};
    }
    if (value === previous && !constructorOf(value)) return value;
    // Do not convert the value to a string, so that a Trusted Types value reaches `setAttribute` intact.
    const text = (typeof value === "boolean" ? serializeBoolean(element, name, value) : value) as string | undefined;
    if (text == null || ((isHandler || (isUrl && isScriptUrl(name, value))) && warnOfDropped(name, value))) {
      // Removing `open` without calling `close()` would hide a modal dialog but leave the page inert.
      if (name === "open" && element.localName === "dialog") (element as HTMLDialogElement).close();
      element.removeAttribute(name);
    } else if (namespace) element.setAttributeNS(namespace, name, text);
    else element.setAttribute(name, text);
    if (asProperty && typeof value === "boolean" && isCustom(element)) setBooleanProperty(element, name, value);
    // Only a radio's state depends on its name, which every row of a form gets anew when the rows move.
    const isAffected = affectsControlValue && (name !== "name" || (element as HTMLInputElement).type === "radio");
    if (isAffected && (previous !== undefined || element.parentNode)) onControlChanged?.(element);
    return value;
  };
}

/**
 * Writes a boolean to the custom element's matching property. The property may default to `true`, and then a missing
 * attribute cannot turn it off. If the element is not defined yet, `false` is written once it is.
 */
function setBooleanProperty(element: Element, name: string, value: boolean): void {
  const key = name.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
  runWithOwner(owner, () => Reflect.get(element, key) === !value && Reflect.set(element, key, value));
  const tag = element.getAttribute("is") ?? element.localName;
  if (value || key in element || serverDocument || customElements.get(tag)) return;
  // Hold the element weakly, because the tag may never be defined.
  const reference = new WeakRef(element);
  customElements.whenDefined(tag).then(turnOffAfterUpgrade.bind(undefined, reference, name), () => {});
}

function turnOffAfterUpgrade(reference: WeakRef<Element>, name: string): void {
  const element = reference.deref();
  if (!element || element.hasAttribute(name)) return;
  customElements.upgrade(element);
  setBooleanProperty(element, name, false);
}

/** Creates the setter for the DOM property `name`. The setter drops `outerHTML` and `javascript:` URLs. */
export function propertySetter(name: string): Setter<Element> {
  const isUrl = URL_NAMES.test(name);
  return (element, value, previous) => {
    if (name === "outerHTML") return warnOfDropped(name, value);
    // Writing the same value again would undo what the user has done since, such as scrolling.
    if (value === previous && value !== undefined && !constructorOf(value)) return value;
    // Skip the URL check for a custom element's data, such as the rows of a chart. The data is not a URL, and
    // converting it to a string may be slow or may throw.
    const isData = isCustom(element) && constructorOf(value) && !/href|src|action/i.test(name);
    const safe = isUrl && !isData && isScriptUrl(name, value) && warnOfDropped(name, value) ? "" : value;
    // Write untracked, because a custom element's accessors may read its own signals.
    runWithOwner(owner, () => {
      // Always perform the first write, because a getter may return a default that takes effect only when written.
      if (previous === undefined || Reflect.get(element, name) !== safe) Reflect.set(element, name, safe);
    });
    return value;
  };
}

/** The setter for `innerHTML`. Records the current owner, so that custom elements in the markup get its context. */
export const setInnerHtml: Setter<Element> = (element, value, previous) => {
  if (value === previous || (previous !== undefined && value === element.innerHTML)) return value;
  creatorScopes.set(element, owner);
  // Clear with `replaceChildren`, because Trusted Types rejects even an empty string for `innerHTML`.
  if (value) element.innerHTML = value as string;
  else if (previous) element.replaceChildren();
  return value;
};

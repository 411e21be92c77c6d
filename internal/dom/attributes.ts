// Writing one value to an element: as an attribute, a property, a class or a style. Text never becomes code here.

import { describe } from "../base/errors.js";
import { kindOf } from "../base/plain.js";
import { owner, within } from "../reactive/scope.js";
import { read } from "../reactive/values.js";
import type { Setter } from "./binding.js";
import { textOf } from "./children.js";
import { resync } from "./forms.js";

/** With `to`, `from`, `by` and `values`, an SVG animation can write to `href`. */
const URL_NAMES = /^((xlink:)?href|src(set)?|(form)?action|data|poster|cite|ping|to|from|by|values)$/i;

export function drop(name: string, value: unknown): true {
  console.warn(`jsx(): dropped ${name}=${describe(value)}; text is never run as code, so pass a function as a handler`);
  return true;
}

/** A URL parser skips leading control characters and spaces, and tabs and newlines anywhere. `values` is a list. */
function isScriptUrl(name: string, value: unknown): boolean {
  const url = String(value).replace(/[\0- ]/g, "");
  return (/values/i.test(name) ? /(^|;)javascript:/i : /^javascript:/i).test(url);
}

/** `asProperty` takes the objects that are given to a custom element. */
export function attribute(name: string, asProperty?: Setter<Element>): Setter<Element> {
  const falseIsText = /^(aria-|(draggable|spellcheck|contenteditable)$)/i.test(name);
  const trueIsText = falseIsText || name.startsWith("data-");
  const isHandler = /^on/i.test(name);
  const isUrl = URL_NAMES.test(name);
  const shapesValue = /^(value|type|min|max|step|multiple)$/.test(name);
  return (element, value, previous) => {
    // Once a property, always a property: `previous` stays an object.
    if (asProperty && (kindOf(value) || kindOf(previous)) && element.localName.includes("-")) {
      if (!kindOf(previous)) element.removeAttribute(name);
      asProperty(element, value);
      return {};
    }
    if (value === previous && !kindOf(value)) return value;
    const absent = value == null || (value === false && !falseIsText);
    if (absent || ((isHandler || (isUrl && isScriptUrl(name, value))) && drop(name, value)))
      element.removeAttribute(name);
    else if (name === "xlink:href") element.setAttributeNS("http://www.w3.org/1999/xlink", name, value as string);
    // Not made a string here, so that Trusted Types values pass.
    else element.setAttribute(name, value === true && !trueIsText ? "" : (value as string));
    if (shapesValue) resync(element);
    return value;
  };
}

export function property(name: string): Setter<Element> {
  const isUrl = URL_NAMES.test(name);
  return (element, value, previous) => {
    if (name === "outerHTML") return drop(name, value);
    // Writing the same value again would undo what the user has done since, such as a click on a checkbox.
    if (value === previous && value !== undefined && !kindOf(value)) return value;
    // Plain data, such as the rows of a chart, is no URL, and may be too large or too odd to make a string of.
    const isData = element.localName.includes("-") && kindOf(value) && !/href|src|action/i.test(name);
    const safe = isUrl && !isData && isScriptUrl(name, value) && drop(name, value) ? "" : value;
    // A custom element's setter may read signals of its own.
    within(owner, () => Reflect.set(element, name, safe));
    return value;
  };
}

export const setMarkup: Setter<Element> = (element, value, previous) => {
  if (value === previous) return value;
  // Trusted Types would refuse even an empty string.
  if (value) element.innerHTML = value as string;
  else if (previous) element.replaceChildren();
  return value;
};

function classText(input: unknown): string {
  const value = read(input) as Record<string, unknown>;
  if (!kindOf(value)) return value ? textOf(value)! : "";
  const names = Array.isArray(value) ? value.map(classText) : Object.keys(value).filter((name) => read(value[name]));
  return names.filter(Boolean).join(" ");
}

export const setClass: Setter<Element> = (element, value, previous = "") => {
  const text = typeof value === "string" ? value : classText(value);
  if (text === previous) return text;
  if (text) element.setAttribute("class", text);
  else element.removeAttribute("class");
  return text;
};

/**
 * Through the CSS object model, which a Content-Security-Policy allows where it forbids the attribute.
 * `previous` is the last string, or the names that the last object set.
 */
export const setStyle: Setter<Element> = (element, value, previous) => {
  const { style } = element as HTMLElement;
  if (value === previous) return value;
  // All go first, since removing a shorthand would also take a longhand that stays.
  if (Array.isArray(previous)) for (const name of previous) style.removeProperty(name);
  else if (previous) style.cssText = "";
  if (typeof value === "string") style.cssText = value;
  if (!kindOf(value)) return value;
  return Object.entries(value as object).map(([key, input]) => {
    const name = key.startsWith("--") ? key : key.replace(/[A-Z]/g, "-$&").toLowerCase();
    const [text = "", important] = textOf(read(input))?.split(/!(important)\s*$/) ?? [];
    if (text) style.setProperty(name, text, important);
    return name;
  });
};

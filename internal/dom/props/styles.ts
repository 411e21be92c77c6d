// The setters for `class` and `style`. Other code and the user can also change both attributes, so an update touches
// only the class names and declarations that came from the prop.

import { constructorOf } from "../../base/plain.js";
import { unshadowed } from "../../base/unshadowed.js";
import { read } from "../../reactive/values.js";
import { dev } from "../dev.js";
import { textOf } from "../text.js";
import type { Setter } from "./binding.js";

/** Flattens a `class` prop (a string, an array, or an object of conditions) to a string, reading any signals in it. */
function classText(input: unknown): string {
  const value = read(input) as Record<string, unknown>;
  // `constructorOf` returns `undefined` for anything but an object.
  if (!constructorOf(value)) return value ? textOf(value)! : "";
  const names = Array.isArray(value) ? value.map(classText) : Object.keys(value).filter((name) => read(value[name]));
  return names.filter(Boolean).join(" ");
}

const classNames = (text: string): string[] => text.match(/[^\t\n\f\r ]+/g) ?? [];

/** Replaces the class names in `previous` with the names in `value`, and keeps any names that other code added. */
export const setClass: Setter<Element> = (element, value, previous = "") => {
  const text = typeof value === "string" ? value : classText(value);
  if (text === previous) return text;
  const current = element.getAttribute("class") ?? "";
  const managed = current === previous ? undefined : classNames(`${previous} ${text}`);
  const others = managed ? classNames(current).filter((name) => !managed.includes(name)) : [];
  const merged = [text, ...others].join(" ").trim();
  if (merged) element.setAttribute("class", merged);
  else element.removeAttribute("class");
  return text;
};

type Declaration = [name: string, text: string];

/** Matches one declaration of a style string. A semicolon inside a comment, quotes or brackets does not end it. */
const DECLARATION =
  /(?:[^;"'({/]+|\/\*.*?\*\/|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|\([^()]*(?:\([^()]*\)[^()]*)*\)|\{[^}]*\}|[^;])+/gs;

/** Parses a `style` prop, which is a string or an object, into pairs of CSS property name and value. */
function declarationsOf(value: unknown): Declaration[] {
  if (typeof value === "string") {
    return (value.match(DECLARATION) ?? []).map((declaration) => {
      const [, name = "", text = ""] = /^(?:\s|\/\*.*?\*\/)*([^\s:]*)\s*:?(.*)/s.exec(declaration)!;
      return [name, text.trim()];
    });
  }
  return Object.entries(constructorOf(value) ? (value as object) : {}).map(([key, input]) => [
    key.startsWith("--") ? key : key.replace(/[A-Z]/g, "-$&").toLowerCase(),
    textOf(read(input)) ?? "",
  ]);
}

/**
 * Applies a `style` prop. It writes through the CSS object model, because a Content-Security-Policy that forbids the
 * `style` attribute still allows that.
 */
export const setStyle: Setter<Element> = (element, value, previous) => {
  const { style } = unshadowed(element as HTMLElement);
  if (value === previous) return value;
  // Assigning `cssText` is faster but erases declarations set by other code, so do it only when there are none.
  if (previous === undefined && typeof value === "string" && !style.length) {
    dev?.checkStyle(declarationsOf(value));
    style.cssText = value;
    return value;
  }
  const declarations = declarationsOf(value);
  dev?.checkStyle(declarations);
  // `previous` is what the last call returned: a style string, or the declarations already parsed.
  const before = new Map(Array.isArray(previous) ? (previous as Declaration[]) : declarationsOf(previous));
  const after = new Map(declarations);
  const unchanged = new Map<string, string>();
  for (const [name, text] of before) if (text === after.get(name)) unchanged.set(name, style.getPropertyValue(name));
  // Remove changed declarations first, so that a new value that the browser rejects does not leave the old value.
  for (const [name, text] of before) if (text && !unchanged.has(name)) style.removeProperty(name);
  for (const [name, rawText] of declarations) {
    // Skip an unchanged declaration, unless a write to a related shorthand or longhand has, or may have, altered it.
    if (unchanged.get(name) && unchanged.get(name) === style.getPropertyValue(name)) continue;
    const [text, important] = rawText.split(/!\s*(important)\s*$/i);
    if (text) style.setProperty(name, text, important);
  }
  return declarations;
};

// `class` and `style`. Other code and the user write to both, so an update touches only the parts that are ours.

import { constructorOf } from "../../base/plain.js";
import { unshadowed } from "../../base/unshadowed.js";
import { read } from "../../reactive/values.js";
import { dev } from "../dev.js";
import { textOf } from "../text.js";
import type { Setter } from "./binding.js";

function classText(input: unknown): string {
  const value = read(input) as Record<string, unknown>;
  if (!constructorOf(value)) return value ? textOf(value)! : "";
  const names = Array.isArray(value) ? value.map(classText) : Object.keys(value).filter((name) => read(value[name]));
  return names.filter(Boolean).join(" ");
}

const classNames = (text: string): string[] => text.match(/[^\t\n\f\r ]+/g) ?? [];

/** Swaps the names of `previous` for those of `value`, and keeps any others. */
export const setClass: Setter<Element> = (element, value, previous = "") => {
  const text = typeof value === "string" ? value : classText(value);
  if (text === previous) return text;
  const current = element.getAttribute("class") ?? "";
  const ours = current === previous ? undefined : classNames(`${previous} ${text}`);
  const others = ours ? classNames(current).filter((name) => !ours.includes(name)) : [];
  const whole = [text, ...others].join(" ").trim();
  if (whole) element.setAttribute("class", whole);
  else element.removeAttribute("class");
  return text;
};

type Declaration = [name: string, text: string];

/** One declaration of a style string: a semicolon in a comment, in quotes or in brackets does not end it. */
const DECLARATION =
  /(?:[^;"'({/]+|\/\*.*?\*\/|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|\([^()]*(?:\([^()]*\)[^()]*)*\)|\{[^}]*\}|[^;])+/gs;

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

/** Through the CSS object model, which a Content-Security-Policy allows where it forbids the attribute. */
export const setStyle: Setter<Element> = (element, value, previous) => {
  const { style } = unshadowed(element as HTMLElement);
  if (value === previous) return value;
  // Replacing the whole style is faster, but would erase declarations that other code has set.
  if (previous === undefined && typeof value === "string" && !style.length) {
    dev?.checkStyle(declarationsOf(value));
    style.cssText = value;
    return value;
  }
  const declarations = declarationsOf(value);
  dev?.checkStyle(declarations);
  const before = new Map(Array.isArray(previous) ? (previous as Declaration[]) : declarationsOf(previous));
  const after = new Map(declarations);
  const unchanged = new Map<string, string>();
  for (const [name, text] of before) if (text === after.get(name)) unchanged.set(name, style.getPropertyValue(name));
  // First, so that a value which the browser refuses does not leave the old one in place.
  for (const [name, text] of before) if (text && !unchanged.has(name)) style.removeProperty(name);
  for (const [name, whole] of declarations) {
    // An unchanged one is written only if a shorthand or a longhand of it has just disturbed it, or may have.
    if (unchanged.get(name) && unchanged.get(name) === style.getPropertyValue(name)) continue;
    const [text, important] = whole.split(/!\s*(important)\s*$/i);
    if (text) style.setProperty(name, text, important);
  }
  return declarations;
};

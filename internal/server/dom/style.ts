// An element's `style` object on the server. A browser rejects a value that would break out of its declaration, such as
// "red; position: fixed". This class must reject it too, or the value could inject CSS.

import { describe } from "../../base/errors.js";

const NAME = /^[\w\-\u0080-\uffff]+$/;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/**
 * Matches one token of a CSS value: a comment, a string, a complete unquoted `url(…)`, the start of an unquoted `url(`
 * or a comment that is not complete, an escape, or any other character. An unquoted URL counts as complete only if it
 * contains nothing that would be significant to a parser that did not read it as a URL.
 */
const TOKEN =
  /\/\*.*?\*\/|"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'|url\((?:[^"'()[\]{}\\/]|\/(?!\*)|\[[\w-]*\])*\)|url\((?!\s*["'])|\/\*|\\[^\n\r\f]|./gis;

/** Whether `value` closes every bracket, string and comment that it opens, and cannot start another declaration. */
function isSingleValue(name: string, value: string): boolean {
  if (/^[\w\s.,%#+-]*$/.test(value)) return true;
  const open: string[] = [];
  for (const [token] of value.matchAll(TOKEN)) {
    // CSS escapes could disguise `url(`, which is tokenized differently.
    if (token[0] === "\\" && value.includes("(")) return false;
    if (/^(["'\\]|\/\*|url\()$/i.test(token)) return false;
    if (!open.length && (token === ";" || token === "!" || (token === "{" && !name.startsWith("--")))) return false;
    if (CLOSERS[token]) open.push(CLOSERS[token]);
    else if (/^[)\]}]$/.test(token) && open.pop() !== token) return false;
  }
  return !open.length;
}

/** The part of `CSSStyleDeclaration` that the `style` prop uses. */
export class ServerStyle {
  /** A complete style string from the app. It is written without validation. */
  cssText = "";
  #declarations = new Map<string, { value: string; priority: string }>();

  getPropertyValue(name: string): string {
    return this.#declarations.get(name)?.value ?? "";
  }

  setProperty(name: string, value: string, priority = ""): void {
    if (!NAME.test(name) || !isSingleValue(name, value)) {
      console.warn(
        `renderToString(): dropped the style ${describe(name)}: ${describe(value)}; it would not stay one declaration`,
      );
      return;
    }
    this.#declarations.delete(name);
    this.#declarations.set(name, { value, priority });
  }

  removeProperty(name: string): void {
    // Discard the whole string. `setStyle` is updating it, and will set the remaining declarations again.
    this.cssText = "";
    this.#declarations.delete(name);
  }

  toString(): string {
    const declarations = [...this.#declarations].map(
      ([name, { value, priority }]) =>
        `${name}: ${value.replace(/^\s+|(?<!\\)\s+$/g, "")}${priority && " !important"};`,
    );
    return [this.cssText.replace(/[^;\s](?=\s*$)/, declarations.length ? "$&;" : "$&"), ...declarations]
      .filter(Boolean)
      .join(" ");
  }
}

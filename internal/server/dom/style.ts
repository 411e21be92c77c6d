// An element's `style` on the server. A browser would refuse a value that ends its declaration, so this must too.

import { describe } from "../../base/errors.js";

const NAME = /^[\w\-\u0080-\uffff]+$/;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/**
 * One token of a value: a comment, a string, a `url(…)` with no quotes, the start of a `url(` with them, an escape, or a character.
 * A bare URL may hold nothing that would mean more if a parser did not take it for one.
 */
const TOKEN =
  /\/\*.*?\*\/|"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'|url\((?:[^"'()[\]{}\\/]|\/(?!\*)|\[[\w-]*\])*\)|url\((?!\s*["'])|\/\*|\\[^\n\r\f]|./gis;

/** Whether all that `value` opens is closed, and nothing in it could start another declaration. */
function staysInside(name: string, value: string): boolean {
  if (/^[\w\s.,%#+-]*$/.test(value)) return true;
  const open: string[] = [];
  for (const [token] of value.matchAll(TOKEN)) {
    // An escape could spell `url`.
    if (token[0] === "\\" && value.includes("(")) return false;
    if (/^(["'\\]|\/\*|url\()$/i.test(token)) return false;
    if (!open.length && (token === ";" || token === "!" || (token === "{" && !name.startsWith("--")))) return false;
    if (CLOSERS[token]) open.push(CLOSERS[token]);
    else if (/^[)\]}]$/.test(token) && open.pop() !== token) return false;
  }
  return !open.length;
}

export class ServerStyle {
  /** A whole string of the app's, which is written as it is. */
  cssText = "";
  #declarations = new Map<string, { value: string; priority: string }>();

  getPropertyValue(name: string): string {
    return this.#declarations.get(name)?.value ?? "";
  }

  setProperty(name: string, value: string, priority = ""): void {
    if (!NAME.test(name) || !staysInside(name, value)) {
      console.warn(
        `renderToString(): dropped the style ${describe(name)}: ${describe(value)}; it would not stay one declaration`,
      );
      return;
    }
    this.#declarations.delete(name);
    this.#declarations.set(name, { value, priority });
  }

  removeProperty(name: string): void {
    // The string is being changed, so all that is left of it is about to be set again.
    this.cssText = "";
    this.#declarations.delete(name);
  }

  toString(): string {
    const own = [...this.#declarations].map(
      ([name, { value, priority }]) =>
        `${name}: ${value.replace(/^\s+|(?<!\\)\s+$/g, "")}${priority && " !important"};`,
    );
    return [this.cssText.replace(/[^;\s](?=\s*$)/, own.length ? "$&;" : "$&"), ...own].filter(Boolean).join(" ");
  }
}

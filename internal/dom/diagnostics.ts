// Development warnings about JSX. A production bundle has none of this file.

import { describe } from "../base/errors.js";
import { closestName, findAppLine, warnAtCaller, warnOnce } from "../base/warn.js";
import { asComponentBody } from "../reactive/dev/bodies.js";
import { type Derived, type Effect, runningObserver } from "../reactive/graph.js";
import { currentRun } from "../reactive/scope.js";
import { serverDocument } from "./document.js";

const warnedObservers = new WeakSet<object>();

function warnOfKey(): void {
  const observer = runningObserver() as Partial<Derived & Effect>;
  const isRerun = observer.fn ? observer.version !== 0 : observer.checkedAt! >= 0;
  if (!isRerun || warnedObservers.has(observer)) return;
  warnedObservers.add(observer);
  const line = findAppLine(new Error(), 1);
  warnOnce(
    `jsx(): key does nothing here. This function has run again and made every element anew, so typed text and focus are lost; use list(items, (item) => item.id, render)\n    at ${line}`,
    `key ${line} ${observer.fn ?? observer.input}`,
  );
}

export function warnOfProps(props: object, key: unknown): void {
  if (currentRun > 0 && (key ?? (props as { key?: unknown } | null)?.key) !== undefined) warnOfKey();
  if ("lastReader" in Object(props)) {
    warnAtCaller(
      "jsx(): a signal was spread as props, which gives its insides and not its value; pass it as one prop, or spread an object of live values",
    );
  }
}

export function checkChoice(choice: Node & { value: string }, value: unknown): void {
  if (typeof value !== "object" || choice.value !== "[object Object]") return;
  warnOnce(
    `jsx(): a bound <${choice.nodeName.toLowerCase()}> has an object as its value. Choices are compared as text, so all such are equal; give each an id, and look the object up`,
  );
}

/** The members that JSX uses on every node, where a check for a form would cost too much. See `base/unshadowed.ts`. */
const TREE_MEMBERS =
  /^(parentNode|(first|last)Child|(next|previous)Sibling|childNodes|node(Type|Name|Value)|localName|namespaceURI|textContent|insertBefore|(append|remove)Child|replaceChildren|(get|set|has|remove)Attribute|(add|remove)EventListener)$/;

export function checkControlName(element: Element, props: Record<string, unknown>): void {
  const name = [props["name"], props["id"]].find((text) => typeof text === "string" && TREE_MEMBERS.test(text));
  if (!name || !/^(input|select|textarea|button|fieldset|output|object|img)$/.test(element.localName)) return;
  warnOnce(
    `jsx(): inside a <form>, a control called ${describe(name)} hides the form's own ${name}, which updates of the page need; give it another name or id`,
  );
}

export function warnOfShadowMode(tag: string, shadow: unknown): void {
  if (shadow !== "closed") return;
  warnOnce(`defineElement(): <${tag}> has shadow: "closed", which makes an open root; write { mode: "closed" }`);
}

export { asNestedBody } from "../reactive/dev/bodies.js";

type Render = (props: never) => unknown;

/** Set by hot reload: what to call in place of a component. */
let intercept: ((component: Render, create: (latest: Render) => Render) => Render | undefined) | undefined;

export function interceptComponents(given: typeof intercept): void {
  intercept = given;
}

/** What to call for `component`. */
export function asRendered<F extends Render>(component: F): F {
  const create = (latest: Render) => asComponentBody(latest, `<${latest.name || "Anonymous"}>`);
  return (intercept?.(component, create) ?? create(component)) as F;
}

export const asElement = <F extends (...args: never[]) => unknown>(setup: F, tag: string): F =>
  asComponentBody(setup, `<${tag}>`);

const warnedLists = new WeakSet<object>();

export function checkKeys(list: object, keys: unknown[]): void {
  if (warnedLists.has(list) || new Set(keys).size === keys.length) return;
  warnedLists.add(list);
  const seen = new Set();
  const twice = keys.find((key) => seen.size === seen.add(key).size);
  console.warn(`list(): two items have the key ${describe(twice)}; keys must be unique`);
}

const ARIA_NAMES = `activedescendant atomic autocomplete braillelabel brailleroledescription busy checked colcount colindex
  colindextext colspan controls current describedby description details disabled dropeffect errormessage expanded flowto
  grabbed haspopup hidden invalid keyshortcuts label labelledby level live modal multiline multiselectable orientation owns
  placeholder posinset pressed readonly relevant required roledescription rowcount rowindex rowindextext rowspan selected
  setsize sort valuemax valuemin valuenow valuetext actions`;

export function checkPropName(name: string): void {
  const [, own] = /^(?:attr:)?aria-(.*)/.exec(name.toLowerCase()) ?? [];
  const names = ARIA_NAMES.split(/\s+/);
  if (own === undefined || names.includes(own)) return;
  const meant = closestName(own, names);
  warnOnce(
    `jsx(): aria-${own} is no ARIA attribute, so it does nothing; ${meant ? `write aria-${meant}` : "check its spelling"}`,
  );
}

/** Warns of each declaration that the browser drops, unless it is a vendor's own or has a fallback beside it. */
export function checkStyle(declarations: [name: string, text: string][]): void {
  // jsdom has no `CSS`.
  if (serverDocument || !globalThis.CSS?.supports) return;
  const { style } = document.createElement("p");
  // happy-dom claims to support anything, yet drops much that is valid. There, only a missing unit is certain.
  const canTell = !CSS.supports("width", "nonsense");
  const isKept = ([name, text]: [string, string]) => {
    style.cssText = "";
    style.setProperty(name, text.replace(/!\s*important\s*$/i, ""));
    return style.length > 0;
  };
  for (const [name, text] of declarations) {
    const isNumber = /^-?[\d.]+$/.test(text);
    if (!text || name.startsWith("-") || !(canTell || isNumber)) continue;
    if (declarations.some((other) => other[0] === name && isKept(other))) continue;
    const advice = isNumber ? `no unit is added, so write ${describe(`${text}px`)}` : "check the name and the value";
    warnOnce(`jsx(): the browser dropped the style ${name}: ${describe(text)}; ${advice}`, `style ${name} ${isNumber}`);
  }
}

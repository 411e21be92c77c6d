// Development warnings about JSX. A production bundle has none of this file.

import { describe } from "../base/errors.js";
import { unshadowed } from "../base/unshadowed.js";
import { closestName, findAppLine, warnAtCaller, warnOnce } from "../base/warn.js";
import { asComponentBody } from "../reactive/dev/bodies.js";
import { type Effect, runningObserver } from "../reactive/graph.js";
import type { ComputedNode } from "../reactive/nodes.js";
import { currentRun } from "../reactive/scope.js";
import { serverDocument } from "./document.js";
import { type Item, nodesOf } from "./ranges/items.js";

const warnedObservers = new WeakSet<object>();

/** Warns, once per effect or computed, that `key` does not preserve elements when the function reruns. */
function warnOfKey(): void {
  const observer = runningObserver() as Partial<ComputedNode & Effect>;
  // Only a computed has `fn`. On the first run, a computed's `version` is 0 and an effect's `checkedAt` is -1.
  const isRerun = observer.fn ? observer.version !== 0 : observer.checkedAt! >= 0;
  if (!isRerun || warnedObservers.has(observer)) return;
  warnedObservers.add(observer);
  const line = findAppLine(new Error(), 1);
  warnOnce(
    `jsx(): key does nothing here. This function has run again and recreated every element, so typed text and focus are lost; use list(items, (item) => item.id, render)\n    at ${line}`,
    `key ${line} ${observer.fn ?? observer.input}`,
  );
}

/** Warns about a `key` that has no effect, and about a signal that was spread as props. */
export function checkProps(props: object, key: unknown): void {
  // `currentRun` is positive while an effect or a computed is tracking reads.
  if (currentRun > 0 && (key ?? (props as { key?: unknown } | null)?.key) !== undefined) warnOfKey();
  // `lastReader` is an internal field of every signal, so spreading a signal copies it.
  if ("lastReader" in Object(props)) {
    warnAtCaller(
      "jsx(): a signal was spread as props, which copies its internal fields and not its value; pass it as one prop, or spread an object of live values",
    );
  }
}

/** Warns if a bound option, radio button or checkbox has an object as its value, since values are compared as text. */
export function checkChoice(choice: Node & { value: string }, value: unknown): void {
  if (typeof value !== "object" || choice.value !== "[object Object]") return;
  warnOnce(
    `jsx(): a bound <${choice.nodeName.toLowerCase()}> has an object as its value. Choices are compared as text, so all objects are equal; give each an id, and look the object up`,
  );
}

/**
 * DOM members that the library reads directly on every node. A form's control can shadow them by name, but guarding
 * each read would cost too much. See `base/unshadowed.ts`.
 */
const TREE_MEMBERS =
  /^(parentNode|(first|last)Child|(next|previous)Sibling|childNodes|node(Type|Name|Value)|localName|namespaceURI|textContent|insertBefore|(append|remove)Child|replaceChildren|(get|set|has|remove)Attribute|(add|remove)EventListener)$/;

/** Warns if a control's `name` or `id` would shadow one of the `TREE_MEMBERS` on its form. */
export function checkControlName(element: Element, props: Record<string, unknown>): void {
  const name = [props["name"], props["id"]].find((text) => typeof text === "string" && TREE_MEMBERS.test(text));
  if (!name || !/^(input|select|textarea|button|fieldset|output|object|img)$/.test(element.localName)) return;
  warnOnce(
    `jsx(): inside a <form>, a control called ${describe(name)} hides the form's own ${name}, which updates of the page need; give it another name or id`,
  );
}

/** Warns that `shadow: "closed"` creates an open shadow root. */
export function checkShadowMode(tag: string, shadow: unknown): void {
  if (shadow !== "closed") return;
  warnOnce(`defineElement(): <${tag}> has shadow: "closed", which makes an open root; write { mode: "closed" }`);
}

export { asNestedBody } from "../reactive/dev/bodies.js";

type Render = (props: never) => unknown;

/** Set by hot reload. Returns the function to call in place of a component. */
let intercept: ((component: Render, create: (latest: Render) => Render) => Render | undefined) | undefined;

/** Sets the hook through which hot reload replaces components. */
export function interceptComponents(interceptor: typeof intercept): void {
  intercept = interceptor;
}

/** Returns the function to call for `component`: a wrapper that names it in warnings, or hot reload's replacement. */
export function asRendered<F extends Render>(component: F): F {
  const create = (latest: Render) => asComponentBody(latest, `<${latest.name || "Anonymous"}>`);
  return (intercept?.(component, create) ?? create(component)) as F;
}

/** Wraps a custom element's `setup`, so that warnings treat it as a component named `<tag>`. */
export const wrapElementSetup = <F extends (...args: never[]) => unknown>(setup: F, tag: string): F =>
  asComponentBody(setup, `<${tag}>`);

const warnedLists = new WeakSet<object>();

/** Warns, once per list, about a duplicate key. */
export function checkKeys(list: object, keys: unknown[]): void {
  if (warnedLists.has(list) || new Set(keys).size === keys.length) return;
  warnedLists.add(list);
  const seen = new Set();
  // Adding a key that is already in the set leaves the size unchanged.
  const duplicate = keys.find((key) => seen.size === seen.add(key).size);
  console.warn(`list(): two items have the key ${describe(duplicate)}; keys must be unique`);
}

const ARIA_NAMES = `activedescendant atomic autocomplete braillelabel brailleroledescription busy checked colcount colindex
  colindextext colspan controls current describedby description details disabled dropeffect errormessage expanded flowto
  grabbed haspopup hidden invalid keyshortcuts label labelledby level live modal multiline multiselectable orientation owns
  placeholder posinset pressed readonly relevant required roledescription rowcount rowindex rowindextext rowspan selected
  setsize sort valuemax valuemin valuenow valuetext actions`;

/** Warns about an unknown `aria-*` attribute, and suggests the closest valid name. */
export function checkPropName(name: string): void {
  const [, suffix] = /^(?:attr:)?aria-(.*)/.exec(name.toLowerCase()) ?? [];
  const names = ARIA_NAMES.split(/\s+/);
  if (suffix === undefined || names.includes(suffix)) return;
  const suggestion = closestName(suffix, names);
  warnOnce(
    `jsx(): aria-${suffix} is not an ARIA attribute, so it does nothing; ${suggestion ? `write aria-${suggestion}` : "check its spelling"}`,
  );
}

/**
 * Warns about each style declaration that the browser drops. Skips names that start with "-" (vendor prefixes and
 * custom properties), and properties that also have a valid fallback declaration.
 */
export function checkStyle(declarations: [name: string, text: string][]): void {
  // jsdom has no `CSS`.
  if (serverDocument || !globalThis.CSS?.supports) return;
  const { style } = document.createElement("p");
  // In happy-dom, `CSS.supports` accepts anything, yet many valid declarations are dropped. So only a missing unit is
  // reported there.
  const isSupportsReliable = !CSS.supports("width", "nonsense");
  const isKept = ([name, text]: [string, string]) => {
    style.cssText = "";
    style.setProperty(name, text.replace(/!\s*important\s*$/i, ""));
    return style.length > 0;
  };
  for (const [name, text] of declarations) {
    const isNumber = /^-?[\d.]+$/.test(text);
    if (!text || name.startsWith("-") || !(isSupportsReliable || isNumber)) continue;
    if (declarations.some((other) => other[0] === name && isKept(other))) continue;
    const advice = isNumber ? `no unit is added, so write ${describe(`${text}px`)}` : "check the name and the value";
    warnOnce(`jsx(): the browser dropped the style ${name}: ${describe(text)}; ${advice}`, `style ${name} ${isNumber}`);
  }
}

/** The latest `input` event, and the element that the user typed in. */
let lastInput: { event: WeakRef<Event>; target: WeakRef<Node> } | undefined;

function noteInput(event: Event): void {
  const target = event.composedPath()[0] as HTMLInputElement;
  const isTyped = !/^(checkbox|radio|file|select-\w+)$/.test(target.type);
  lastInput = isTyped ? { event: new WeakRef(event), target: new WeakRef(target) } : undefined;
}

/** Starts to record typing, for `checkReplacedRows`. */
export function watchTyping(): void {
  if (!serverDocument) globalThis.document?.addEventListener("input", noteInput, true);
}

/** Warns if the user is typing in one of `rows`, which a list is about to replace with new ones. */
export function checkReplacedRows(rows: { content: Item | Item[] }[], isKeyed: boolean): void {
  // `eventPhase` is nonzero only during dispatch, so this finds a target only if the typing caused the update.
  const target = lastInput?.event.deref()?.eventPhase ? lastInput.target.deref() : undefined;
  const nodes = target ? rows.flatMap(({ content }) => [content].flat().flatMap(nodesOf)) : [];
  if (!nodes.some((node) => unshadowed(node).contains(target!))) return;
  const cause = isKeyed ? "changed the key of its own row" : "replaced the item of its own row";
  warnOnce(
    `list(): typing ${cause}, so the row was rendered again and lost the focus. In a form, use form.array(path).list(render). Elsewhere, give each item an id that typing does not change, and use list(items, (item) => item.id, render)`,
  );
}

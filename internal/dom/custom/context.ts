// Context (`provide` and `inject`) for elements defined with `defineElement`. Such an element is called a host.
//
// A host's scope has no parent, because the code that inserts the element does not own it. So the host cannot inherit
// context in the usual way. It gets a copy of the provisions from two places instead: the scope in which JSX created
// the element, and the element's position in the DOM, including any slot that it is rendered in. A provision is the key
// and value of one `provide` call.

import { unshadowed } from "../../base/unshadowed.js";
import { appEntriesAt, linkContext } from "../../reactive/context.js";
import type { Owner } from "../../reactive/scope.js";
import { createScope, type Provision } from "../../reactive/scope.js";
import { creatorScopes } from "../hooks.js";

interface HostState {
  /** The provisions that the host's `setup` can inject, nearest first. */
  providers: Provision[];
  /** The keys that have been injected from `providers`. */
  injected: Set<unknown>;
  /**
   * The host's slots, by name. `scope` is the owner under which the slot was created. `element` is the `<slot>` element
   * if the host has a shadow root; that element may itself be rendered in another slot.
   */
  slots: Map<string, { scope: Owner | undefined; element: Node | undefined }>;
}

/** The state of each host whose `setup` has run and has not been disposed. */
export const hosts = new WeakMap<Node, HostState>();
/** Maps a node that was moved into a light DOM slot (see slots.ts) to the host that it was a child of. */
export const slottedIn = new WeakMap<Node, Node>();

const providersAt = (scope: Owner | undefined): Provision[] => appEntriesAt(scope).map(({ provision }) => provision);

/** Returns the provisions that `element` can inject, nearest first. */
export function findProviders(element: Node): Provision[] {
  const fromCreator = providersAt(creatorScopes.get(element));
  // The element may have been moved out of its host since it was slotted.
  if (!slottedIn.get(element)?.contains(element)) slottedIn.delete(element);
  const parent = slottedIn.get(element) ?? element.parentNode ?? unshadowed(element as ShadowRoot).host;
  if (!parent) return fromCreator;
  const host = hosts.get(parent);
  const isSlotted = slottedIn.has(element) || element.parentNode === parent;
  const slot = isSlotted ? host?.slots.get(unshadowed(element as Element).slot ?? "") : undefined;
  const fromSlot = slot && (slot.element ? findProviders(slot.element) : providersAt(slot.scope));
  const inherited = fromSlot ?? host?.providers ?? findProviders(parent);
  // A provision in both lists keeps its inherited position, so that the enclosing host's provisions override it.
  return [...fromCreator.filter((provision) => !inherited.includes(provision)), ...inherited];
}

/** Creates a scope with no parent, which can inject the host's providers and records the keys that it injects. */
export function createHostScope({ providers, injected }: HostState): Owner {
  const scope = createScope(undefined);
  const onInject = (key: unknown) => injected.add(key);
  scope.context = linkContext(providers.map((provision) => ({ provision, onInject })));
  return scope;
}

const valuesOf = (providers: Provision[]) => new Map(providers.toReversed().map(({ key, value }) => [key, value]));

/** Whether any key provided to `element` is new, or has a different value, compared with when its `setup` ran. */
export function hasNewContext(element: Node): boolean {
  const [before, after] = [valuesOf(hosts.get(element)?.providers ?? []), valuesOf(findProviders(element))];
  return [...after].some(([key, value]) => !before.has(key) || !Object.is(before.get(key), value));
}

/**
 * Whether `element` must run `setup` again after a move. That is so if every key that it injected is still provided at
 * the new position, and at least one has a different value.
 */
export function hasStaleInjections(element: Node): boolean {
  const { providers, injected } = hosts.get(element)!;
  if (!injected.size) return false;
  const [keys, before, after] = [[...injected], valuesOf(providers), valuesOf(findProviders(element))];
  return keys.every((key) => after.has(key)) && keys.some((key) => !Object.is(before.get(key), after.get(key)));
}

/** Whether an ancestor of `element` is a custom element that is not defined yet, and so may provide context later. */
export function hasUndefinedAncestor(element: Node): boolean {
  const parent = (element.parentNode ?? unshadowed(element as ShadowRoot).host) as Element | undefined;
  return (
    !!parent &&
    ((!!parent.localName?.includes("-") && !customElements.get(parent.localName)) || hasUndefinedAncestor(parent))
  );
}

// What a `defineElement` element can inject. Its scope has no parent, since whoever inserts it does not own it. So it gets
// copies of what is provided where JSX made it, and around the slots that it shows in.

import { unshadowed } from "../../base/unshadowed.js";
import { appEntriesAt, linkContext } from "../../reactive/context.js";
import type { Owner } from "../../reactive/scope.js";
import { createScope, type Provision } from "../../reactive/scope.js";
import { creatorScopes } from "../hooks.js";

interface Host {
  /** What its `setup` can inject, nearest first. */
  providers: Provision[];
  /** The keys that it has injected from them. */
  injected: Set<unknown>;
  /** The scope in which each of its slots was made, and in a shadow root its element, which may be in a slot in turn. */
  slots: Map<string, { scope: Owner | undefined; element: Node | undefined }>;
}

/** The elements whose `setup` has run, and not ended. */
export const hosts = new WeakMap<Node, Host>();
/** For a node that has been moved to a slot, the host whose child it is. */
export const slottedIn = new WeakMap<Node, Node>();

const providersAt = (scope: Owner | undefined): Provision[] => appEntriesAt(scope).map(({ provision }) => provision);

/** Returns what is provided to `element`, nearest first. */
export function findProviders(element: Node): Provision[] {
  const own = providersAt(creatorScopes.get(element));
  // It may have been taken out of its slot since.
  if (!slottedIn.get(element)?.contains(element)) slottedIn.delete(element);
  const parent = slottedIn.get(element) ?? element.parentNode ?? unshadowed(element as ShadowRoot).host;
  if (!parent) return own;
  const host = hosts.get(parent);
  const isSlotted = slottedIn.has(element) || element.parentNode === parent;
  const slot = isSlotted ? host?.slots.get(unshadowed(element as Element).slot ?? "") : undefined;
  const inSlot = slot && (slot.element ? findProviders(slot.element) : providersAt(slot.scope));
  const around = inSlot ?? host?.providers ?? findProviders(parent);
  // What was provided around both comes after what the host provides.
  return [...own.filter((scope) => !around.includes(scope)), ...around];
}

/** Creates a scope with no parent, which can inject the host's providers and records the keys that it injects. */
export function createHostScope({ providers, injected }: Host): Owner {
  const scope = createScope(undefined);
  const onInject = (key: unknown) => injected.add(key);
  scope.context = linkContext(providers.map((provision) => ({ provision, onInject })));
  return scope;
}

const valuesOf = (providers: Provision[]) => new Map(providers.toReversed().map(({ key, value }) => [key, value]));

/** Whether `element` would now be given another value for some key than when its `setup` ran. */
export function hasNewContext(element: Node): boolean {
  const [before, after] = [valuesOf(hosts.get(element)?.providers ?? []), valuesOf(findProviders(element))];
  return [...after].some(([key, value]) => !before.has(key) || !Object.is(before.get(key), value));
}

/** For after a move: whether all that `element` has injected is provided here too, and some of it is another value. */
export function isOutOfDate(element: Node): boolean {
  const { providers, injected } = hosts.get(element)!;
  if (!injected.size) return false;
  const [keys, before, after] = [[...injected], valuesOf(providers), valuesOf(findProviders(element))];
  return keys.every((key) => after.has(key)) && keys.some((key) => !Object.is(before.get(key), after.get(key)));
}

/** Whether an element around `element` is a custom one that has yet to be defined. */
export function mayGetProvider(element: Node): boolean {
  const parent = (element.parentNode ?? unshadowed(element as ShadowRoot).host) as Element | undefined;
  return (
    !!parent && ((!!parent.localName?.includes("-") && !customElements.get(parent.localName)) || mayGetProvider(parent))
  );
}

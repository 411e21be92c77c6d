// Scopes that outlive the owner under which they were created.

import { appEntriesAt, linkContext } from "./context.js";
import { attach, detach, type Owner, ownsSomething } from "./scope.js";

/** Removes the library's own context values, such as the router's current view, from what `scope` can inject. */
export function keepAppContextOnly(scope: Owner): void {
  scope.context = linkContext(appEntriesAt(scope));
}

/** Moves `scope` under `parent`, which from then on disposes it, suspends it and handles its errors. */
export function reparent(scope: Owner, parent: Owner | undefined): void {
  detach(scope);
  scope.parent = parent;
  if (ownsSomething(scope)) attach(scope);
}

/** Detaches `scope` from its parent, and returns `scope`. It can still inject the values that the app had provided. */
export function makeRoot(scope: Owner): Owner {
  keepAppContextOnly(scope);
  reparent(scope, undefined);
  return scope;
}

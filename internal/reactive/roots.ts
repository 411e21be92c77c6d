// Scopes that outlive the owner under which they were created.

import { appEntriesAt, linkContext } from "./context.js";
import { attach, detach, type Owner, ownsSomething } from "./scope.js";

/** Drops the library's own provisions, such as the router's current view, from what `scope` can inject. */
export function keepAppContextOnly(scope: Owner): void {
  scope.context = linkContext(appEntriesAt(scope));
}

/** Moves `scope` under `parent`, which from now on disposes it, suspends it and takes its errors. */
export function reparent(scope: Owner, parent: Owner | undefined): void {
  detach(scope);
  scope.parent = parent;
  if (ownsSomething(scope)) attach(scope);
}

/** Cuts `scope` from its parent, and returns it. It can still inject what the app had provided there. */
export function makeRoot(scope: Owner): Owner {
  keepAppContextOnly(scope);
  reparent(scope, undefined);
  return scope;
}

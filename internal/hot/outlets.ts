// Preserves the route views in an outlet while hot reload remounts the layout around them. A layout is a route's
// view that has child routes, and its outlet is the fragment where their views appear (see `dom/placeholders.ts`).
//
// An outlet's views render under the owner that places the outlet. If that owner is a component instance's own scope,
// which does not exist in production, the views render outside that scope instead, and so survive a remount. Under a
// `provide`, a boundary or a branch inside the layout, the views are disposed along with that owner, because they may
// hold values that it provided.

import { placeholderRenderer, setPlaceholder } from "../dom/placeholders.js";
import {
  addCleanup,
  attach,
  createScope,
  DISPOSED,
  dispose,
  type Owner,
  owner,
  runWithOwner,
} from "../reactive/scope.js";
import { skipInstanceScopes } from "./consumers.js";

const preserved = new WeakSet<object>();
/** The scopes of outlets whose layout instance was disposed, and that no new instance has placed yet. */
const unplaced = new Set<Owner>();

function preserveOutlet(outlet: object, render: () => unknown): void {
  let scope: Owner | undefined;
  preserved.add(outlet);
  setPlaceholder(outlet, () => {
    const parent = skipInstanceScopes(owner);
    // Reuse the scope from before the remount, unless the outlet is now placed under another owner.
    if (scope && unplaced.delete(scope) && scope.parent !== parent) dispose(scope);
    if (!scope || scope.state === DISPOSED) {
      const created = createScope(parent);
      attach(created);
      addCleanup(created, () => unplaced.delete(created));
      scope = created;
    }
    const placed = scope;
    if (parent !== owner) addCleanup(owner!, () => placed.state === DISPOSED || unplaced.add(placed));
    return runWithOwner(placed, render);
  });
}

/** Preserves every outlet found in `props`, which is a component's props or a view's context. */
export function preserveOutlets(props: unknown): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(props ?? {}))) {
    for (const child of name === "children" ? [value].flat() : [value]) {
      const render = placeholderRenderer(child);
      if (render && !preserved.has(child)) preserveOutlet(child, render);
    }
  }
}

/** Disposes the views of each outlet that its layout no longer renders. Call it inside a batch. */
export function disposeUnplacedOutlets(): void {
  for (const scope of unplaced) dispose(scope);
}

// Keeping the views at an outlet while the layout around them is made again.
//
// An outlet is filled under the owner that places it. Where that is an instance's own scope, which production does not
// have, it is filled outside that scope instead. Under a `provide`, a boundary or a branch of the layout, it is left
// to end with those, since the views may hold what they gave.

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
import { outsideInstances } from "./holders.js";

const kept = new WeakSet<object>();
/** The scopes of outlets whose instance has ended, and that no new instance has placed yet. */
const unplaced = new Set<Owner>();

function keep(outlet: object, fill: () => unknown): void {
  let scope: Owner | undefined;
  kept.add(outlet);
  setPlaceholder(outlet, () => {
    const parent = outsideInstances(owner);
    if (scope && unplaced.delete(scope) && scope.parent !== parent) dispose(scope);
    if (!scope || scope.state === DISPOSED) {
      const made = createScope(parent);
      attach(made);
      addCleanup(made, () => unplaced.delete(made));
      scope = made;
    }
    const placed = scope;
    if (parent !== owner) addCleanup(owner!, () => placed.state === DISPOSED || unplaced.add(placed));
    return runWithOwner(placed, fill);
  });
}

/** Takes care of any outlet among a component's props, or in a view's context. */
export function keepOutlets(props: unknown): void {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(props ?? {}))) {
    for (const child of name === "children" ? [value].flat() : [value]) {
      const fill = placeholderRenderer(child);
      if (fill && !kept.has(child)) keep(child, fill);
    }
  }
}

/** Ends the views at each outlet that its layout has stopped showing. Call it inside a batch. */
export function endUnplacedOutlets(): void {
  for (const scope of unplaced) dispose(scope);
}

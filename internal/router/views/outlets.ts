// Renders a router's views. Each view gets its own scope, and renders in the outlet of its parent view.
//
// An `Outlet` is a signal that holds the view at one level of nesting. A view is "suspended" while a guard above it has
// to run again (see `navigation/live-guards.ts`).

import { collectItems, toNode } from "../../dom/children.js";
import { setPlaceholder } from "../../dom/placeholders.js";
import { createFragment } from "../../dom/ranges/items.js";
import type { Child } from "../../dom/types/jsx.js";
import { Effect, startEffect } from "../../reactive/graph.js";
import { attach, createScope, DISPOSED, dispose, type Owner, owner, runWithOwner } from "../../reactive/scope.js";
import { writeIfChanged } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { Outlet, RouteInstance, Router, RouterState } from "../state.js";
import type { Route } from "../table/table.js";
import { createParams } from "./copies.js";
import { errorView } from "./fallbacks.js";
import { provideHost } from "./host.js";
import { updateTitle } from "./titles.js";

/** Returns a live child (a function that reruns when its signals change) that renders the view in `outlet`. */
export function renderOutlet(state: RouterState, router: Router, outlet: Outlet): () => Child {
  return () => {
    const view = outlet.get();
    outlet.placedIn = owner;
    // Do not render a suspended view until its live guard has passed. Subscribe only while the view is suspended.
    if (!view || (view.instance?.suspension.value && view.instance.suspension.get())) return null;
    const scope = createScope(owner);
    const onError = (error: unknown) => {
      dispose(scope);
      if (outlet.value !== view) return;
      writeIfChanged(outlet, { ...errorView(error, view.error, router.retry), route: view.route });
    };
    provideHost(scope, { router, view });
    if (view.error) scope.onError = onError;
    attach(scope);
    view.scope = scope;
    const render =
      view.fallback ??
      (() => renderRoute(state, view.route!, view.instance!, renderOutlet(state, router, view.outlet)));
    try {
      // Items are records of the rendered nodes (see `dom/ranges/items.ts`). The scroll and focus code reads them to
      // find the view's elements.
      view.items = runWithOwner(scope, () => collectItems(render()));
      return view.items.map(({ first }) => first);
    } catch (error) {
      onError(error);
      return null;
    }
  };
}

/** Calls the route's view function. A route with no view renders its child route directly. */
function renderRoute(state: RouterState, route: Route, instance: RouteInstance, renderChildRoute: () => Child): Child {
  trackTitle(state, instance);
  let { view } = route.fields;
  if (!view) return renderChildRoute;
  view = dev?.wrapView(view, route.segments) ?? view;
  // This is the `outlet` node that the view function receives, not the signal. It is a placeholder: a fragment that JSX
  // replaces with the result of `fill` (see `dom/placeholders.ts`). `marker` shows whether the view moved its content.
  const outlet = createFragment();
  const marker = outlet.appendChild(document.createTextNode(""));
  // The child route renders where the outlet is inserted, so a `provide` or `boundary` around the outlet covers it.
  let scope: Owner | undefined;
  let content: Node;
  const fill = () => {
    if (!scope || scope.state === DISPOSED) {
      scope = createScope(owner);
      attach(scope);
      content = runWithOwner(scope, toNode, renderChildRoute);
    }
    return content;
  };
  setPlaceholder(outlet, fill);
  const result = view(createParams(route, instance), instance.params, { data: instance.data, outlet });
  if (result instanceof Promise) {
    throw new TypeError("routes(): a view is async; make it synchronous and fetch its data in load");
  }
  // The view inserted the outlet with plain DOM calls, which do not fill a placeholder, so fill it here.
  if (marker.parentNode !== outlet) marker.replaceWith(fill());
  return result;
}

/** Updates the document's title when the route's title changes between navigations, as after a write to `data`. */
function trackTitle(state: RouterState, { title }: RouteInstance): void {
  let lastTitle = title.peek();
  const run = () => {
    if (title.get() !== lastTitle) runWithOwner(undefined, updateTitle, state);
    lastTitle = title.peek();
  };
  startEffect(new Effect(run));
}

// Renders a router's views. Each view gets its own scope, and renders in the outlet of its parent view.

import { collectItems, toNode } from "../../dom/children.js";
import { setPlaceholder } from "../../dom/placeholders.js";
import { createFragment } from "../../dom/ranges/items.js";
import type { Child } from "../../dom/types/jsx.js";
import { findProvision, provideIn } from "../../reactive/context.js";
import { Effect, startEffect } from "../../reactive/graph.js";
import { attach, createScope, DISPOSED, dispose, type Owner, owner, runWithOwner } from "../../reactive/scope.js";
import { writeIfChanged } from "../../reactive/values.js";
import { dev } from "../dev.js";
import type { Outlet, RouteInstance, Router, RouterState } from "../state.js";
import type { Route } from "../table/table.js";
import { errorView } from "./fallbacks.js";
import { updateTitle } from "./titles.js";

/** Returns the view that the current scope belongs to, and that view's router, if there is one. */
export function currentHost(): Router["host"] {
  return findProvision(renderOutlet)?.value as Router["host"];
}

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
    provideIn(scope, renderOutlet, { router, view });
    if (view.error) scope.onError = onError;
    attach(scope);
    view.scope = scope;
    const render =
      view.fallback ??
      (() => renderRoute(state, view.route!, view.instance!, renderOutlet(state, router, view.outlet)));
    try {
      view.items = runWithOwner(scope, () => collectItems(render()));
      return view.items.map(({ first }) => first);
    } catch (error) {
      onError(error);
      return null;
    }
  };
}

/** Calls the route's view function. `inner` renders the child route, and is used directly if the route has no view. */
function renderRoute(state: RouterState, route: Route, instance: RouteInstance, inner: () => Child): Child {
  trackTitle(state, instance);
  let { view } = route.fields;
  if (!view) return inner;
  view = dev?.asView(view, route.segments) ?? view;
  const outlet = createFragment();
  const marker = outlet.appendChild(document.createTextNode(""));
  // The child route renders where the outlet is inserted, so a `provide` or `boundary` around the outlet covers it.
  let scope: Owner | undefined;
  let content: Node;
  const fill = () => {
    if (!scope || scope.state === DISPOSED) {
      scope = createScope(owner);
      attach(scope);
      content = runWithOwner(scope, toNode, inner);
    }
    return content;
  };
  setPlaceholder(outlet, fill);
  const result = view({ ...instance.params.value }, instance.params, { data: instance.data, outlet });
  if (result instanceof Promise) {
    throw new TypeError("routes(): a view is async; make it synchronous and fetch its data in load");
  }
  // The view inserted the outlet with plain DOM calls, which do not fill a placeholder, so fill it here.
  if (marker.parentNode !== outlet) marker.replaceWith(fill());
  return result;
}

/** Updates the document's title when the route's title changes between navigations, as after a write to `data`. */
function trackTitle(state: RouterState, { title }: RouteInstance): void {
  let shown = title.peek();
  const run = () => {
    if (title.get() !== shown) runWithOwner(undefined, updateTitle, state);
    shown = title.peek();
  };
  startEffect(new Effect(run));
}

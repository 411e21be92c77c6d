// Showing a router's views: each in a scope of its own, at the outlet of the view around it.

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
import { showTitle } from "./titles.js";

/** The view that is being made now, if any. */
export function currentHost(): Router["host"] {
  return findProvision(showOutlet)?.value as Router["host"];
}

/** A live child that shows whatever view `outlet` holds. */
export function showOutlet(state: RouterState, router: Router, outlet: Outlet): () => Child {
  return () => {
    const view = outlet.get();
    outlet.placedIn = owner;
    // A view that is not on the page yet waits for its guard.
    if (!view || (view.instance?.suspension.value && view.instance.suspension.get())) return null;
    const scope = createScope(owner);
    const onError = (error: unknown) => {
      dispose(scope);
      if (outlet.value !== view) return;
      writeIfChanged(outlet, { ...errorView(error, view.error, router.retry), route: view.route });
    };
    provideIn(scope, showOutlet, { router, view });
    if (view.error) scope.onError = onError;
    attach(scope);
    view.scope = scope;
    const render =
      view.fallback ?? (() => renderPage(state, view.route!, view.instance!, showOutlet(state, router, view.outlet)));
    try {
      view.items = runWithOwner(scope, () => collectItems(render()));
      return view.items.map(({ first }) => first);
    } catch (error) {
      onError(error);
      return null;
    }
  };
}

function renderPage(state: RouterState, route: Route, page: RouteInstance, inner: () => Child): Child {
  keepTitleShown(state, page);
  let { view } = route.fields;
  if (!view) return inner;
  view = dev?.asView(view, route.segments) ?? view;
  const outlet = createFragment();
  const marker = outlet.appendChild(document.createTextNode(""));
  // The outlet is filled where it is placed, so a `provide` or `boundary` around it covers the routes below.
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
  const result = view({ ...page.params.value }, page.params, { data: page.data, outlet });
  if (result instanceof Promise) {
    throw new TypeError("routes(): a view is async; make it synchronous and fetch its data in load");
  }
  // It was placed by plain DOM calls.
  if (marker.parentNode !== outlet) marker.replaceWith(fill());
  return result;
}

/** A write to `data` may change the title between navigations. */
function keepTitleShown(state: RouterState, { title }: RouteInstance): void {
  let shown = title.peek();
  const run = () => {
    if (title.get() !== shown) runWithOwner(undefined, showTitle, state);
    shown = title.peek();
  };
  startEffect(new Effect(run));
}

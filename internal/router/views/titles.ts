// Sets the document's title to that of the innermost route that has one, or else back to the original title.

import { readSignal } from "../../reactive/graph.js";
import { Computed } from "../../reactive/values.js";
import { type RouteInstance, type RouterState, viewsAt } from "../state.js";
import type { Params } from "../table/patterns.js";
import type { Route } from "../table/table.js";

/** Creates the signal of a route's title. If `title` is a function, the signals that it reads are tracked. */
export function createTitle(
  route: Route,
  { params, data, commits }: Pick<RouteInstance, "params" | "data" | "commits">,
): RouteInstance["title"] {
  const { title } = route.fields;
  return new Computed(() => {
    if (typeof title !== "function") return title;
    // Subscribe to `commits`, which each navigation increments, because `title` may read values that are not signals.
    commits.get();
    try {
      return title({ ...(readSignal(params) as Params) }, readSignal(data));
    } catch (error) {
      return void console.error(error);
    }
  });
}

/** Updates `document.title` from the rendered routes. Call it untracked, because it reads signals. */
export function updateTitle(state: RouterState): void {
  const title = state.routers.value
    .flatMap(({ outlet }) => viewsAt(outlet))
    .flatMap(({ instance }) => instance?.title.get() ?? [])
    .at(-1);
  const original = state.originalTitle;
  state.originalTitle = title === undefined ? undefined : (original ?? document.title);
  if ((title ?? original) !== undefined) document.title = title ?? original!;
}

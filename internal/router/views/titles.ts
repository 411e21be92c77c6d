// The document's title: that of the innermost route that has one, else its own.

import { Computed } from "../../reactive/values.js";
import { type RouteInstance, type RouterState, viewsAt } from "../state.js";
import type { Route } from "../table/table.js";

/** A route's title, which follows whatever it reads. */
export function createTitle(
  route: Route,
  { params, data, commits }: Pick<RouteInstance, "params" | "data" | "commits">,
): RouteInstance["title"] {
  const { title } = route.fields;
  return new Computed(() => {
    if (typeof title !== "function") return title;
    commits.get();
    try {
      return title({ ...params.get() }, data.get());
    } catch (error) {
      return void console.error(error);
    }
  });
}

/** Call it untracked. */
export function showTitle(state: RouterState): void {
  const title = state.routers.value
    .flatMap(({ outlet }) => viewsAt(outlet))
    .flatMap(({ instance: page }) => page?.title.get() ?? [])
    .at(-1);
  const own = state.title;
  state.title = title === undefined ? undefined : (own ?? document.title);
  if ((title ?? own) !== undefined) document.title = title ?? own!;
}

// `closeModal`: leaves a modal route, in such a way that Back does not open it again.
//
// A modal route has `modal: true`, and renders over its parent route, the "layout".
// `state.shown` is the history entry whose page is rendered.

import { untrack } from "../../reactive/primitives.js";
import { type RouterState, viewsAt } from "../state.js";
import { fillPattern } from "../table/patterns.js";
import { splitUrl } from "../url.js";
import { countModals, isModalRoute } from "../views/modals.js";
import { handleMove, navigateTo } from "./location.js";

/** How long to wait for a move that the browser may have dropped, in milliseconds. */
const MOVE_TIMEOUT = 2000;

/**
 * Goes back to the nearest earlier entry that showed fewer modal routes. If no such entry is known, replaces the
 * current entry with the path of the modal's layout. Resolves to whether that page rendered.
 */
export async function closeModalRoute(state: RouterState): Promise<boolean> {
  // The history may still be moving back after a refused navigation.
  if (state.restoring) await state.restoring.done;
  // Share an earlier call that is still waiting, to avoid going Back twice. `handleMove` clears `pendingClose` when the
  // history moves, and has the resulting navigation resolve it.
  if (state.pendingClose) return state.pendingClose.promise;
  handleMove(state);
  const layoutPath = untrack(() => findLayoutPath(state));
  if (layoutPath === undefined) return false;

  const history = state.history.value;
  const { url, index } = state.shown.value;
  // Skip the entries that show at least as many modals, as when the user went from one modal straight to another. An
  // entry with no recorded count ends the loop, because `undefined >= count` is false.
  const count = untrack(() => countModals(state));
  let target = index - 1;
  while (state.modalCounts.get(target)! >= count) target--;
  if (!state.modalCounts.has(target)) {
    return navigateTo(state, history.href(layoutPath + splitUrl(url)[1]), { replace: true });
  }
  const delta = target - history.current().index;
  // The history is there already, as after Back, and that page is loading.
  if (!delta) return navigateTo(state, history.href(history.current().url), { ...history.current(), replace: true });
  let resolve!: (didRender: boolean) => void;
  const promise = new Promise<boolean>((settle) => (resolve = settle));
  state.pendingClose = { promise, resolve };
  setTimeout(() => {
    if (state.pendingClose?.promise !== promise) return;
    state.pendingClose = undefined;
    resolve(false);
  }, MOVE_TIMEOUT);
  history.go(delta);
  return promise;
}

/** Returns the path of the layout around the innermost modal route, or `undefined` if no modal route is showing. */
function findLayoutPath(state: RouterState): string | undefined {
  for (const router of state.routers.value.toReversed()) {
    const views = viewsAt(router.outlet);
    const index = views.findLastIndex(isModalRoute);
    if (index < 0) continue;
    const layout = views[index - 1];
    return layout ? fillPattern("closeModal", layout.route!.segments.join("/"), layout.instance!.params.value) : "/";
  }
  return undefined;
}

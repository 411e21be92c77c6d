// The commit phase: the old views end, the location changes, and the new views take their outlets, in one update.

import { dispose } from "../reactive/scope.js";
import { put, Readable, Writable } from "../reactive/values.js";
import { show, writeUrl } from "./entries.js";
import { sameParams } from "./patterns.js";
import { activePlans, failureOf, isReady, keyOf } from "./plans.js";
import { finish } from "./runner.js";
import { planLanding, savePosition } from "./scroll.js";
import { createOutlet, errorView, notFoundView, standInView } from "./stand-ins.js";
import { goalOf, type Match, type Navigation, type Plan, type RouterState, type ShownView } from "./state.js";
import { inherited } from "./table.js";
import { createTitle, showTitle } from "./titles.js";

/** Shows the navigation as far as it is ready. Until it is `final`, pending views stand for the rest. Call it in a batch. */
export function commit(state: RouterState, navigation: Navigation, final: boolean, retry: () => void): void {
  writeUrl(state, navigation);
  if (navigation.moves) {
    savePosition(state);
    // Whatever was catching these routers up with the old location is of no use now.
    for (const other of state.navigations) {
      if (!other.moves && navigation.plans.some(({ router }) => router === other.joining)) finish(state, other, false);
    }
  }
  // Views end first, so that their clean-ups still see the location they were made for.
  for (const plan of activePlans(state, navigation)) closeViews(navigation, plan);
  // A clean-up may have navigated.
  if (!navigation.steps) return;

  if (navigation.moves) {
    state.provisional = false;
    show(state, state.history.value.current());
    if (navigation.phase === "loading") state.accepted = state.shown.value;
    planLanding(state, navigation);
  }
  for (const plan of activePlans(state, navigation)) {
    const { router } = plan;
    openViews(plan, retry);
    for (const call of router.calls.value) {
      call.shown = (navigation.calls.has(call) && !!call.done) || (!final && !!call.shown);
      if (call.shown) call.controller = undefined;
    }
    if (final) router.url = navigation.url;
    if (final || !navigation.moves) router.goal = goalOf(plan.reloads, navigation.url);
  }
  if (final) showTitle(state);
}

/** Ends the outermost view that the plan does not keep, and with it those inside. */
function closeViews(navigation: Navigation, { router, matches }: Plan): void {
  let { outlet } = router;
  let innermost = outlet;
  let paramsChanged = false;
  router.goal = undefined;
  // A view may also have failed, and been replaced, since the plan was made.
  const replaced = matches.find((match) => {
    innermost = outlet;
    if (failureOf(match) || !match.view || outlet.value !== match.view) return true;
    paramsChanged ||= !sameParams(match.view.page!.params.value, match.params);
    outlet = match.view.outlet;
    return false;
  });
  const view = outlet.value;
  if (replaced || view || paramsChanged) {
    const isNewRoute = replaced ? view?.route !== replaced.route : !!view;
    navigation.changed.set(innermost, isNewRoute || !!navigation.changed.get(innermost));
  }
  const stillPending = replaced && !failureOf(replaced) && !isReady(replaced);
  if (!view || (stillPending && view.standIn === inherited(replaced.route, router.options, "pending"))) return;
  put(outlet, undefined);
  if (view.scope) dispose(view.scope);
}

function openViews({ router, matches }: Plan, retry: () => void): void {
  let { outlet } = router;
  const releases: (() => void)[] = [];
  if (!matches.length) put(outlet, notFoundView());
  for (const match of matches) {
    const error = inherited(match.route, router.options, "error");
    const failure = failureOf(match);
    const standIn = (view: ShownView) => put(outlet, { ...view, route: match.route });
    if (failure) standIn(errorView(failure.error, error, retry));
    else if (!isReady(match) && !outlet.value) {
      standIn(standInView(inherited(match.route, router.options, "pending")!, error));
    }
    if (failure || !isReady(match)) break;
    if (!match.view || outlet.value !== match.view) {
      try {
        match.view = { ...createView(match), error };
      } catch (thrown) {
        standIn(errorView(thrown, error, retry));
        break;
      }
      put(outlet, match.view);
    }
    const page = match.view.page!;
    if (!sameParams(page.params.value, match.params)) put(page.params, match.params);
    // Only new data, so that an optimistic update outlasts a change of query.
    if (page.load !== match.load) page.data.set(match.load?.result);
    page.load = match.load;
    put(page.commits, page.commits.value + 1);
    if (page.held.value) releases.push(page.held.value);
    put(page.held, undefined);
    outlet = match.view.outlet;
  }
  for (const release of releases) release();
}

function createView({ route, params }: Match): ShownView {
  const signals = {
    route: route!,
    params: new Readable(params),
    data: new Writable<unknown>(undefined),
    commits: new Readable(0),
  };
  const page = { ...signals, key: keyOf(route!, params), title: createTitle(signals), held: new Readable(undefined) };
  return { route, page, outlet: createOutlet() };
}

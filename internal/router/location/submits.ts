// Intercepts the submission of a GET form whose action is a route, and navigates as a link would.
//
// `unshadowed(node)` reaches a DOM member even on a form that has a control of the same name.

import { unshadowed } from "../../base/unshadowed.js";
import { combineDisposers } from "../history/driver.js";
import type { Router, RouterState } from "../state.js";
import { matchTable } from "../table/table.js";
import { pathOf, splitUrl } from "../url.js";
import { interceptEvents, opensInSameWindow } from "./clicks.js";
import { navigateTo } from "./location.js";

/**
 * Whether the router has a route for `url`. A catch-all route, whose own pattern is just `*`, does not count, because
 * the server may handle that address. A `[...name]` page file does count.
 */
function hasRouteFor({ tree }: Router, url: string): boolean {
  const chain = matchTable(tree, pathOf(url))?.chain;
  if (!chain) return false;
  const { segments, fields } = chain.at(-1)!;
  // `fields` is the route's definition. Its `rest` is set only for a `[...name]` page file.
  // `chain` is the route's enclosing layout routes and then the route. Slicing off the parent's segments leaves the
  // route's own pattern.
  return !!fields.rest || segments.slice(chain.at(-2)?.segments.length).join() !== "*";
}

/** Serializes the form as a browser would for GET. A file is represented by its name. */
function queryOfForm(form: HTMLFormElement, submitter: HTMLElement | null): string {
  const pairs = [...new FormData(form, submitter)].map(([name, value]) => [name, (value as File).name ?? value]);
  return String(new URLSearchParams(pairs));
}

/**
 * Reads a form setting, which the submit button can override. It uses attributes, because a control named "action" or
 * "method" hides the form's property of that name.
 */
const settingOf = ({ submitter, target }: SubmitEvent, name: string) =>
  submitter?.getAttribute(`form${name}`) ?? (target as Element).getAttribute(name);

/**
 * Whether the form has no `action`. The app's own listener usually handles such a form, so the router waits for every
 * listener, even one added after the router's, in case one calls `preventDefault`.
 */
const hasNoAction = (event: SubmitEvent) => !settingOf(event, "action");

/** Returns a callback that navigates in place of the submission, or `undefined` to leave the event to the browser. */
function planNavigation(state: RouterState, router: Router, event: SubmitEvent): (() => void) | undefined {
  const form = event.target as HTMLFormElement;
  const setting = (name: string) => settingOf(event, name);
  const isGet = !/^(post|dialog)$/i.test(setting("method") ?? "");
  const isExternal = /(^|\s)external(\s|$)/i.test(form.getAttribute("rel") ?? "");
  if (event.defaultPrevented || !isGet || isExternal || !opensInSameWindow(form, setting("target"))) return undefined;
  const history = state.history.value;
  // `router.target` is the node that the router is mounted in.
  const isInRouter = event.composedPath().includes(router.target);
  const action = setting("action");
  // The history decides which addresses belong to the app by looking at a link, so wrap the action in a detached <a>.
  const link = unshadowed(form).ownerDocument.createElement("a");
  link.href = action ?? "";
  // A form with no action submits to the current page.
  const destination = action ? history.targetOf(link, isInRouter) : isInRouter && "?";
  // `state.shown` is the history entry whose page is rendered.
  const url = destination && history.resolve(destination, state.shown.value.url);
  if (!url || !hasRouteFor(router, url)) return undefined;
  return () => {
    const [path, , anchor] = splitUrl(url);
    const query = queryOfForm(form, event.submitter);
    navigateTo(state, history.href(path + (query && `?${query}`) + anchor), {}, event.submitter ?? form);
  };
}

/**
 * Intercepts form submissions for `router`, and returns a function that stops intercepting. It also listens on the
 * router's root node, because a submit event does not leave its shadow root or frame.
 */
export function listenToSubmits(state: RouterState, router: Router): () => void {
  const root = unshadowed(router.target).getRootNode();
  const roots = root === document ? [globalThis] : [globalThis, root];
  return combineDisposers(
    roots.map((eventRoot) =>
      interceptEvents(eventRoot, "submit", (event: SubmitEvent) => planNavigation(state, router, event), hasNoAction),
    ),
  );
}

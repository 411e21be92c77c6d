// GET forms whose action is a route: they navigate, as a link would.

import { unshadowed } from "../../base/unshadowed.js";
import { combineDisposers } from "../history/driver.js";
import type { Router, RouterState } from "../state.js";
import { matchTable } from "../table/table.js";
import { pathOf, splitUrl } from "../url.js";
import { interceptEvents, opensHere } from "./clicks.js";
import { navigateTo } from "./location.js";

/** A route whose own pattern is `*` is where unknown addresses end up. The server may well know them. */
function hasRouteFor({ tree }: Router, url: string): boolean {
  const chain = matchTable(tree, pathOf(url))?.chain;
  if (!chain) return false;
  const { segments, fields } = chain.at(-1)!;
  return !!fields.rest || segments.slice(chain.at(-2)?.segments.length).join() !== "*";
}

/** As a browser would send it: a file by its name. */
function queryOfForm(form: HTMLFormElement, submitter: HTMLElement | null): string {
  const pairs = [...new FormData(form, submitter)].map(([name, value]) => [name, (value as File).name ?? value]);
  return String(new URLSearchParams(pairs));
}

/** From attributes, since a control called "action" or "method" hides the form's property of that name. */
const settingOf = ({ submitter, target }: SubmitEvent, name: string) =>
  submitter?.getAttribute(`form${name}`) ?? (target as Element).getAttribute(name);

/** Such a form is most often one that a script sends, so every listener gets its chance to say so. */
const hasNoAction = (event: SubmitEvent) => !settingOf(event, "action");

function claimSubmit(state: RouterState, router: Router, event: SubmitEvent): (() => void) | undefined {
  const form = event.target as HTMLFormElement;
  const setting = (name: string) => settingOf(event, name);
  const isGet = !/^(post|dialog)$/i.test(setting("method") ?? "");
  const isExternal = /(^|\s)external(\s|$)/i.test(form.getAttribute("rel") ?? "");
  if (event.defaultPrevented || !isGet || isExternal || !opensHere(form, setting("target"))) return undefined;
  const history = state.history.value;
  const inView = event.composedPath().includes(router.target);
  const action = setting("action");
  const link = unshadowed(form).ownerDocument.createElement("a");
  link.href = action ?? "";
  // With no action, a form is for the page that it is on.
  const target = action ? history.targetOf(link, inView) : inView && "?";
  const url = target && history.resolve(target, state.shown.value.url);
  if (!url || !hasRouteFor(router, url)) return undefined;
  return () => {
    const [path, , anchor] = splitUrl(url);
    const query = queryOfForm(form, event.submitter);
    navigateTo(state, history.href(path + (query && `?${query}`) + anchor), {}, event.submitter ?? form);
  };
}

/** Gives the function that stops it. A form's event does not leave its shadow root or its frame. */
export function listenToSubmits(state: RouterState, router: Router): () => void {
  const root = unshadowed(router.target).getRootNode();
  const roots = root === document ? [globalThis] : [globalThis, root];
  return combineDisposers(
    roots.map((at) =>
      interceptEvents(at, "submit", (event: SubmitEvent) => claimSubmit(state, router, event), hasNoAction),
    ),
  );
}

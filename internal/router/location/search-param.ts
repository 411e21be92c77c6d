// `searchParam`: one value of the query as a signal, and the write to the URL behind it.

import { invalidArgument } from "../../base/errors.js";
import { copy, sameJson } from "../../base/plain.js";
import { afterBatch } from "../../reactive/after-batch.js";
import { batch } from "../../reactive/graph.js";
import { lens } from "../../reactive/lens.js";
import { runWithOwner } from "../../reactive/scope.js";
import type { Signal } from "../../reactive/types.js";
import { Computed } from "../../reactive/values.js";
import { isValidAt } from "../navigation/calls.js";
import { rewriteShown } from "../navigation/entries.js";
import { finishNavigation, isPendingOrCurrent, markCurrent, updateRouter } from "../navigation/lifecycle.js";
import { restartNavigation, revalidate } from "../navigation/navigation.js";
import { findLocationChange, type RouterState, viewsAt } from "../state.js";
import { parseUrl, pathOf, splitUrl } from "../url.js";
import { handleMove } from "./location.js";

export type SearchValue = string | number | boolean | readonly string[];

/** The value that a name's texts stand for, typed as `fallback` is. Nothing if they do not convert. */
function decodeValue(texts: string[], fallback: SearchValue): SearchValue | undefined {
  const [text] = texts;
  if (text === undefined) return undefined;
  if (typeof fallback === "string") return text;
  if (typeof fallback === "number")
    return /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(+text) ? +text : undefined;
  if (typeof fallback === "boolean") return /^(true|1|)$/.test(text) || (/^(false|0)$/.test(text) ? false : undefined);
  return fallback.length && sameJson(texts, [""]) ? [] : texts;
}

/** An empty list needs a text of its own where no text at all means another list. */
function encodeValue(value: SearchValue): string[] {
  if (!Array.isArray(value)) return [String(value)];
  return value.length ? value.map(String) : [""];
}

export function createSearchParam(state: RouterState, name: string, given: SearchValue): Signal<SearchValue> {
  if (typeof name !== "string") throw invalidArgument("searchParam", name, "the name of a query value");
  // A fallback of null is for JavaScript, where it tells "absent" from "empty".
  if (given && !["string", "number", "boolean"].includes(typeof given) && !Array.isArray(given)) {
    throw invalidArgument("searchParam", given, "a string, number, boolean or array of strings as the fallback");
  }
  const fallback = copy(given);
  const valueAt = (url: string) => decodeValue(parseUrl(url).query.getAll(name), fallback ?? "") ?? copy(fallback);
  const current = new Computed(() => valueAt(state.shown.get().url), { equals: sameJson });
  state.undoQuery = writeQuery;

  return lens(current, (value) => {
    handleMove(state);
    const { url } = state.shown.peek();
    // An emptied number input gives null.
    const texts = encodeValue(value ?? fallback);
    const decoded = decodeValue(texts, fallback ?? "");
    const isFallback = decoded === undefined || sameJson(texts, encodeValue(fallback));
    if (sameJson(isFallback ? fallback : decoded, valueAt(url))) return;
    const { query } = parseUrl(url);
    if (isFallback || texts.length > 1) query.delete(name);
    if (!isFallback) for (const text of texts) query[texts.length > 1 ? "append" : "set"](name, text);
    const [path, , anchor] = splitUrl(url);
    const search = String(query);
    writeQuery(state, `${path}${search && `?${search}`}${anchor}`);
  });
}

/** Changes the query of the page that is showing, at once and with no new entry. */
function writeQuery(state: RouterState, url: string): void {
  const before = state.shown.value;
  const moving = findLocationChange(state);
  // The history's entry is another page's by now, or about to be.
  const isLeaving = !!state.restoring || (!!moving && pathOf(moving.url) !== pathOf(url));
  batch(() => {
    // The rest waits for the batch to end, so that several writes make one; and is queued first, to run before any view.
    afterBatch(() => updateRouter(state, () => afterWrites(state)));
    if (moving && !isLeaving) {
      if (moving.url === before.url) moving.url = url;
      else finishNavigation(state, moving, false);
    }
    rewriteShown(state, url, isLeaving);
    for (const router of state.routers.value) {
      // An error view may be for the very value that has just been mended.
      const isWhole = runWithOwner(undefined, viewsAt, router.outlet).every(({ instance: page }) => page);
      const isUntouched =
        isWhole && !state.navigations.size && router.calls.value.every((call) => isValidAt(call, url));
      if (isUntouched && isPendingOrCurrent(state, router, before.url)) markCurrent(router, state.reloads, url);
    }
  });
}

function afterWrites(state: RouterState): void {
  const moving = findLocationChange(state);
  state.history.value.flush?.();
  // It is showing a pending view for this very page.
  if (moving?.url === state.shown.value.url && moving.phase !== "asking") restartNavigation(state, moving);
  else revalidate(state);
}

// Implements `searchParam`: a writable signal for one query parameter, whose writes update the URL.
//
// Here "fallback" is the value of the signal while the parameter is absent or invalid.
// `state.shown` is the history entry whose page is rendered.

import { invalidArgument } from "../../base/errors.js";
import { isLateCall } from "../../base/late-calls.js";
import { copy, sameJson } from "../../base/plain.js";
import { afterBatch } from "../../reactive/after-batch.js";
import { batch } from "../../reactive/graph.js";
import { lens } from "../../reactive/lens.js";
import type { Source } from "../../reactive/nodes.js";
import { onCleanup } from "../../reactive/primitives.js";
import { owner, runWithOwner } from "../../reactive/scope.js";
import type { Signal } from "../../reactive/types.js";
import { Computed } from "../../reactive/values.js";
import { isValidAt } from "../navigation/calls.js";
import { replaceShownUrl } from "../navigation/entries.js";
import { finishNavigation, isPendingOrCurrent, markCurrent, updateRouter } from "../navigation/lifecycle.js";
import { restartNavigation, revalidate } from "../navigation/navigation.js";
import { findLocationChange, type RouterState, viewsAt } from "../state.js";
import { parseUrl, pathOf, splitUrl } from "../url.js";
import { handleMove, stopsPrefetch } from "./location.js";

export type SearchValue = string | number | boolean | readonly string[];

/** Converts the values of a query parameter to the type of `fallback`. Returns `undefined` if that is not possible. */
function decodeValue(texts: string[], fallback: SearchValue): SearchValue | undefined {
  const [text] = texts;
  if (text === undefined) return undefined;
  if (typeof fallback === "string") return text;
  if (typeof fallback === "number")
    return /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(text) && Number.isFinite(+text) ? +text : undefined;
  // A parameter with no value, as in `?open`, is true.
  if (typeof fallback === "boolean") return /^(true|1|)$/.test(text) || (/^(false|0)$/.test(text) ? false : undefined);
  // One empty string stands for an empty array (see `encodeValue`).
  return fallback.length && sameJson(texts, [""]) ? [] : texts;
}

/**
 * Converts a value to query strings. An empty array becomes one empty string, because an absent parameter means the
 * fallback, which may be a non-empty array.
 */
function encodeValue(value: SearchValue): string[] {
  if (!Array.isArray(value)) return [String(value)];
  return value.length ? value.map(String) : [""];
}

/** Validates the arguments of `searchParam`, and creates its signal. */
export function createSearchParam(state: RouterState, name: string, defaultValue: SearchValue): Signal<SearchValue> {
  if (typeof name !== "string") throw invalidArgument("searchParam", name, "the name of a query value");
  // JavaScript callers may pass null as the fallback, to distinguish an absent parameter from an empty one.
  if (defaultValue && !["string", "number", "boolean"].includes(typeof defaultValue) && !Array.isArray(defaultValue)) {
    throw invalidArgument("searchParam", defaultValue, "a string, number, boolean or array of strings as the fallback");
  }
  const fallback = copy(defaultValue);
  const valueAt = (url: string) => decodeValue(parseUrl(url).query.getAll(name), fallback ?? "") ?? copy(fallback);
  const current = new Computed(() => valueAt(state.shown.get().url), { equals: sameJson });
  // If a guard refuses the new query, the navigation calls `undoQuery` with the previous URL.
  state.undoQuery = writeQuery;
  const hasPageGone = watchPage(state, current);

  // `lens` creates a writable signal that reads from `current`, and passes writes to this callback.
  return lens(current, (value) => {
    handleMove(state);
    const { url } = state.shown.peek();
    if (isLateCall || hasPageGone() || stopsPrefetch(state)) return;
    // A bound number input writes null when it is cleared.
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

/** Returns a function that tells whether the page on which the signal `current` was created has gone. */
function watchPage(state: RouterState, current: Source): () => boolean {
  if (!owner) return () => false;
  /** The path that was shown when the signal's scope was disposed. */
  let lastPath: string | undefined;
  onCleanup(() => {
    lastPath = pathOf(state.shown.value.url);
  });
  // A signal that something still tracks has outlived its scope on purpose, and is in use on this page too.
  return () => lastPath !== undefined && lastPath !== pathOf(state.shown.value.url) && !current.readers;
}

/** Changes the query of the shown page immediately, without adding a history entry. */
function writeQuery(state: RouterState, url: string): void {
  const before = state.shown.value;
  const locationChange = findLocationChange(state);
  // True if the history is already at another page's entry, or is about to be.
  const isLeaving = !!state.restoring || (!!locationChange && pathOf(locationChange.url) !== pathOf(url));
  batch(() => {
    // Flush and revalidate when the batch ends, so that several writes are handled together. Queue this before changing
    // the URL, so that it runs before any view updates.
    afterBatch(() => updateRouter(state, () => afterQueryWrites(state)));
    // A navigation to the same path is in progress. Update it if it is for the shown URL, and otherwise cancel it.
    if (locationChange && !isLeaving) {
      if (locationChange.url === before.url) locationChange.url = url;
      else finishNavigation(state, locationChange, /* didRender */ false);
    }
    replaceShownUrl(state, url, isLeaving);
    for (const router of state.routers.value) {
      // A router can skip revalidation if none of its guard and loader calls read the part of the URL that changed. But
      // a router that shows a pending, error or not-found view (which has no `instance`) must revalidate, because this
      // write may fix the value that caused an error.
      const showsOnlyRoutes = runWithOwner(undefined, viewsAt, router.outlet).every(({ instance }) => instance);
      const isUnaffected =
        showsOnlyRoutes && !state.navigations.size && router.calls.value.every((call) => isValidAt(call, url));
      if (isUnaffected && isPendingOrCurrent(state, router, before.url)) markCurrent(router, state.reloads, url);
    }
  });
}

function afterQueryWrites(state: RouterState): void {
  const locationChange = findLocationChange(state);
  state.history.value.flush?.();
  // A navigation is showing a pending view for this same page, so restart it with the new query.
  if (locationChange?.url === state.shown.value.url && locationChange.phase !== "asking")
    restartNavigation(state, locationChange);
  else revalidate(state);
}

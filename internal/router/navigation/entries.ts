// Keeps the history's current entry and the shown entry in sync. It writes the URL of a navigation, and restores the
// previous entry if the navigation is refused.
//
// Only this file writes these members of the router state:
// - `shown`: the entry whose page is rendered. While a navigation loads, the history is already at the next entry.
// - `accepted`: the last shown entry whose guards passed. A refused navigation returns to this entry.
// - `isEntryProvisional`: the current entry was pushed but has rendered nothing, so the next navigation replaces it.
// - `restoring`: set while `restoreEntry` waits for the history to move back.

import { notePageChange } from "../../base/late-calls.js";
import { invalidateSource, writeSignal } from "../../reactive/graph.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Entry, MoveKind } from "../history/driver.js";
import { findLocationChange, type LocationChange, type RouterState } from "../state.js";
import { pathOf } from "../url.js";
import { forgetPositions } from "../views/scroll.js";

/** How long to wait, in ms, for a `go` that the browser may have ignored. */
const GO_TIMEOUT = 2000;
/** How long to wait, in ms, for history moves in progress to finish before calling `go` again. */
const GO_RETRY_DELAY = 100;

/** Whether two entries have the same URL and the identical state. */
export const sameLocation = (a: Omit<Entry, "index">, b: Omit<Entry, "index">): boolean =>
  a.url === b.url && Object.is(a.state, b.state);

function setShown(state: RouterState, entry: Entry): void {
  const { value } = state.shown;
  if (pathOf(value.url) !== pathOf(entry.url)) notePageChange();
  if (value.index !== entry.index || !sameLocation(value, entry)) writeIfChanged(state.shown, entry);
}

/**
 * Adopts the history's current entry without a navigation. It notifies no subscribers, because it is only called when
 * the router has not been listening to this history.
 */
export function syncWithHistory(state: RouterState): void {
  state.history.value.poll("/");
  state.accepted = state.shown.value = state.history.value.current();
  invalidateSource(state.shown);
  state.isEntryProvisional = false;
}

/** Notifies the subscribers of the location after a switch to another history. */
export function notifyLocationReaders(state: RouterState): void {
  // The new object is a unique version, which reruns the subscribers although the value is unchanged.
  writeSignal(state.shown, state.shown.value, {});
}

/** Marks the history's current entry as shown. Pass false for `isAccepted` if a guard may still refuse the entry. */
export function showCurrentEntry(state: RouterState, isAccepted: boolean): void {
  state.isEntryProvisional = false;
  setShown(state, state.history.value.current());
  if (isAccepted) state.accepted = state.shown.value;
}

/**
 * Records a history move that no navigation made. Returns whether the move should start a navigation, which is not the
 * case while `restoreEntry` is in progress.
 */
export function recordMove(state: RouterState, moveKind: MoveKind): boolean {
  const { restoring } = state;
  if (moveKind === "pushed") recordPush(state);
  if (restoring) restoring.onMove();
  else state.isEntryProvisional = false;
  return !restoring;
}

/** Updates the state after a push, which drops all the Forward entries. */
function recordPush(state: RouterState): void {
  const { index } = state.history.value.current();
  forgetPositions(state, index);
  // The shown entry may be among the dropped entries, if the user went Back to a page that is still loading. In that
  // case, returning to the shown page has to use the new entry, so clamp the indexes.
  for (const entry of [state.shown.value, state.accepted]) entry.index = Math.min(entry.index, index);
}

/**
 * Writes the navigation's URL to the history. A second write for the same navigation, after a redirect, replaces the
 * first.
 */
export function writeUrl(state: RouterState, navigation: LocationChange): void {
  const history = state.history.value;
  const shown = state.shown.value;
  if (!navigation.changesLocation) return;
  const isNew = navigation.url !== shown.url || (navigation.state !== undefined && !sameLocation(navigation, shown));
  if (!navigation.replace && !navigation.pushed && !state.isEntryProvisional && isNew) {
    // A navigation that replaced the shown entry may have been cancelled while it loaded. Back must show what was shown.
    const current = history.current();
    if (current.index === shown.index && !sameLocation(current, shown)) history.replace(shown.url, shown.state);
    history.push(navigation.url, navigation.state);
    recordPush(state);
    state.isEntryProvisional = navigation.pushed = true;
  } else if (!sameLocation(navigation, history.current())) history.replace(navigation.url, navigation.state);
}

/**
 * Changes the URL of the shown entry. `isLeaving` means that the history is at, or moving to, another page's entry. The
 * history then gets the new URL only if it returns to the shown entry.
 */
export function replaceShownUrl(state: RouterState, url: string, isLeaving: boolean): void {
  const history = state.history.value;
  const before = state.shown.value;
  if (!isLeaving) {
    state.isEntryProvisional = false;
    history.replace(url, before.state, /* staged */ true);
  }
  state.restoring?.done.then(() => {
    if (!findLocationChange(state)) history.replace(state.shown.value.url, state.shown.value.state);
  });
  setShown(state, { ...before, url, index: isLeaving ? before.index : history.current().index });
  if (state.accepted === before) state.accepted = state.shown.value;
}

/** Moves both the history and the shown entry back to the last accepted entry. */
export function returnToAccepted(state: RouterState): void {
  restoreEntry(state, state.accepted);
  setShown(state, state.accepted);
}

/** Moves the history back to `entry` with `go`, so that no entries are added or removed. */
export function restoreEntry(state: RouterState, entry: Entry): void {
  const history = state.history.value;
  const distance = () => entry.index - history.current().index;
  // Whichever entry the history ends up at, its URL must match the rendered view.
  const fixUrl = () => {
    if (history.current().url !== entry.url) history.replace(entry.url, entry.state);
  };
  state.isEntryProvisional = false;
  if (!distance()) {
    fixUrl();
    return;
  }

  let finish: () => void;
  let retryTimer: ReturnType<typeof setTimeout> | undefined;
  const onMove = (shouldGiveUp?: boolean) => {
    clearTimeout(retryTimer);
    if (distance() && !shouldGiveUp) {
      // The user pressed Back again in the meantime. Wait for the moves to finish, then retry from there.
      retryTimer = setTimeout(() => history.go(distance()), GO_RETRY_DELAY);
      return;
    }
    clearTimeout(timeout);
    state.restoring = undefined;
    fixUrl();
    finish();
  };
  const timeout = setTimeout(onMove, GO_TIMEOUT, /* shouldGiveUp */ true);
  state.restoring = { onMove, done: new Promise((resolve) => (finish = resolve)) };
  history.go(distance());
}

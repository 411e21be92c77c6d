// Keeping the history's entry and the shown one in step: writing the URL, and restoring it after a refusal.
// This file alone writes the state's `shown`, `accepted`, `provisional` and `restoring`.

import { invalidateSource, writeSignal } from "../../reactive/graph.js";
import { writeIfChanged } from "../../reactive/values.js";
import type { Entry, MoveKind } from "../history/driver.js";
import { findLocationChange, type LocationChange, type RouterState } from "../state.js";
import { forgetPositions } from "../views/scroll.js";

/** How long to wait for a `go` that the browser may have dropped. */
const GO_TIMEOUT = 2000;
/** How long to let moves in flight land before another `go`. */
const GO_AGAIN = 100;

export const sameLocation = (a: Omit<Entry, "index">, b: Omit<Entry, "index">): boolean =>
  a.url === b.url && Object.is(a.state, b.state);

function show(state: RouterState, entry: Entry): void {
  const { value } = state.shown;
  if (value.index !== entry.index || !sameLocation(value, entry)) writeIfChanged(state.shown, entry);
}

/** Takes the history's entry as it is, with no navigation. It wakes no reader: nothing has been listening. */
export function syncWithHistory(state: RouterState): void {
  state.history.value.poll("/");
  state.accepted = state.shown.value = state.history.value.current();
  invalidateSource(state.shown);
  state.isEntryProvisional = false;
}

/** Wakes the readers of the location, since its history is another one now. */
export function notifyLocationReaders(state: RouterState): void {
  writeSignal(state.shown, state.shown.value, {});
}

/** The page of the history's entry is showing. It `isAccepted` unless a guard may still say no. */
export function showCurrentEntry(state: RouterState, isAccepted: boolean): void {
  state.isEntryProvisional = false;
  show(state, state.history.value.current());
  if (isAccepted) state.accepted = state.shown.value;
}

/** Notes a move that the router did not make. Gives whether it calls for a navigation, as a step of `restore` does not. */
export function noteMove(state: RouterState, arrival: MoveKind): boolean {
  const { restoring } = state;
  if (arrival === "pushed") notePush(state);
  if (restoring) restoring.onMove();
  else state.isEntryProvisional = false;
  return !restoring;
}

/** A push drops the entries after the one that it was made from. */
function notePush(state: RouterState): void {
  const { index } = state.history.value.current();
  forgetPositions(state, index);
  // After Back onto a page that is still loading, the entry of the page that is showing may be among them. Any way back
  // to that page now leads through the new entry.
  for (const entry of [state.shown.value, state.accepted]) entry.index = Math.min(entry.index, index);
}

/** Another write for the same navigation, after a redirect, replaces the first. */
export function writeUrl(state: RouterState, navigation: LocationChange): void {
  const history = state.history.value;
  const shown = state.shown.value;
  if (!navigation.changesLocation) return;
  const isNew = navigation.url !== shown.url || (navigation.state !== undefined && !sameLocation(navigation, shown));
  if (!navigation.replace && !navigation.pushed && !state.isEntryProvisional && isNew) {
    history.push(navigation.url, navigation.state);
    notePush(state);
    state.isEntryProvisional = navigation.pushed = true;
  } else if (!sameLocation(navigation, history.current())) history.replace(navigation.url, navigation.state);
}

/** Gives the shown entry another URL. If the history `isLeaving` for another page, it is told only should it come back. */
export function rewriteShown(state: RouterState, url: string, isLeaving: boolean): void {
  const history = state.history.value;
  const before = state.shown.value;
  if (!isLeaving) {
    state.isEntryProvisional = false;
    history.replace(url, before.state, true);
  }
  state.restoring?.done.then(() => {
    if (!findLocationChange(state)) history.replace(state.shown.value.url, state.shown.value.state);
  });
  show(state, { ...before, url, index: isLeaving ? before.index : history.current().index });
  if (state.accepted === before) state.accepted = state.shown.value;
}

export function returnToAccepted(state: RouterState): void {
  restoreEntry(state, state.accepted);
  show(state, state.accepted);
}

/** Takes the history back to `entry`, leaving the entries as they are. */
export function restoreEntry(state: RouterState, entry: Entry): void {
  const history = state.history.value;
  const distance = () => entry.index - history.current().index;
  // Wherever the history ends up, the view decides the URL.
  const mendUrl = () => {
    if (history.current().url !== entry.url) history.replace(entry.url, entry.state);
  };
  state.isEntryProvisional = false;
  if (!distance()) {
    mendUrl();
    return;
  }

  let finish: () => void;
  let again: ReturnType<typeof setTimeout> | undefined;
  const onMove = (givingUp?: boolean) => {
    clearTimeout(again);
    if (distance() && !givingUp) {
      // The user pressed Back again meanwhile. Let the moves in flight land, then try from there.
      again = setTimeout(() => history.go(distance()), GO_AGAIN);
      return;
    }
    clearTimeout(timeout);
    state.restoring = undefined;
    mendUrl();
    finish();
  };
  const timeout = setTimeout(onMove, GO_TIMEOUT, true);
  state.restoring = { onMove, done: new Promise((resolve) => (finish = resolve)) };
  history.go(distance());
}

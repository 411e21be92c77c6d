// Keeping the history's entry and the shown one in step: writing the URL, and restoring it after a refusal.

import { put } from "../../reactive/values.js";
import type { Entry } from "../history/driver.js";
import type { Move, RouterState } from "../state.js";

/** How long to wait for a `go` that the browser may have dropped. */
const GO_TIMEOUT = 2000;
/** How long to let moves in flight land before another `go`. */
const GO_AGAIN = 100;

export const sameLocation = (a: Omit<Entry, "index">, b: Omit<Entry, "index">): boolean =>
  a.url === b.url && Object.is(a.state, b.state);

export function show(state: RouterState, entry: Entry): void {
  const { value } = state.shown;
  if (value.index !== entry.index || !sameLocation(value, entry)) put(state.shown, entry);
}

/** Browsers keep at most this many entries. */
const MAX_ENTRIES = 100;

/** A push drops the entries after the one that it was made from, and in a full history the oldest. */
export function notePush(state: RouterState): void {
  const { index } = state.history.value.current();
  for (const other of state.positions.keys()) {
    if (other >= index || other <= index - MAX_ENTRIES) state.positions.delete(other);
  }
  // After Back onto a page that is still loading, the entry of the page that is showing may be among them. Any way back
  // to that page now leads through the new entry.
  for (const entry of [state.shown.value, state.accepted]) entry.index = Math.min(entry.index, index);
}

/** Another write for the same navigation, after a redirect, replaces the first. */
export function writeUrl(state: RouterState, navigation: Move): void {
  const history = state.history.value;
  const shown = state.shown.value;
  if (!navigation.moves) return;
  const isNew = navigation.url !== shown.url || (navigation.state !== undefined && !sameLocation(navigation, shown));
  if (!navigation.replace && !navigation.pushed && !state.provisional && isNew) {
    history.push(navigation.url, navigation.state);
    notePush(state);
    state.provisional = navigation.pushed = true;
  } else if (!sameLocation(navigation, history.current())) history.replace(navigation.url, navigation.state);
}

/** Takes the history back to `entry`, leaving the entries as they are. */
export function restore(state: RouterState, entry: Entry): void {
  const history = state.history.value;
  const distance = () => entry.index - history.current().index;
  // Wherever the history ends up, the view decides the URL.
  const mendUrl = () => {
    if (history.current().url !== entry.url) history.replace(entry.url, entry.state);
  };
  state.provisional = false;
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

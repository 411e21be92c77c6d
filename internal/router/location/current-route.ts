// The signals that tell an app where it is: the location, the routes that are showing, and their failed loads.

import type { ReadonlySignal } from "../../reactive/types.js";
import { Computed } from "../../reactive/values.js";
import type { Entry } from "../history/driver.js";
import { sameLocation } from "../navigation/entries.js";
import { type RouterState, viewsAt } from "../state.js";
import { fillPattern } from "../table/patterns.js";
import type { RouteLocation, RouteMatch } from "../types.js";
import { parseUrl } from "../url.js";
import { copyState } from "./location.js";

/** A location for the app to keep or change. Nothing in it is the router's own. */
export const toLocation = ({ url, state }: Omit<Entry, "index">): RouteLocation => ({
  ...parseUrl(url),
  state: copyState(state),
});

const spell = ({ path, query, anchor }: RouteLocation) => `${path}?${query}#${anchor}`;

/** Gives the same location until it changes, unless a reader has edited it: then the next one gets a true one. */
class LocationSignal extends Computed<RouteLocation> {
  declare entry: ReadonlySignal<Entry>;
  declare spelling: string;

  constructor(state: RouterState) {
    super(() => this.make());
    this.entry = new Computed(() => state.shown.get(), { equals: sameLocation });
  }

  make(entry = this.entry.get()): RouteLocation {
    const location = toLocation(entry);
    this.spelling = spell(location);
    return location;
  }

  unedited(location: RouteLocation): RouteLocation {
    if (spell(location) !== this.spelling) this.value = this.make(this.entry.peek());
    return this.value;
  }

  override get(): RouteLocation {
    return this.unedited(super.get());
  }

  override peek(): RouteLocation {
    return this.unedited(super.peek());
  }
}

export const createLocationSignal = (state: RouterState): ReadonlySignal<RouteLocation> => new LocationSignal(state);

export function createMatchesSignal(state: RouterState): ReadonlySignal<RouteMatch[]> {
  return new Computed(() =>
    state.routers
      .get()
      .flatMap(({ outlet }) => viewsAt(outlet))
      .flatMap(({ route, instance: page }) => {
        if (!page) return [];
        const params = { ...page.params.get() };
        const path = fillPattern("matches", route!.segments.join("/"), params);
        return { path, params, title: page.title.get(), data: page.data.get() };
      }),
  );
}

/** It reads the failure of every page, so that each can tell whether anything would show its own. */
export function createLoadErrorSignal(state: RouterState): ReadonlySignal<unknown> {
  return new Computed(() =>
    state.routers
      .get()
      .flatMap(({ outlet }) => viewsAt(outlet))
      .map(({ instance: page }) => page?.failure.get())
      .find((error) => error !== undefined),
  );
}

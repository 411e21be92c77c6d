// Creates the public signals `currentRoute`, `matches` and `loadError`.
//
// `state.shown` is the history entry whose page is rendered. A view's `instance` holds its params, data and title,
// and is absent for a pending, error or not-found view (see `../state.ts`).

import { readSignal } from "../../reactive/graph.js";
import type { ReadonlySignal } from "../../reactive/types.js";
import { Computed } from "../../reactive/values.js";
import type { Entry } from "../history/driver.js";
import { sameLocation } from "../navigation/entries.js";
import { type RouterState, viewsAt } from "../state.js";
import { fillPattern, type Params } from "../table/patterns.js";
import type { RouteLocation, RouteMatch } from "../types.js";
import { parseUrl } from "../url.js";
import { copyState } from "./location.js";

/** Converts an entry to a location. The result shares nothing with the router, so the app may keep or mutate it. */
export const toLocation = ({ url, state }: Omit<Entry, "index">): RouteLocation => ({
  ...parseUrl(url),
  state: copyState(state),
});

const serializeLocation = ({ path, query, anchor }: RouteLocation) => `${path}?${query}#${anchor}`;

/**
 * Returns the same location object until the location changes. If a reader mutates the object's path, query or anchor,
 * the next reader gets a fresh, correct object.
 */
class LocationSignal extends Computed<RouteLocation> {
  declare entry: ReadonlySignal<Entry>;
  declare serialized: string;

  constructor(state: RouterState) {
    super(() => this.create());
    this.entry = new Computed(() => state.shown.get(), { equals: sameLocation });
  }

  create(entry = this.entry.get()): RouteLocation {
    const location = toLocation(entry);
    this.serialized = serializeLocation(location);
    return location;
  }

  replaceIfMutated(location: RouteLocation): RouteLocation {
    if (serializeLocation(location) !== this.serialized) this.value = this.create(this.entry.peek());
    return this.value;
  }

  override get(): RouteLocation {
    return this.replaceIfMutated(super.get());
  }

  override peek(): RouteLocation {
    return this.replaceIfMutated(super.peek());
  }
}

/** Creates the `currentRoute` signal. */
export const createLocationSignal = (state: RouterState): ReadonlySignal<RouteLocation> => new LocationSignal(state);

/** Creates the `matches` signal. Pending, error and not-found fallbacks are left out. */
export function createMatchesSignal(state: RouterState): ReadonlySignal<RouteMatch[]> {
  return new Computed(() =>
    state.routers
      .get()
      .flatMap(({ outlet }) => viewsAt(outlet))
      .flatMap(({ route, instance }) => {
        if (!instance) return [];
        const params = { ...(readSignal(instance.params) as Params) };
        const path = fillPattern("matches", route!.segments.join("/"), params);
        return { path, params, title: instance.title.get(), data: readSignal(instance.data) };
      }),
  );
}

/**
 * Creates the `loadError` signal. It subscribes to the `failure` of every view, not just the first that failed, because
 * `navigation/commit.ts` treats a failure that has no subscriber as unhandled, and logs it.
 */
export function createLoadErrorSignal(state: RouterState): ReadonlySignal<unknown> {
  return new Computed(() =>
    state.routers
      .get()
      .flatMap(({ outlet }) => viewsAt(outlet))
      .map(({ instance }) => instance?.failure.get())
      .find((error) => error !== undefined),
  );
}

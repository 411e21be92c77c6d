// Running navigations. A trip is a generator, so it is synchronous unless something in it has to wait,
// and stopping it is a matter of never resuming it.

import { isThenable } from "../base/plain.js";
import { batch } from "../reactive/graph.js";
import { within } from "../reactive/scope.js";
import { put, Readable } from "../reactive/values.js";
import type { Router } from "./plans.js";

export interface Destination {
  hash: string;
  /** The router that is catching up; absent on a trip of the whole page. */
  only?: Router | undefined;
  push?: boolean;
  /** It began with Back or Forward. */
  traversed?: boolean;
}

export interface Trip extends Destination {
  controller: AbortController;
  resolve(arrived: boolean): void;
  /** It is waiting for `beforeLeave`. */
  asking?: boolean;
  timer?: ReturnType<typeof setTimeout>;
  /** Looks again at what it is waiting for. */
  progress?: () => void;
}

export const trips = new Set<Trip>();
export const waiting: Readable<boolean> = /* @__PURE__ */ new Readable(false);
/** Resolves the last page trip to arrive. It waits for the routers inside its views, but not for a later page. */
let unannounced: Trip["resolve"] | undefined;
const onIdle: (() => void)[] = [];

export const pageTrip = (): Trip | undefined => [...trips].find((trip) => !trip.only);

/** Starts a trip, stopping those that it overtakes. Resolves to whether it arrived. */
export function run(destination: Destination, itinerary: (trip: Trip) => Generator<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const trip: Trip = { ...destination, controller: new AbortController(), resolve };
    const steps = itinerary(trip);
    const resume = (input?: unknown, failed?: boolean): void => {
      if (!trips.has(trip)) return;
      const { done, value } = within(undefined, () => (failed ? steps.throw(input) : steps.next(input)));
      if (isThenable(value)) value.then(resume, (error) => resume(error, true));
      else if (!done) resume(value);
    };
    if (!trip.only) unannounced?.(true);
    trips.add(trip);
    overtake(trip);
    resume();
    update();
  });
}

/** Stops the other trips that `trip` makes pointless: all of them, or those of its one router. */
export function overtake(trip: Trip): void {
  for (const other of trips) if (other !== trip && (!trip.only || other.only === trip.only)) end(other, false);
}

export function end(trip: Trip, arrived: boolean): void {
  if (!trips.delete(trip)) return;
  clearTimeout(trip.timer);
  if (arrived && !trip.only) unannounced = trip.resolve;
  // Also for one that failed: it may be the last trip, and this is what wakes those waiting for idle.
  whenIdle(() => trip.resolve(arrived));
  if (arrived) return;
  trip.resolve(false);
  if (trip.only) trip.only.goal = undefined;
  trip.controller.abort();
}

/** Calls `fn` once no trip is under way. It waits a microtask, since views swapped in a batch are made as it ends. */
export function whenIdle(fn: () => void): void {
  onIdle.push(fn);
  queueMicrotask(() => {
    if (!trips.size) for (const next of onIdle.splice(0)) next();
  });
}

export const idle = (): Promise<void> => new Promise(whenIdle);

/** One update of the page. An effect that throws in it is reported, and does not stop the router. */
export function update(change?: () => void): void {
  try {
    batch(() => {
      change?.();
      put(waiting, trips.size > 0);
    });
  } catch (error) {
    console.error(error);
  }
}

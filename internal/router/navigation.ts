// Navigation: takes every router on the page from one location to the next, together.
//
//   beforeLeave ─▶ imports and guards ─▶ write the URL ─▶ loaders ─▶ swap views ─▶ scroll and focus
//
// A router that is behind the page's location (it is new, or the query was written, or `reload` was
// called) catches up on a trip of its own, which leaves the URL alone.

import { batch, write } from "../reactive/graph.js";
import { put, Readable } from "../reactive/values.js";
import { type Arrival, arrive, positionAfterReload, positions, savePositions, startTransition } from "./arrival.js";
import {
  type Entry,
  entry,
  isOwed,
  listen,
  look,
  resolveHash,
  returning,
  returnTo,
  revisited,
  writeEntry,
  writeSoon,
} from "./history.js";
import { parseHash } from "./patterns.js";
import {
  admit,
  awaited,
  createPlan,
  enter,
  failPlan,
  leave,
  match,
  type Plan,
  type Router,
  startLoaders,
} from "./plans.js";
import { inherited } from "./table.js";
import { type Destination, end, idle, overtake, pageTrip, run, type Trip, trips, update, whenIdle } from "./trips.js";
import type { LeaveHook, RouteLocation } from "./types.js";
import type { Slot } from "./views.js";

const PENDING_DELAY = 100;
const MAX_REDIRECTS = 20;

/** Outer ones first. */
export const routers = new Set<Router>();
export const leaveHooks = new Set<LeaveHook>();
/** Counted across trips, since a router inside a view redirects on a trip of its own. */
let redirects = 0;
/** What `currentRoute` shows. */
export let shown: Entry = { hash: "", index: 0 };
/** Where a refusal returns to. It differs from `shown` while a pending view is up before the guards have passed. */
let admitted = shown;
/** The browser's entry was pushed by a trip that has shown nothing, so the next trip takes it over. */
let unused = false;
let reloads = 0;
let arrival: Arrival | undefined;
let users = 0;
let unlisten: () => void;

class Place extends Readable<RouteLocation> {
  override get(): RouteLocation {
    this.peek();
    super.get();
    // With no listener, nothing would tell a computed that the hash has changed, so it must ask each time.
    if (!users) write(this, this.value, {});
    return this.value;
  }

  override peek(): RouteLocation {
    if (!users) adopt();
    return this.value;
  }

  watch(watched: boolean): void {
    use(watched);
  }
}

export const place: Readable<RouteLocation> = /* @__PURE__ */ new Place(/* @__PURE__ */ parseHash(""));

const goal = () => `${reloads}${shown.hash}`;
const wants = (option: "scroll" | "focus") => [...routers].every(({ options }) => options[option] !== false);

/** Takes the browser's location as it is. Only for when nothing is listening, so nothing live has to be told. */
function adopt(): void {
  if (typeof location === "undefined") return;
  look();
  if (isOwed()) return;
  const hash = resolveHash(entry.hash, "");
  if (hash !== shown.hash) place.value = parseHash(hash);
  shown = admitted = { hash, index: entry.index };
}

/** Listens to the browser for as long as a router, a leave hook or a reader of the location needs it. */
export function use(needed: boolean): void {
  users += needed ? 1 : -1;
  if (typeof location === "undefined") return;
  if (needed && users === 1) {
    adopt();
    unlisten = listen(follow, go);
  } else if (!users) {
    unlisten();
  }
}

/** Follows the browser, if it has moved. */
function follow(): void {
  const moved = look();
  if (!moved) return;
  unused = false;
  redirects = 0;
  travel({ hash: resolveHash(entry.hash, moved === "new" ? shown.hash : ""), traversed: moved === "known" });
}

export function go(target: string, push = true): Promise<boolean> {
  if (users) follow();
  else adopt();
  redirects = 0;
  return travel({ hash: resolveHash(target, shown.hash), push });
}

export function join(router: Router): void {
  use(true);
  follow();
  if (!routers.size)
    expectArrival({ position: revisited ? positionAfterReload(entry.index) : undefined, anchor: place.value.anchor });
  routers.add(router);
  restoreScrollByHand();
  travel({ hash: shown.hash, only: router });
}

export function part(router: Router): void {
  routers.delete(router);
  for (const trip of trips) {
    if (trip.only === router) end(trip, false);
    else queueMicrotask(() => trip.progress?.());
  }
  // With no router left there is nothing to load, so the location can catch up with the browser at once.
  if (!routers.size && pageTrip()) travel({ hash: resolveHash(entry.hash, "") });
  update();
  restoreScrollByHand();
  use(false);
}

function restoreScrollByHand(): void {
  const byHand = routers.size > 0 && wants("scroll");
  history.scrollRestoration = byHand ? "manual" : "auto";
  (byHand ? addEventListener : removeEventListener)("pagehide", onHide);
}

const onHide = () => savePositions(shown.index);

/** Runs a router's guards and loaders again where they failed. */
export function retry(router: Router): void {
  router.goal = undefined;
  catchUpAll();
}

function catchUpAll(): void {
  for (const router of routers) if (router.goal !== goal() && !pageTrip()) travel({ hash: shown.hash, only: router });
}

/** Runs the loaders of the page again. Resolves when their data shows. */
export function reload(): Promise<void> {
  reloads++;
  catchUpAll();
  // A navigation that is still asking `beforeLeave` may be waiting for this very promise.
  return pageTrip()?.asking ? Promise.resolve() : idle();
}

/** Changes the query of the page that is showing, at once and with no new entry. */
export function rewrite(hash: string): void {
  const trip = pageTrip();
  // The entry is another page's by now, or about to be.
  const leaving = returning || (trip && parseHash(trip.hash).path !== place.value.path);
  batch(() => {
    if (!leaving) {
      if (trip) end(trip, false);
      unused = false;
      writeSoon(hash);
    }
    returning?.then(() => pageTrip() || writeSoon(shown.hash));
    const next = { hash, index: leaving ? shown.index : entry.index };
    if (admitted === shown) admitted = next;
    show(next);
    catchUpAll();
  });
}

function show(next: Entry): void {
  if (next.hash !== shown.hash) put(place, parseHash(next.hash));
  shown = next;
}

/** Scrolls and moves focus once every router has its view. */
function expectArrival(next: Arrival): void {
  arrival = next;
  whenIdle(() => {
    if (arrival) arrive(arrival, wants("scroll"), wants("focus"));
    arrival = undefined;
  });
}

function travel(destination: Destination): Promise<boolean> {
  return run(destination, function* (trip) {
    if (trip.only) trip.only.goal = goal();
    yield* itinerary(trip);
    catchUpAll();
  });
}

function refuse(trip: Trip): void {
  unused = false;
  returnTo(admitted);
  update(() => {
    show(admitted);
    end(trip, false);
  });
}

function* mayLeave(hash: string): Generator<unknown, boolean> {
  yield returning;
  const [from, to] = [place.value, parseHash(hash)];
  if (from.path === to.path && `${from.query}` === `${to.query}`) return true;
  try {
    for (const hook of leaveHooks) if ((yield hook(to, from)) === false) return false;
    return true;
  } catch (error) {
    console.error(error);
    return false;
  }
}

function* itinerary(trip: Trip): Generator<unknown, void> {
  const catchingUp = !!trip.only;
  // Asking for the page that is showing, while another loads, calls that other one off.
  if (trip.push && !returning && trip.hash === shown.hash) returnTo(shown);
  trip.asking = !catchingUp;
  if (trip.asking && !(yield* mayLeave(trip.hash))) return refuse(trip);
  trip.asking = false;

  const from = place.value;
  let plans: Plan[] = [];
  let late = false;
  let wake: (() => void) | undefined;
  // A router inside a view that is on its way out has no say.
  const takesPart = (router: Router) =>
    routers.has(router) &&
    (!!trip.only ||
      !router.host ||
      plans.some(({ steps }) => steps.some(({ level, failure }) => level === router.host && !failure)));
  const waits = () => plans.filter((plan) => takesPart(plan.router) && awaited(plan));

  /** Writes the URL. Another write for the same trip, after a redirect, replaces the first. */
  const record = () => {
    const push = !!trip.push && !unused && trip.hash !== shown.hash;
    if (trip.only || (!push && trip.hash === resolveHash(entry.hash, "") && !isOwed())) return;
    writeEntry(trip.hash, push);
    if (push) positions.delete(entry.index);
    unused ||= push;
    trip.push = false;
  };

  let slot: Slot | undefined;
  const swap = (final: boolean) =>
    update(() => {
      record();
      const to = parseHash(trip.hash);
      const active = plans.filter(({ router }) => takesPart(router));
      const changed = active.find(({ steps }) => steps.some(({ level }) => !level)) ?? active[0];
      if (entry.index !== shown.index && !arrival && !trip.only) positions.set(shown.index, [scrollX, scrollY]);
      for (const plan of active) {
        if (!routers.has(plan.router)) continue;
        plan.router.goal = undefined;
        const left = leave(plan);
        if (plan === changed) slot ??= left;
      }
      // A clean-up may have navigated.
      if (!trips.has(trip)) return;

      if (!trip.only) {
        unused = false;
        show({ hash: trip.hash, index: entry.index });
        // `wake` is set once the guards have passed.
        if (wake) admitted = shown;
        const position = trip.traversed ? positions.get(entry.index) : undefined;
        if (from.path !== to.path)
          expectArrival({ position, anchor: to.anchor, slot: catchingUp ? arrival?.slot : slot });
        else if (`${from.query}` === `${to.query}` || from.anchor !== to.anchor) {
          expectArrival({ position, anchor: to.anchor, slot: arrival?.slot });
        }
      }
      for (const plan of active) {
        if (!routers.has(plan.router)) continue;
        enter(plan);
        if (final) plan.router.hash = trip.hash;
        if (final || trip.only) plan.router.goal = `${plan.reloads}${trip.hash}`;
      }
      if (final) end(trip, true);
    });

  /** Once it is late, shows what is ready, if every route still awaited has a pending view and no view to keep. */
  const progress = () => {
    const showsPending = (plan: Plan) => {
      const { level, route } = awaited(plan)!;
      // While a guard may still say no, the old view must stay as it is.
      return !level && (catchingUp || !plan.guarding) && inherited(route, plan.router.options, "pending");
    };
    if (!trips.has(trip)) return;
    if (!waits().length) wake?.();
    else if (late && waits().every(showsPending)) swap(false);
  };
  trip.progress = progress;
  trip.timer = setTimeout(() => {
    late = true;
    progress();
  }, PENDING_DELAY);

  planning: for (;;) {
    const to = parseHash(trip.hash);
    plans = (trip.only ? [trip.only] : [...routers]).map((router) => createPlan(router, to, reloads));
    for (const plan of plans) {
      while (takesPart(plan.router)) {
        const verdict = yield* admit(plan, progress);
        if (verdict === undefined) break;
        if (typeof verdict !== "string") {
          if (!catchingUp) return refuse(trip);
          // A refused write to the query is undone. With no page to stay on, a refused route is not found.
          const { hash } = plan.router;
          if (hash && hash !== trip.hash && parseHash(hash).path === to.path) return rewrite(hash);
          match(plan, verdict);
        } else if (++redirects > MAX_REDIRECTS) {
          failPlan(plan, new Error(`routes(): still redirecting after 20 hops, at ${to.path}; break the loop`));
        } else {
          if (trip.only && pageTrip()) return end(trip, false);
          trip.hash = resolveHash(verdict, trip.hash);
          trip.only = undefined;
          whenIdle(() => {
            redirects = 0;
          });
          overtake(trip);
          continue planning;
        }
      }
    }
    break;
  }

  record();
  const loaded = new Promise<void>((resolve) => {
    wake = resolve;
  });
  for (const plan of plans) if (takesPart(plan.router)) startLoaders(plan, trip.controller.signal, progress);
  progress();
  yield waits().length && loaded;

  if (!catchingUp && from.path !== parseHash(trip.hash).path && plans.some(({ router }) => router.options.transition)) {
    yield startTransition();
  }
  swap(true);
  // Loaders under one that failed are of no use now.
  if (plans.some(({ steps }) => steps.some(({ done }) => !done))) trip.controller.abort();
}

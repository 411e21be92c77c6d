// The views a router shows: one level for each nested route, each at the outlet of the level above.

import { addText, createFragment, nodesOf, type Span, spanOf, toNode, unsettled } from "../dom/children.js";
import { createNode } from "../dom/elements.js";
import type { Child } from "../dom/jsx-types.js";
import { attach, createScope, dispose, findProvider, type Owner, within } from "../reactive/scope.js";
import { put, Readable } from "../reactive/values.js";
import type { Params } from "./patterns.js";
import type { Route } from "./table.js";
import type { ErrorView } from "./types.js";

/** Holds the level that shows at one place. */
export type Slot = Readable<Level | undefined>;

export interface Level {
  render: () => Child;
  below: Slot;
  /** Absent on a stand-in: a pending, error or not-found view. */
  page?: Page;
  /** What takes its place if it throws. */
  onFailure?: (error: unknown) => Level;
  /** Whether errors of its effects count as failures too. */
  catches?: boolean;
  scope?: Owner;
  span?: Span;
}

/** The state of a route whose view is showing. */
export interface Page {
  route: Route;
  params: Readable<Params>;
  data: Readable<unknown>;
  /** What the guard and the loader last ran for. See `plans.ts`. */
  guarded?: Basis | undefined;
  loaded?: Basis | undefined;
}

/** The input of a guard or loader. It runs again when `key` differs, or `query` does and it read that. */
export interface Basis {
  key: string;
  query?: string;
}

export const createSlot = (): Slot => new Readable<Level | undefined>(undefined);

export const standIn = (render: () => Child): Level => ({ render, below: createSlot() });

export const notFound = (): Level => standIn(() => createNode("p", { children: "Page not found." }));

export function errorLevel(error: unknown, view: ErrorView | null | undefined, retry: () => void): Level {
  if (view) return { ...standIn(() => view(error, retry)), onFailure: (next) => errorLevel(next, null, retry) };
  console.error(error);
  const message = `This page could not be shown: ${error instanceof Error ? error.message : "unknown error"}`;
  return standIn(() => createNode("p", { role: "alert", children: message }));
}

export function pageLevel(page: Page): Level {
  const below = createSlot();
  const render = () => {
    const { view } = page.route.fields;
    if (!view) return showSlot(below);
    const outlet = createFragment();
    const marker = addText(outlet);
    // The outlet is filled where it is placed, so a `provide` or `boundary` around it covers the routes below.
    let scope: Owner | undefined;
    let content: Node;
    const fill = () => {
      if (!scope || scope.ended) {
        scope = createScope();
        attach(scope);
        content = within(scope, toNode, showSlot(below));
      }
      return content;
    };
    unsettled.set(outlet, fill);
    const result = view(page.params.value, page.params, { data: page.data, outlet });
    if (result instanceof Promise)
      throw new TypeError("routes(): a view is async; make it synchronous and fetch its data in load");
    // It was placed by plain DOM calls.
    if (marker.parentNode !== outlet) marker.replaceWith(fill());
    return result;
  };
  return { render, below, page };
}

/** A live child that shows whatever level `slot` holds, in a scope of its own. */
export function showSlot(slot: Slot): () => Child {
  return () => {
    const level = slot.get();
    if (!level) return null;
    const scope = createScope();
    const onError = (error: unknown) => {
      dispose(scope);
      if (slot.value === level) put(slot, level.onFailure?.(error) ?? errorLevel(error, null, () => {}));
    };
    scope.provides = showSlot;
    scope.provided = level;
    if (level.catches) scope.onError = onError;
    attach(scope);
    level.scope = scope;
    try {
      level.span = within(scope, () => spanOf(level.render()));
      return nodesOf(level.span);
    } catch (error) {
      onError(error);
      return null;
    }
  };
}

/** The level whose view is being made now, if any. */
export function currentLevel(): Level | undefined {
  return findProvider(showSlot)?.provided as Level | undefined;
}

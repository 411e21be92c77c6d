// Fallbacks: the pending, error and not-found views that render in place of a route. The default fallbacks use plain
// DOM calls, so that the router needs no JSX runtime.

import { reportCaught } from "../../base/caught.js";
import type { Child } from "../../dom/types/jsx.js";
import { Readable } from "../../reactive/values.js";
import type { Outlet, ShownView } from "../state.js";
import type { ErrorView } from "../types.js";

/** Creates an empty outlet: a signal that holds the view to render at one level of nesting. */
export const createOutlet = (): Outlet => new Readable<ShownView | undefined>(undefined);

/** Creates a view that renders `fallback`. If `fallback` throws, the `error` view replaces it. */
export function fallbackView(fallback: () => Child, error?: ErrorView | null): ShownView {
  return { fallback, error, outlet: createOutlet() };
}

function paragraph(text: string, role?: string): ShownView {
  return fallbackView(() => {
    const element = document.createElement("p");
    element.textContent = text;
    if (role) element.setAttribute("role", role);
    return element;
  });
}

/** Creates the default view for a path that matches no route. */
export const notFoundView = (): ShownView => paragraph("Page not found.");

/** Creates the view for `error`. If the app has no error `view`, logs the error and renders a default message. */
export function errorView(error: unknown, view: ErrorView | null | undefined, retry: () => void): ShownView {
  reportCaught?.(error, "route");
  if (view) return { ...fallbackView(() => view(error, retry)), isError: true };
  console.error(error);
  const reason = error instanceof Error ? error.message : "unknown error";
  return { ...paragraph(`This page could not be shown: ${reason}`, "alert"), isError: true };
}

// The views that show in a route's place. The default ones are plain DOM, so that the router needs no JSX runtime.

import type { Child } from "../../dom/types/jsx.js";
import { Readable } from "../../reactive/values.js";
import type { Outlet, ShownView } from "../state.js";
import type { ErrorView } from "../types.js";

export const createOutlet = (): Outlet => new Readable<ShownView | undefined>(undefined);

export function fallbackView(standIn: () => Child, error?: ErrorView | null): ShownView {
  return { fallback: standIn, error, outlet: createOutlet() };
}

function paragraph(text: string, role?: string): ShownView {
  return fallbackView(() => {
    const element = document.createElement("p");
    element.textContent = text;
    if (role) element.setAttribute("role", role);
    return element;
  });
}

export const notFoundView = (): ShownView => paragraph("Page not found.");

export function errorView(error: unknown, view: ErrorView | null | undefined, retry: () => void): ShownView {
  if (view) return fallbackView(() => view(error, retry));
  console.error(error);
  return paragraph(
    `This page could not be shown: ${error instanceof Error ? error.message : "unknown error"}`,
    "alert",
  );
}

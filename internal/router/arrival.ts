// What a browser does on reaching a page: scroll, and move focus.

import { nodesOf } from "../dom/children.js";
import type { Slot } from "./views.js";

type Position = [left: number, top: number];

/** Where each history entry was scrolled to when it was left. */
export const positions = new Map<number, Position>();

const storageKey = () => `signalbox:scroll:${location.pathname}`;

/** Keeps the positions over a reload. Not in the history entry, because Chromium ignores a write as the page hides. */
export function savePositions(current: number): void {
  try {
    sessionStorage.setItem(storageKey(), JSON.stringify([...positions.set(current, [scrollX, scrollY])]));
  } catch {
    // With storage blocked, a reload starts at the top.
  }
}

/** Gives a position only the first time. */
export function positionAfterReload(current: number): Position | undefined {
  try {
    const saved = JSON.parse(sessionStorage.getItem(storageKey())!);
    sessionStorage.removeItem(storageKey());
    for (const [index, position] of saved) positions.set(index, position);
    return positions.get(current);
  } catch {
    return undefined;
  }
}

export interface Arrival {
  /** Where this entry was scrolled to when it was left. */
  position?: Position | undefined;
  anchor?: string | undefined;
  /** The place of the view that is new, if this is a new page. */
  slot?: Slot | undefined;
}

export function arrive({ position, anchor, slot }: Arrival, scroll: boolean, focus: boolean): void {
  const target =
    anchor && !position ? (document.getElementById(anchor) ?? document.getElementsByName(anchor)[0]) : undefined;
  if (target) target.scrollIntoView();
  else if (scroll && (position || slot || anchor === "top")) {
    const [left, top] = position ?? [0, 0];
    scrollTo({ left, top, behavior: "instant" });
  }

  const span = slot?.value?.span;
  const view = (span ? nodesOf(span) : []).filter((node) => node instanceof HTMLElement);
  const inView = (node: Node | null) => view.some((root) => root.contains(node));
  const root = view[0]?.getRootNode() as Document | undefined;
  const find = (selector: string) => [...root!.querySelectorAll<HTMLElement>(selector)].find(inView);
  // Focus that is in the view already was put there by the view, or is on the link that changed its params.
  const element = target ?? (root && !inView(root.activeElement) && (find("[autofocus]") ?? find("h1") ?? view[0]));
  if (!element || !focus) return;
  if (element.tabIndex < 0) element.tabIndex = -1;
  element.focus({ preventScroll: true });
}

/** Resolves when the browser has its picture of the old page. Gives nothing where there are no View Transitions. */
export function startTransition(): Promise<void> | undefined {
  if (!document.startViewTransition) return undefined;
  // `ready` rejects when a later transition skips this one, which is no error.
  return new Promise((resolve) => document.startViewTransition(resolve).ready.catch(() => {}));
}

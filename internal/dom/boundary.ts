// `boundary`: an error boundary, which renders a fallback in place of content that has thrown.

import { reportCaught } from "../base/caught.js";
import { expectFunction } from "../base/errors.js";
import { signal, untrack } from "../reactive/primitives.js";
import { attach, createScope, dispose, type Owner, owner, runWithOwner } from "../reactive/scope.js";
import { toNode } from "./children.js";
import { dev } from "./dev.js";
import { fillPlaceholders } from "./placeholders.js";
import type { Child } from "./types/jsx.js";

/** The scope of a boundary's content. */
interface BoundaryScope extends Owner {
  /** Renders the content again, if it has failed. */
  retry?: () => void;
}

/**
 * Renders the result of `render`, or `fallback` instead if `render` or any effect under it throws, now or later.
 * `fallback` receives the error, and a `retry` function that renders the content again.
 * @example
 * {boundary(() => <Chart />, (_error, retry) => <button onclick={retry}>Try again</button>)}
 */
export function boundary(render: () => Child, fallback: (error: unknown, retry: () => void) => Child): Node {
  expectFunction("boundary", render);
  expectFunction("boundary", fallback);
  // In development, name the callbacks for the warnings about untracked reads. See `reactive/dev/bodies.ts`.
  if (dev) [render, fallback] = [dev.asNestedBody(render, "a boundary"), dev.asNestedBody(fallback, "a fallback")];
  const failure = signal<{ error: unknown }>();
  const retry = () => failure.set(undefined);
  return toNode(() => {
    let content: Node | undefined;
    const scope: BoundaryScope = createScope(owner);
    // Only the first error is passed to the fallback. Any later error is logged.
    scope.onError = (error) => {
      reportCaught?.(error, "boundary");
      if (failure.peek()) console.error(error);
      else failure.set({ error });
    };
    scope.retry = retry;
    attach(scope);
    try {
      if (!failure.peek()) content = runWithOwner(scope, () => toNode(fillPlaceholders(render())));
    } catch (error) {
      scope.onError(error);
    }
    // Subscribe only after rendering, so that an error thrown just now does not make this function run again.
    const failed = failure.get();
    if (!failed) return content;
    dispose(scope);
    return untrack(() => fallback(failed.error, retry));
  });
}

/** Retries each boundary around `scope` that is showing its fallback. */
export function retryBoundariesAround(scope: BoundaryScope | undefined): void {
  for (; scope; scope = scope.parent) scope.retry?.();
}

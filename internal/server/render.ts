// `renderToString`: runs the same JSX code as a browser does, against a minimal DOM (./dom), then serializes the
// result.

import { invalidArgument } from "../base/errors.js";
import { setChildren } from "../dom/children.js";
import { serverDocument, setServerDocument } from "../dom/document.js";
import type { Child } from "../dom/types/jsx.js";
import { withOwnAppValues } from "../reactive/app-values.js";
import { batch } from "../reactive/graph.js";
import { attach, createScope, dispose, owner, runWithOwner } from "../reactive/scope.js";
import { dev } from "./dev.js";
import { SERVER_DOCUMENT } from "./dom/document.js";
import { ServerElement } from "./dom/elements.js";
import { ServerParent } from "./dom/nodes.js";
import { writeChildren } from "./markup.js";

/** Returns the HTML of the children of `root`, with a doctype if they start with `<html>`. */
function serialize(root: ServerParent): string {
  dev?.checkNesting(root);
  let first = root.head;
  while (first && !(first instanceof ServerElement) && !first.textContent.trim()) first = first.nextSibling;
  return (first instanceof ServerElement && first.localName === "html" ? "<!doctype html>" : "") + writeChildren(root);
}

/**
 * Calls `render` and returns its JSX as an HTML string. The output is a snapshot of the reactive values. `ref`
 * callbacks, `onMount` callbacks and event handlers do not run. Everything that `render` created is disposed before
 * this function returns.
 * @example
 * const html = renderToString(() => <p>Hello, {name}</p>);
 * new Response(html, { headers: { "content-type": "text/html;charset=utf-8" } });
 */
export function renderToString(render: () => Child): string {
  return renderAndInspect(render);
}

/** Implements `renderToString`. `inspect` receives the parent of the rendered nodes, before they are disposed. */
export function renderAndInspect(render: () => Child, inspect?: (root: ServerParent) => void): string {
  if (typeof render !== "function") throw invalidArgument("renderToString", render, "a function, as in () => <Page />");
  return withOwnAppValues(() => renderAndSerialize(render, inspect));
}

function renderAndSerialize(render: () => Child, inspect: ((root: ServerParent) => void) | undefined): string {
  const previousDocument = serverDocument;
  const root = new ServerParent();
  const scope = createScope(owner);
  /** Errors from effects, list rows and cleanups that no error boundary caught. */
  const errors: unknown[] = [];
  scope.onError = (error) => errors.push(error);
  // Render in a child scope, so that `scope.onError` still catches errors while the child is being disposed.
  const renderScope = createScope(scope);
  attach(renderScope);
  setServerDocument(SERVER_DOCUMENT);
  let html: string;
  try {
    batch(() => runWithOwner(renderScope, () => setChildren(root as unknown as Node, [expectSynchronous(render())])));
    inspect?.(root);
    html = errors.length ? "" : serialize(root);
  } finally {
    try {
      batch(() => [dispose(renderScope), dispose(scope)]);
    } finally {
      setServerDocument(previousDocument);
    }
  }
  if (errors.length) throw errors[0];
  return html;
}

function expectSynchronous(child: Child): Child {
  if (child instanceof Promise)
    throw new TypeError("renderToString(): the function is async; await its data first, and pass that in");
  return child;
}

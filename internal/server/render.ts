// `renderToString`: the same JSX as in a page, in a DOM of our own.

import { invalidArgument } from "../base/errors.js";
import { setChildren } from "../dom/children.js";
import { serverDocument, setServerDocument } from "../dom/document.js";
import type { Child } from "../dom/types/jsx.js";
import { batch } from "../reactive/graph.js";
import { attach, createScope, dispose, owner, runWithOwner } from "../reactive/scope.js";
import { dev } from "./dev.js";
import { SERVER_DOCUMENT } from "./dom/document.js";
import { ServerElement } from "./dom/elements.js";
import { ServerParent } from "./dom/nodes.js";
import { writeChildren } from "./markup.js";

function write(root: ServerParent): string {
  dev?.checkNesting(root);
  let first = root.head;
  while (first && !(first instanceof ServerElement) && !first.textContent.trim()) first = first.nextSibling;
  return (first instanceof ServerElement && first.localName === "html" ? "<!doctype html>" : "") + writeChildren(root);
}

/**
 * The HTML of what `render` gives. Live values are read once, and `ref`, `onMount` and handlers do not run. Its scope has
 * ended when it returns.
 * @example
 * const html = renderToString(() => <p>Hello, {name}</p>);
 * new Response(html, { headers: { "content-type": "text/html;charset=utf-8" } });
 */
export function renderToString(render: () => Child): string {
  if (typeof render !== "function") throw invalidArgument("renderToString", render, "a function, as in () => <Page />");
  const outer = serverDocument;
  const root = new ServerParent();
  const scope = createScope(owner);
  /** What effects, rows and clean-ups threw with no boundary around them. */
  const errors: unknown[] = [];
  scope.onError = (error) => errors.push(error);
  // Its own scope, so that `onError` still stands while that one ends.
  const inner = createScope(scope);
  attach(inner);
  setServerDocument(SERVER_DOCUMENT);
  let html: string;
  try {
    batch(() => runWithOwner(inner, () => setChildren(root as unknown as Node, [expectSynchronous(render())])));
    html = errors.length ? "" : write(root);
  } finally {
    try {
      batch(() => [dispose(inner), dispose(scope)]);
    } finally {
      setServerDocument(outer);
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

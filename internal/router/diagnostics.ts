// Development warnings about routes. Production bundles do not include this file.

import { warnOfUnknown } from "../base/diagnostics.js";
import { warnOnce } from "../base/warn.js";
import { asComponentBody } from "../reactive/dev/bodies.js";
import { watchRead } from "../reactive/dev/stale-reads.js";
import { owner } from "../reactive/scope.js";
import type { Readable } from "../reactive/values.js";
import { explainSkippedFile } from "./table/page-files.js";
import type { Params, Tree } from "./table/patterns.js";
import type { View } from "./types.js";
import { pathSegments } from "./url.js";

const FIELDS =
  "view children load guard lazy lazyView prefetch pending error redirect title filters key keepOnError modal";

/** Warns about each unknown field of the route at `pattern`. */
export function checkFields(fields: object, pattern: string): void {
  const names = FIELDS.split(" ");
  for (const name of Object.keys(fields)) {
    // `rest` is an internal field that `fileRoutes` adds.
    if (!names.includes(name) && name !== "rest") warnOfUnknown("routes", name, `route field (at ${pattern})`, names);
  }
}

/**
 * Warns about exports of a lazy module that look like mistyped route fields. A module may export anything, so only
 * `loader` and anagrams of a field's name count.
 */
export function checkExports(module: object): void {
  const sortedLetters = (name: string) => [...name].sort().join("");
  const names = FIELDS.split(" ");
  for (const name of Object.keys(module)) {
    const isTypo =
      name === "loader" || names.some((field) => field !== name && sortedLetters(field) === sortedLetters(name));
    if (isTypo) warnOfUnknown("routes", name, "route field (in a lazy module)", names);
  }
}

/** Warns about the route fields that the module of a `lazyView` exports, which have no effect. */
export function checkViewExports(module: object): void {
  for (const name of Object.keys(module).filter((name) => /^(guard|load)$/.test(name)))
    warnOnce(
      `routes(): the module of a lazyView exports ${name}, which is not used; move it to the route, or use lazy`,
    );
}

/**
 * Warns if a pattern starts with the history's base. `navigate` treats a path that starts with the base as an address
 * returned by `href`, and strips the base.
 */
export function checkBase(tree: Tree<unknown>, root: string): void {
  // `root` is the `href` of "/": "/app/" under a path history, and "#/" under the others, which have no base.
  const base = root.startsWith("/") ? pathSegments(root) : [];
  if (!base.length || !base.reduce<Tree<unknown> | undefined>((node, part) => node?.branches.get(part), tree)) return;
  warnOnce(
    `routes(): a pattern starts with the base ${root}, which patterns leave out. If that is meant, reach it only through href(), since navigate() and Link strip the base from a path`,
  );
}

const labelOf = (segments: string[]) => `the view of /${segments.join("/")}`;

/** Wraps `view` so that it gets the same diagnostics as a component function (see `reactive/dev/bodies.ts`). */
export const wrapView = (view: View<Params, unknown>, segments: string[]): View<Params, unknown> =>
  asComponentBody(view, labelOf(segments));

/**
 * Called when a view reads a param from `params` while rendering. Warns if the param changes and the view stays, which
 * happens if the view tracks `params$` or the route has a `key`.
 */
export function watchParam({ segments }: { segments: string[] }, params: Readable<Params>, name: string): void {
  const value = params.value[name];
  watchRead(params, owner, {
    stack: new Error(),
    isStale: () => params.value[name] !== value,
    explain: (line) =>
      `${labelOf(segments)} read params.${name}, which has changed since while the view stayed. Track it with params$, as in {() => params$.get().${name}}, or give the route a key that includes it.\n    at ${line}`,
  });
}

/** Warns about files that `fileRoutes` skips although they may have been meant as pages. */
export function warnOfSkips(files: string[]): void {
  for (const file of files) {
    const skip = explainSkippedFile(file);
    if (skip && !skip.expected) console.warn(`fileRoutes(): skipped ${file}: ${skip.reason}`);
  }
}

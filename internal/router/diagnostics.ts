// Development warnings about routes. A production bundle has none of this file.

import { describe } from "../base/errors.js";
import { closestName, warnOnce } from "../base/warn.js";
import { asComponentBody } from "../reactive/dev/bodies.js";
import { type Read, warnOfRead, watchRead } from "../reactive/dev/stale-reads.js";
import { DISPOSED, owner } from "../reactive/scope.js";
import type { Readable } from "../reactive/values.js";
import { explainSkip } from "./table/page-files.js";
import { type Params, paramOf, type Tree } from "./table/patterns.js";
import type { View } from "./types.js";
import { pathSegments } from "./url.js";

const FIELDS = "view children load guard lazy pending error redirect title filters key keepOnError modal";
const OPTIONS = "history liveGuards scroll focus transition pending error keepOnError";

function warnOfUnknown(name: string, what: string, names: string[]): void {
  const meant = closestName(name, names);
  const advice = meant ? `write ${meant}` : `the known ones are ${names.join(", ")}`;
  warnOnce(
    `routes(): ${describe(name)} is no ${what}, so it does nothing; ${advice}`,
    `${what.split(" (")[0]} ${name}`,
  );
}

export function checkFields(fields: object, pattern: string): void {
  const names = FIELDS.split(" ");
  for (const name of Object.keys(fields)) {
    // `rest` is what `fileRoutes` adds.
    if (!names.includes(name) && name !== "rest") warnOfUnknown(name, `route field (at ${pattern})`, names);
  }
}

/** A module may export what it likes, so only a field's name with its letters mixed up counts. */
export function checkExports(module: object): void {
  const letters = (name: string) => [...name].sort().join("");
  const names = FIELDS.split(" ");
  for (const name of Object.keys(module)) {
    const isSlip = name === "loader" || names.some((field) => field !== name && letters(field) === letters(name));
    if (isSlip) warnOfUnknown(name, "route field (in a lazy module)", names);
  }
}

export function checkOptions(options: object): void {
  const names = OPTIONS.split(" ");
  for (const name of Object.keys(options)) if (!names.includes(name)) warnOfUnknown(name, "option", names);
}

/** `navigate` takes a path that starts with the base for an address, as `href` gives them, and strips that base. */
export function checkBase(tree: Tree<unknown>, root: string): void {
  const base = root.startsWith("/") ? pathSegments(root) : [];
  if (!base.length || !base.reduce<Tree<unknown> | undefined>((at, part) => at?.branches.get(part), tree)) return;
  warnOnce(
    `routes(): a pattern starts with the base ${root}, which patterns leave out. If that is meant, reach it only through href(), since navigate() and Link strip the base from a path`,
  );
}

/** `view` as a body, whose `params` warn if one that it read has changed. */
export function asView(view: View<Params, unknown>, segments: string[]): View<Params, unknown> {
  const label = `the view of /${segments.join("/")}`;
  return asComponentBody((params, params$, context) => {
    const scope = owner;
    const current = params$ as Readable<Params>;
    const names = new Set([...Object.keys(params), ...segments.flatMap((part) => paramOf(part) ?? [])]);
    for (const name of names) {
      const first = current.value[name];
      let isWatched = false;
      const settle = (value: unknown) =>
        Object.defineProperty(params, name, { value, writable: true, enumerable: true });
      const devParam = () => {
        if (isWatched || scope?.state === DISPOSED) return first;
        isWatched = true;
        const read: Read = {
          stack: new Error(),
          isStale: () => current.value[name] !== first,
          explain: (line) =>
            `${label} read params.${name}, which has changed since while the view stayed. Follow it with params$, as in {() => params$.get().${name}}, or give the route a key, so that the view is made again.\n    at ${line}`,
        };
        if (read.isStale()) warnOfRead(read);
        else watchRead(current, scope, read);
        return first;
      };
      // Accessors and not a Proxy, which could not be cloned into `state`. A param that is left out stays unlisted.
      Object.defineProperty(params, name, {
        get: devParam,
        set: settle,
        enumerable: first !== undefined,
        configurable: true,
      });
    }
    return view(params, params$, context);
  }, label);
}

export function warnOfSkips(files: string[]): void {
  for (const file of files) {
    const skip = explainSkip(file);
    if (skip && !skip.expected) console.warn(`fileRoutes(): skipped ${file}: ${skip.reason}`);
  }
}

// File-based routing: builds a route table from page files.

import { invalidArgument } from "./internal/base/errors.js";
import { constructorOf } from "./internal/base/plain.js";
import { dev } from "./internal/router/dev.js";
import { readPageFiles } from "./internal/router/table/page-files.js";
import type { RouteFields } from "./internal/router/table/table.js";
import type { RouteTable } from "./internal/router/types.js";

/**
 * Creates a table for `routes` from an object such as `{ "./pages/users/[id].tsx": () => import(…) }`, which
 * `import.meta.glob` and `signalbox pages` produce. A page exports its view as default, and other route fields by name.
 * @example
 * routes("#app", fileRoutes({ "./pages/index.tsx": () => import("./pages/index.js") }));
 */
export function fileRoutes(modules: Record<string, () => PromiseLike<unknown>>): RouteTable {
  if (constructorOf(modules) !== Object)
    throw invalidArgument("fileRoutes", modules, "an object of file names and import functions");
  const files = readPageFiles("fileRoutes", Object.keys(modules));
  dev?.warnOfSkips(Object.keys(modules));
  /** For each folder that has a layout: the layout's child routes, and the number of segments in its pattern. */
  const layouts = new Map<string, { table: Record<string, RouteFields>; depth: number }>();
  const root = { table: {} as Record<string, RouteFields>, depth: 0 };

  const outerFirst = files.filter(({ kind }) => kind === "layout").sort((a, b) => a.folders.length - b.folders.length);
  for (const { file, kind, folders, segments, rest } of [
    ...outerFirst,
    ...files.filter(({ kind }) => kind !== "layout"),
  ]) {
    const lazy = modules[file] as NonNullable<RouteFields["lazy"]>;
    if (typeof lazy !== "function") throw invalidArgument("fileRoutes", lazy, `() => import(…) for ${file}`);
    let parent = root;
    for (let depth = 0; depth <= folders.length; depth++)
      parent = layouts.get(folders.slice(0, depth).join("/")) ?? parent;
    const pattern = `/${segments.slice(parent.depth).join("/")}`;
    if (kind === "layout") {
      const children = {};
      // The pattern ends in a group, so that the layout does not match as a page by itself.
      parent.table[`${pattern}/(layout)`] = { lazy, children, rest };
      layouts.set(folders.join("/"), { table: children, depth: folders.length });
    } else parent.table[pattern] = { lazy, rest };
  }
  return root.table as RouteTable;
}

// `apiRoutes`: turns endpoints into a routes table for `Bun.serve`.

import { expectOptions, expectRange } from "../base/errors.js";
import { closeStreamsOfOldCode } from "../base/running.js";
import { type CorsOrigins, expectOrigins, withCors } from "./cors.js";
import { definitionsOf } from "./endpoint.js";
import { createApiHandler } from "./handler.js";
import { problem } from "./problems.js";
import type { ApiHandler, Endpoint, HttpMethod } from "./types.js";

/** The routes that `apiRoutes` returns. Pass or spread them into the `routes` option of `Bun.serve`. */
export type ApiRoutes = Record<string, Partial<Record<HttpMethod, ApiHandler>>>;

/** The options of `apiRoutes`. */
export interface ApiRoutesOptions {
  /** The largest JSON body that is accepted, in bytes. The default is 1 MB, or 1,048,576. */
  maxBody?: number | undefined;
  /** The origins whose pages may call, with credentials. Or `"*"` for any page, with none. */
  cors?: CorsOrigins | undefined;
}

const METHODS: HttpMethod[] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
/** Stands for any param in a path's segments. */
const PARAM = ":";

/** One path of the table. `methods` has the methods that have an endpoint, and HEAD if GET has one. */
interface ApiPath {
  segments: string[];
  methods: HttpMethod[];
  handlers: ApiRoutes[string];
}

const segmentsOf = (path: string) => path.split("/").map((segment) => (segment.startsWith(PARAM) ? PARAM : segment));

/** Whether `other` matches every URL that `path` does. */
const covers = (other: string[], path: string[]) =>
  other.length === path.length && other.every((segment, index) => segment === PARAM || segment === path[index]);

/** A tree of the table's paths, by segment. */
interface PathTree {
  branches: Map<string, PathTree>;
  paths: ApiPath[];
}

function createTree(paths: ApiPath[]): PathTree {
  const root: PathTree = { branches: new Map(), paths: [] };
  for (const path of paths) {
    let node = root;
    for (const segment of path.segments) {
      if (!node.branches.has(segment)) node.branches.set(segment, { branches: new Map(), paths: [] });
      node = node.branches.get(segment)!;
    }
    node.paths.push(path);
  }
  return root;
}

/**
 * Returns the paths that match some URL that `segments` matches, and that Bun may try after it. That includes the path
 * itself. Bun tries literal text before a param, so the first segment that differs must be a param in the fallback.
 */
function findFallbacks(node: PathTree, [segment, ...rest]: string[], hasDiffered = false): ApiPath[] {
  if (segment === undefined) return node.paths;
  const keys = segment === PARAM && hasDiffered ? [...node.branches.keys()] : [...new Set([segment, PARAM])];
  return keys.flatMap((key) => {
    const branch = node.branches.get(key);
    return branch ? findFallbacks(branch, rest, hasDiffered || key !== segment) : [];
  });
}

/**
 * Answers the methods that `path` lacks with a 405. A method that a fallback has is left out, so that Bun goes on to
 * the fallback. For example, "POST /notes/new" must not hide "GET /notes/:id".
 */
function refuseOtherMethods(path: ApiPath, fallbacks: ApiPath[], methods: HttpMethod[]): void {
  const allowed = METHODS.filter((method) =>
    fallbacks.some((other) => other.methods.includes(method) && covers(other.segments, path.segments)),
  );
  const allow = allowed.join(", ");
  const refuse = () => problem(405, `This path accepts ${allow}.`, { headers: { allow } });
  for (const method of methods)
    if (!fallbacks.some((other) => other.methods.includes(method))) path.handlers[method] = refuse;
}

/**
 * Returns an ordinary `Bun.serve` routes table for `endpoints`. HEAD follows GET, and any other method on a known path
 * is a 405, except OPTIONS.
 * @example
 * Bun.serve({ routes: { ...serveShell(shell), ...apiRoutes(api) } });
 */
export function apiRoutes(endpoints: readonly Endpoint[], options: ApiRoutesOptions = {}): ApiRoutes {
  const definitions = definitionsOf("apiRoutes", endpoints);
  expectOptions("apiRoutes", options, ["maxBody", "cors"]);
  const { maxBody = 1024 * 1024, cors } = options;
  expectRange("apiRoutes", "maxBody", maxBody, 0);
  if (cors !== undefined) expectOrigins(cors);
  closeStreamsOfOldCode();
  const paths = new Map<string, ApiPath>();
  /** The routes so far, with the names of their params left out. */
  const routes = new Set<string>();
  for (const definition of definitions) {
    const { method, path } = definition;
    const segments = segmentsOf(path);
    const route = `${method} ${segments.join("/")}`;
    if (routes.has(route)) throw new Error(`apiRoutes(): two endpoints have the route "${method} ${path}"; remove one`);
    routes.add(route);
    if (!paths.has(path)) paths.set(path, { segments, methods: [], handlers: {} });
    paths.get(path)!.handlers[method] = createApiHandler(definition, { maxBody, cors });
  }
  const all = [...paths.values()];
  for (const path of all) {
    // Bun leaves out the body of the response to a HEAD.
    if (path.handlers.GET && !routes.has(`HEAD ${path.segments.join("/")}`)) path.handlers.HEAD = path.handlers.GET;
    path.methods = METHODS.filter((method) => path.handlers[method]);
  }
  const tree = createTree(all);
  // Without `cors`, OPTIONS is left to the app's own routes.
  const refused = METHODS.filter((method) => cors || method !== "OPTIONS");
  for (const path of all) refuseOtherMethods(path, findFallbacks(tree, path.segments), refused);
  if (cors) {
    for (const { handlers } of all)
      for (const method of METHODS) if (handlers[method]) handlers[method] = withCors(handlers[method], method, cors);
  }
  // Bun matches the path as the browser has encoded it.
  return Object.fromEntries(
    [...paths].map(([path, { handlers }]) => [new URL(path, "http://localhost").pathname, handlers]),
  );
}

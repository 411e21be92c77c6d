// Parses, matches and fills route patterns. Nothing here touches the browser.
//
// A pattern is a list of segments, separated by "/". Each segment is one of:
//
//   users     literal text
//   :id       a param, which matches any one segment of the path
//   :lang?    an optional param
//   (admin)   a group, which organizes routes and matches no part of the path
//   *         a wildcard, which matches the rest of the path, and must come last
//
// `caller`, wherever it appears, is the name of the public function to mention in an error.

import { invalidArgument } from "../../base/errors.js";
import { decode, pathSegments, splitPath } from "../url.js";

export type Params = Record<string, string>;

/** Optional params are limited, because `addPattern` adds a pattern once for every combination of them. */
const MAX_OPTIONAL_PARAMS = 8;
/** Matches `:name`, `:name?`, or literal text. Text cannot contain `*`, `?` or `#`, or start with `:` or `(`. */
const SEGMENT = /^(:[\p{L}\p{N}_$-]+\??|[^:*?#(][^*?#]*)$/u;

/** Whether `segment` is a `(group)`, which organizes routes and matches no part of the path. */
export const isGroup = (segment: string): boolean => /^\(.+\)$/.test(segment);

/** Returns the param name of a segment: "id" for `:id` or `:id?`, "*" for the wildcard, and otherwise `undefined`. */
export const paramNameOf = (segment: string): string | undefined =>
  segment === "*" ? segment : /^:([^?]+)/.exec(segment)?.[1];

/** Validates a pattern, and returns its segments without the groups. */
export function parsePattern(caller: string, pattern: string): string[] {
  if (typeof pattern !== "string") throw invalidArgument(caller, pattern, "a pattern");
  const segments = splitPath(pattern).filter((segment) => !isGroup(segment));
  const names = segments.flatMap((segment) => paramNameOf(segment) ?? []);
  // A segment that `SEGMENT` rejects is valid only if it is a `*` with nothing after it.
  if (segments.some((segment, index) => !SEGMENT.test(segment) && (segment !== "*" || segments[index + 1]))) {
    throw invalidArgument(caller, pattern, "a valid pattern");
  }
  if (new Set(names).size < names.length) throw invalidArgument(caller, pattern, "a different name for each param");
  if (pattern.split("?").length > MAX_OPTIONAL_PARAMS + 1)
    throw invalidArgument(caller, pattern, "at most 8 optional params");
  return segments;
}

/** A pattern that ends at a node of the tree. */
interface PatternLeaf<T> {
  /** The value that was added with the pattern. For a route table, this is the route. */
  value: T;
  /** The param name of each segment that leads to this node. For `/users/:id` it is `[undefined, "id"]`. */
  names: (string | undefined)[];
  /** How many of the pattern's optional params were omitted to reach this node. */
  omitted: number;
}

/** A trie of patterns, keyed by segment, so that matching does not slow down as a table grows. */
export interface Tree<T> {
  /** The child nodes, by decoded segment text. All params share the key `undefined`. */
  branches: Map<string | undefined, Tree<T>>;
  /** The patterns that end at this node. */
  exact: PatternLeaf<T>[];
  /** The patterns that end with `*` after this node. */
  wildcard: PatternLeaf<T>[];
}

export const createTree = <T>(): Tree<T> => ({ branches: new Map(), exact: [], wildcard: [] });

/**
 * Adds a pattern to the tree. A pattern with an optional param is added both with and without that param. `names` and
 * `omitted` are for the recursion, and end up in the `PatternLeaf`.
 */
export function addPattern<T>(
  tree: Tree<T>,
  segments: string[],
  value: T,
  names: PatternLeaf<T>["names"] = [],
  omitted = 0,
): void {
  const [segment, ...rest] = segments;
  if (!segment || segment === "*") {
    const leaves = segment ? tree.wildcard : tree.exact;
    // Fewer omitted params rank first, so "/docs" beats "/:lang?/docs". Ties keep their declaration order.
    leaves.splice(leaves.findLastIndex((other) => other.omitted <= omitted) + 1, 0, { value, names, omitted });
    return;
  }
  const name = paramNameOf(segment);
  const key = name ? undefined : decode(segment);
  if (!tree.branches.has(key)) tree.branches.set(key, createTree());
  addPattern(tree.branches.get(key)!, rest, value, [...names, name], omitted);
  if (segment.endsWith("?")) addPattern(tree, rest, value, names, omitted + 1);
}

/**
 * Calls `accept` for each pattern that matches `path`, and returns its first truthy result. At each segment, literal
 * text is tried first, then a param, then a wildcard.
 */
export function findMatch<T, R>(
  root: Tree<T>,
  path: string,
  accept: (value: T, params: Params) => R | undefined,
): R | undefined {
  const parts = pathSegments(path);
  const tryLeaves = (leaves: PatternLeaf<T>[], isWildcard: boolean) => {
    for (const { value, names } of leaves) {
      const entries = names.flatMap((name, index) => (name ? [[name, parts[index]]] : []));
      if (isWildcard) entries.push(["*", parts.slice(names.length).join("/")]);
      // A param may be named `__proto__`. Unlike assignment, `Object.fromEntries` stores that as an ordinary key.
      const result = accept(value, Object.fromEntries(entries));
      if (result) return result;
    }
    return undefined;
  };
  // `depth` is the number of path segments matched so far. While segments remain, try the literal branch and then the
  // param branch (key `undefined`). At the end of the path, try the patterns that end here. If that finds nothing, try
  // the wildcards at this node.
  const search = (tree: Tree<T> | undefined, depth: number): R | undefined =>
    tree &&
    ((depth < parts.length
      ? (search(tree.branches.get(parts[depth]), depth + 1) ?? search(tree.branches.get(undefined), depth + 1))
      : tryLeaves(tree.exact, /* isWildcard */ false)) ??
      tryLeaves(tree.wildcard, /* isWildcard */ true));
  return search(root, 0);
}

/** Returns a function that matches a path against `pattern`, and returns the params or `null`. */
export function createMatcher(caller: string, pattern: string): (path: string) => Params | null {
  const tree = createTree();
  // The value 0 is never read, because only the params matter here.
  addPattern(tree, parsePattern(caller, pattern), 0);
  return (path) => findMatch(tree, path, (_, params) => params) ?? null;
}

/**
 * Percent-encodes `text`. `encodeURIComponent` throws on a lone surrogate (half of a UTF-16 pair), so `\P{Cs}` selects
 * everything else, and a lone surrogate is left unchanged.
 */
const encode = (text: string) => text.replace(/\P{Cs}+/gu, encodeURIComponent);

/** Fills `pattern` with `params`, and returns the encoded path. */
export function fillPattern(caller: string, pattern: string, params: Record<string, unknown>): string {
  const parts = parsePattern(caller, pattern).map((segment) => {
    const name = paramNameOf(segment);
    if (!name) return segment;
    const text = encode(String((Object.hasOwn(params, name) ? params[name] : null) ?? ""));
    // A wildcard spans segments, so turn its `%2F` back into "/". A leading, trailing or repeated slash stays encoded,
    // because it would create an empty segment, and matching drops empty segments.
    if (name === "*") return text.replace(/(?<!^|%2F)%2F(?!$|%2F)/g, "/");
    if (!text && !segment.endsWith("?")) throw invalidArgument(caller, params[name], `text for :${name} in ${pattern}`);
    return text;
  });
  return `/${parts.filter(Boolean).join("/")}`;
}

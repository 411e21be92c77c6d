// Parses, matches and fills route patterns. Nothing here touches the browser.
//
//   pattern   segments of: text | :name | :name? | (group) | * (last only)

import { invalidArgument } from "../../base/errors.js";
import { decode, pathSegments, splitPath } from "../url.js";

export type Params = Record<string, string>;

/** Each optional param doubles the paths that a pattern adds to the tree. */
const MAX_OPTIONAL = 8;
const SEGMENT = /^(:[\p{L}\p{N}_$-]+\??|[^:*?#(][^*?#]*)$/u;

/** Whether `segment` is a `(group)`, which organizes routes and matches no part of the path. */
export const isGroup = (segment: string): boolean => /^\(.+\)$/.test(segment);

/** Returns the param name of a segment: "id" for `:id` or `:id?`, "*" for the wildcard, and otherwise `undefined`. */
export const paramOf = (segment: string): string | undefined =>
  segment === "*" ? segment : /^:([^?]+)/.exec(segment)?.[1];

/** Validates a pattern, and returns its segments without the groups. `caller` names the public function in errors. */
export function parsePattern(caller: string, pattern: string): string[] {
  if (typeof pattern !== "string") throw invalidArgument(caller, pattern, "a pattern");
  const segments = splitPath(pattern).filter((segment) => !isGroup(segment));
  const names = segments.flatMap((segment) => paramOf(segment) ?? []);
  if (segments.some((segment, index) => !SEGMENT.test(segment) && (segment !== "*" || segments[index + 1]))) {
    throw invalidArgument(caller, pattern, "a valid pattern");
  }
  if (new Set(names).size < names.length) throw invalidArgument(caller, pattern, "a different name for each param");
  if (pattern.split("?").length > MAX_OPTIONAL + 1) throw invalidArgument(caller, pattern, "at most 8 optional params");
  return segments;
}

/** A pattern that ends at a node of the tree. */
interface PatternLeaf<T> {
  value: T;
  /** The param name, if any, of each segment of the path. */
  names: (string | undefined)[];
  /** How many of the pattern's optional params were omitted to reach this node. */
  skipped: number;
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

/** Adds a pattern to the tree. A pattern with an optional param is added both with and without that param. */
export function addPattern<T>(
  tree: Tree<T>,
  segments: string[],
  value: T,
  names: PatternLeaf<T>["names"] = [],
  skipped = 0,
): void {
  const [segment, ...rest] = segments;
  if (!segment || segment === "*") {
    const leaves = segment ? tree.wildcard : tree.exact;
    // Fewer omitted params rank first, so "/docs" beats "/:lang?/docs". Ties keep their declaration order.
    leaves.splice(leaves.findLastIndex((other) => other.skipped <= skipped) + 1, 0, { value, names, skipped });
    return;
  }
  const name = paramOf(segment);
  const key = name ? undefined : decode(segment);
  if (!tree.branches.has(key)) tree.branches.set(key, createTree());
  addPattern(tree.branches.get(key)!, rest, value, [...names, name], skipped);
  if (segment.endsWith("?")) addPattern(tree, rest, value, names, skipped + 1);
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
      // Unlike assignment, this makes `__proto__` an ordinary key.
      const result = accept(value, Object.fromEntries(entries));
      if (result) return result;
    }
    return undefined;
  };
  const search = (tree: Tree<T> | undefined, depth: number): R | undefined =>
    tree &&
    ((depth < parts.length
      ? (search(tree.branches.get(parts[depth]), depth + 1) ?? search(tree.branches.get(undefined), depth + 1))
      : tryLeaves(tree.exact, false)) ??
      tryLeaves(tree.wildcard, true));
  return search(root, 0);
}

/** Returns a function that matches a path against `pattern`, and returns the params or `null`. */
export function createMatcher(caller: string, pattern: string): (path: string) => Params | null {
  const tree = createTree();
  addPattern(tree, parsePattern(caller, pattern), 0);
  return (path) => findMatch(tree, path, (_, params) => params) ?? null;
}

/** Percent-encodes `text`. A lone surrogate cannot be encoded, so it is left unchanged. */
const encode = (text: string) => text.replace(/\P{Cs}+/gu, encodeURIComponent);

/** Fills `pattern` with `params`, and returns the encoded path. */
export function fillPattern(caller: string, pattern: string, params: Record<string, unknown>): string {
  const parts = parsePattern(caller, pattern).map((segment) => {
    const name = paramOf(segment);
    if (!name) return segment;
    const text = encode(String((Object.hasOwn(params, name) ? params[name] : null) ?? ""));
    // Keep a leading, trailing or repeated slash of the wildcard encoded, because matching would drop it.
    if (name === "*") return text.replace(/(?<!^|%2F)%2F(?!$|%2F)/g, "/");
    if (!text && !segment.endsWith("?")) throw invalidArgument(caller, params[name], `text for :${name} in ${pattern}`);
    return text;
  });
  return `/${parts.filter(Boolean).join("/")}`;
}

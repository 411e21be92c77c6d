// The grammar of patterns, and matching by them. Nothing here touches the browser.
//
//   pattern   segments of: text | :name | :name? | (group) | * (last only)

import { invalidArgument } from "../../base/errors.js";
import { decode, pathSegments, splitPath } from "../url.js";

export type Params = Record<string, string>;

/** Each optional param doubles the paths that a pattern adds to the tree. */
const MAX_OPTIONAL = 8;
const SEGMENT = /^(:[\p{L}\p{N}_$-]+\??|[^:*?#(][^*?#]*)$/u;

export const isGroup = (segment: string): boolean => /^\(.+\)$/.test(segment);

/** The name under which a segment's text is kept, if it has one. */
export const paramOf = (segment: string): string | undefined =>
  segment === "*" ? segment : /^:([^?]+)/.exec(segment)?.[1];

/** The segments of a pattern, without its groups. */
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

interface Ending<T> {
  value: T;
  /** The param name, if any, of each segment of the path. */
  names: (string | undefined)[];
  skipped: number;
}

/** Patterns by segment, so that matching does not slow down as a table grows. */
export interface Tree<T> {
  /** By decoded text; every param is under `undefined`. */
  branches: Map<string | undefined, Tree<T>>;
  exact: Ending<T>[];
  wild: Ending<T>[];
}

export const createTree = <T>(): Tree<T> => ({ branches: new Map(), exact: [], wild: [] });

export function addPattern<T>(
  tree: Tree<T>,
  segments: string[],
  value: T,
  names: Ending<T>["names"] = [],
  skipped = 0,
): void {
  const [segment, ...rest] = segments;
  if (!segment || segment === "*") {
    const endings = segment ? tree.wild : tree.exact;
    // "/docs" goes before "/:lang?/docs"; otherwise the first declared stays first.
    endings.splice(endings.findLastIndex((other) => other.skipped <= skipped) + 1, 0, { value, names, skipped });
    return;
  }
  const name = paramOf(segment);
  const key = name ? undefined : decode(segment);
  if (!tree.branches.has(key)) tree.branches.set(key, createTree());
  addPattern(tree.branches.get(key)!, rest, value, [...names, name], skipped);
  if (segment.endsWith("?")) addPattern(tree, rest, value, names, skipped + 1);
}

/** Offers `accept` each pattern that matches, best first, and gives its first answer. */
export function findMatch<T, R>(
  root: Tree<T>,
  path: string,
  accept: (value: T, params: Params) => R | undefined,
): R | undefined {
  const parts = pathSegments(path);
  const offer = (endings: Ending<T>[], wild: boolean) => {
    for (const { value, names } of endings) {
      const entries = names.flatMap((name, index) => (name ? [[name, parts[index]]] : []));
      if (wild) entries.push(["*", parts.slice(names.length).join("/")]);
      // Unlike assignment, this makes `__proto__` an ordinary key.
      const answer = accept(value, Object.fromEntries(entries));
      if (answer) return answer;
    }
    return undefined;
  };
  const search = (tree: Tree<T> | undefined, depth: number): R | undefined =>
    tree &&
    ((depth < parts.length
      ? (search(tree.branches.get(parts[depth]), depth + 1) ?? search(tree.branches.get(undefined), depth + 1))
      : offer(tree.exact, false)) ??
      offer(tree.wild, true));
  return search(root, 0);
}

export function matcher(caller: string, pattern: string): (path: string) => Params | null {
  const tree = createTree();
  addPattern(tree, parsePattern(caller, pattern), 0);
  return (path) => findMatch(tree, path, (_, params) => params) ?? null;
}

/** Half a surrogate pair has no encoding, so it is left as it is. */
const encode = (text: string) => text.replace(/\P{Cs}+/gu, encodeURIComponent);

/** The encoded path that `pattern` matches with these params. */
export function fillPattern(caller: string, pattern: string, params: Record<string, unknown>): string {
  const parts = parsePattern(caller, pattern).map((segment) => {
    const name = paramOf(segment);
    if (!name) return segment;
    const text = encode(String((Object.hasOwn(params, name) ? params[name] : null) ?? ""));
    // A slash at an end of the rest, or beside another, stays encoded, because matching would ignore it.
    if (name === "*") return text.replace(/(?<!^|%2F)%2F(?!$|%2F)/g, "/");
    if (!text && !segment.endsWith("?")) throw invalidArgument(caller, params[name], `text for :${name} in ${pattern}`);
    return text;
  });
  return `/${parts.filter(Boolean).join("/")}`;
}

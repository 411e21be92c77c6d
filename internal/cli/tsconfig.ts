// Reads tsconfig files as TypeScript does: what a config inherits, which files it includes, and which projects it
// references.

import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { readText } from "./files.js";
import { parseJsonc } from "./jsonc.js";

const LISTS = ["files", "include", "exclude"] as const;

/** A tsconfig file, merged with the configs that it extends. */
export interface Project {
  path: string;
  /** The compiler options, including inherited ones. An option that was unset is `null`. */
  options: Record<string, unknown>;
  /** `files`, `include` and `exclude`, as absolute paths and patterns. */
  lists: Partial<Record<(typeof LISTS)[number], string[]>>;
  /** The absolute paths of the referenced projects' config files. */
  references: string[];
  /** The `extends` entries that could not be read. */
  unreadableBases: string[];
}

export const isFile = (path: string) => existsSync(path) && statSync(path).isFile();
const stringsIn = (value: unknown) => [value].flat().filter((item) => typeof item === "string");

/** Returns `path` relative to the current folder, with forward slashes, for use in a config file or a message. */
export const relativePath = (path: string): string => relative(".", path).replaceAll(sep, "/");

/** Yields `folder`, and then each folder above it. */
export function* ancestors(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* ancestors(dirname(folder));
}

/** Returns the path of the config that applies to the current folder. A new tsconfig.json here would override it. */
export function findNearestConfig(): string | undefined {
  const folders = [...ancestors(resolve("."))];
  return folders.flatMap((folder) => ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name))).find(isFile);
}

/** Resolves `name`, an `extends` entry of a config in `folder`, to a file. The entry is a path or a package name. */
function findBase(name: string, folder: string): string {
  const isPath = /^(\.\.?)?[\\/]|^\w:/.test(name);
  const locations = isPath
    ? [resolve(folder, name)]
    : [...ancestors(folder)].map((ancestor) => join(ancestor, "node_modules", name));
  for (const location of locations) {
    const manifest = join(location, "package.json");
    // A package can name its config file in the `tsconfig` field of its package.json.
    const declaredConfigs = isFile(manifest) ? stringsIn(JSON.parse(readFileSync(manifest, "utf8")).tsconfig) : [];
    const found = [
      location,
      `${location}.json`,
      ...[...declaredConfigs, "tsconfig.json"].map((file) => join(location, file)),
    ].find(isFile);
    if (found) return found;
  }
  // Fall back to resolving the name through a package's `exports`.
  return Bun.resolveSync(name, folder);
}

/**
 * Reads a config and the configs that it extends. Throws only if `path` itself cannot be read. `extendedBy` is the
 * chain of configs whose `extends` led to `path`.
 */
export function readProject(path: string, extendedBy: string[] = []): Project {
  if (extendedBy.includes(path)) throw new Error("it extends itself");
  const data = parseJsonc(readText(path).decoded) as Record<string, unknown>;
  const folder = dirname(path);
  const project: Project = { path, options: {}, lists: {}, references: [], unreadableBases: [] };
  for (const name of stringsIn(data["extends"])) {
    try {
      const base = readProject(findBase(name, folder), [...extendedBy, path]);
      Object.assign(project.options, base.options);
      Object.assign(project.lists, base.lists);
      project.unreadableBases.push(...base.unreadableBases);
    } catch {
      project.unreadableBases.push(name);
    }
  }
  Object.assign(project.options, data["compilerOptions"]);
  // `${configDir}` is TypeScript's placeholder for the folder of the config at the start of the `extends` chain.
  const toAbsolute = (entry: string) =>
    resolve(
      folder,
      entry.replace(/^\$\{configDir\}/, () => dirname(extendedBy[0] ?? path)),
    );
  for (const list of LISTS) if (data[list]) project.lists[list] = stringsIn(data[list]).map(toAbsolute);
  project.references = [data["references"] ?? []]
    .flat()
    .flatMap((reference) => stringsIn(Object(reference).path).map(toAbsolute))
    .map((target) => (target.endsWith(".json") ? target : join(target, "tsconfig.json")));
  return project;
}

/** Whether the project includes `name`, a file in the current folder. */
export function includesFile({ path, lists }: Project, name: string): boolean {
  const file = resolve(name);
  const withForwardSlashes = (text: string) => text.replaceAll(sep, "/");
  // TypeScript's only wildcards are * and ?, so escape other glob syntax. A folder matches everything inside it.
  const matches = (pattern: string) =>
    ["", "/**"].some((rest) =>
      new Bun.Glob(withForwardSlashes(pattern).replace(/[[\]{}!]/g, "\\$&") + rest).match(withForwardSlashes(file)),
    );
  const include = lists.include ?? (lists.files ? [] : [dirname(path)]);
  return !!lists.files?.includes(file) || (include.some(matches) && !lists.exclude?.some(matches));
}

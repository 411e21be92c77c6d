// Reading tsconfig files as TypeScript does: what one inherits, which files it covers, and which projects it refers to.

import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { readText } from "./files.js";
import { parseJsonc } from "./jsonc.js";

const LISTS = ["files", "include", "exclude"] as const;

export interface Project {
  path: string;
  /** With what it inherits. An option that was unset is `null`. */
  options: Record<string, unknown>;
  /** Absolute paths and patterns. */
  lists: Partial<Record<(typeof LISTS)[number], string[]>>;
  references: string[];
  /** What it extends that could not be read. */
  unread: string[];
}

export const isFile = (path: string) => existsSync(path) && statSync(path).isFile();
const strings = (value: unknown) => [value].flat().filter((item) => typeof item === "string");

/** `path` as it is written in a config file or a message. */
export const fromHere = (path: string): string => relative(".", path).replaceAll(sep, "/");

/** `folder`, then each folder above it. */
export function* ancestors(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* ancestors(dirname(folder));
}

/** The config that governs the current folder, which a new tsconfig.json would hide. */
export function findGoverning(): string | undefined {
  const folders = [...ancestors(resolve("."))];
  return folders.flatMap((folder) => ["tsconfig.json", "jsconfig.json"].map((name) => join(folder, name))).find(isFile);
}

function findBase(name: string, folder: string): string {
  const isPath = /^(\.\.?)?[\\/]|^\w:/.test(name);
  const places = isPath ? [resolve(folder, name)] : [...ancestors(folder)].map((up) => join(up, "node_modules", name));
  for (const place of places) {
    const manifest = join(place, "package.json");
    const named = isFile(manifest) ? strings(JSON.parse(readFileSync(manifest, "utf8")).tsconfig) : [];
    const found = [place, `${place}.json`, ...[...named, "tsconfig.json"].map((file) => join(place, file))].find(
      isFile,
    );
    if (found) return found;
  }
  // Through a package's `exports`.
  return Bun.resolveSync(name, folder);
}

/** Throws if `path` itself cannot be read. `heirs` are the files that led to it. */
export function readProject(path: string, heirs: string[] = []): Project {
  if (heirs.includes(path)) throw new Error("it extends itself");
  const data = parseJsonc(readText(path).decoded) as Record<string, unknown>;
  const folder = dirname(path);
  const project: Project = { path, options: {}, lists: {}, references: [], unread: [] };
  for (const name of strings(data["extends"])) {
    try {
      const base = readProject(findBase(name, folder), [...heirs, path]);
      Object.assign(project.options, base.options);
      Object.assign(project.lists, base.lists);
      project.unread.push(...base.unread);
    } catch {
      project.unread.push(name);
    }
  }
  Object.assign(project.options, data["compilerOptions"]);
  const locate = (entry: string) =>
    resolve(
      folder,
      entry.replace(/^\$\{configDir\}/, () => dirname(heirs[0] ?? path)),
    );
  for (const list of LISTS) if (data[list]) project.lists[list] = strings(data[list]).map(locate);
  project.references = [data["references"] ?? []]
    .flat()
    .flatMap((reference) => strings(Object(reference).path).map(locate))
    .map((target) => (target.endsWith(".json") ? target : join(target, "tsconfig.json")));
  return project;
}

/** Whether `project` lists `name`, a file in the current folder. */
export function covers({ path, lists }: Project, name: string): boolean {
  const file = resolve(name);
  const slashed = (text: string) => text.replaceAll(sep, "/");
  // TypeScript's only wildcards are * and ?, and a folder stands for all that is in it.
  const matches = (pattern: string) =>
    ["", "/**"].some((rest) => new Bun.Glob(slashed(pattern).replace(/[[\]{}!]/g, "\\$&") + rest).match(slashed(file)));
  const include = lists.include ?? (lists.files ? [] : [dirname(path)]);
  return !!lists.files?.includes(file) || (include.some(matches) && !lists.exclude?.some(matches));
}
